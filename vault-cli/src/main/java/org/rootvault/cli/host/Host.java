package org.rootvault.cli.host;

import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.rootvault.cli.failure.Failure;
import org.rootvault.cli.text.LocalPaths;

/**
 * Everything that a command takes from its process, so that a test can supply it.
 *
 * @param workingFolder what relative names are resolved against
 */
public record Host(
    Map<String, String> environment,
    Path workingFolder,
    InputStream in,
    OutputStream out,
    OutputStream err,
    Terminals terminals,
    Prompt prompt) {
  /** Which of the standard streams are terminals. */
  public record Terminals(boolean in, boolean out, boolean err) {
    public static final Terminals NONE = new Terminals(false, false, false);
  }

  public static Host ofProcess(Prompt prompt) {
    return new Host(
        RawProcess.environment(),
        Path.of(""),
        new InterruptibleInput(new FileInputStream(FileDescriptor.in).getChannel()),
        new FileOutputStream(FileDescriptor.out),
        new FileOutputStream(FileDescriptor.err),
        new Terminals(RawProcess.isTerminal(0), RawProcess.isTerminal(1), RawProcess.isTerminal(2)),
        prompt);
  }

  /** A variable that is set and not empty. */
  public Optional<String> variable(String name) {
    return Optional.ofNullable(environment.get(name)).filter(value -> !value.isEmpty());
  }

  /** As {@link #path}, with ~/ as the home: shells leave the tilde of {@code --home=~/x} alone. */
  public Path expandedPath(String name) {
    return path(
        name.startsWith("~/")
            ? variable("HOME").orElse(System.getProperty("user.home")) + name.substring(1)
            : name);
  }

  /** The local file that a name means. */
  public Path path(String name) {
    if (name.isEmpty()) {
      throw Failure.usage("a local file's name is empty", "write . for the working folder");
    }
    return workingFolder.resolve(LocalPaths.of(name));
  }
}
