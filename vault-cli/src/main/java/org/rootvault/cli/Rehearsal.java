package org.rootvault.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;

/** Runs the common commands once, so that the launcher can archive the classes that they load. */
final class Rehearsal {
  private final Path folder;

  private Rehearsal(Path folder) {
    this.folder = folder;
  }

  /** The one argument is a scratch folder. */
  public static void main(String[] args) throws IOException {
    Path folder = Files.createTempDirectory(Files.createDirectories(Path.of(args[0])), "run");
    Files.createDirectories(folder.resolve("files"));
    byte[] noise = new byte[2 << 20];
    new Random(1).nextBytes(noise);
    Files.write(folder.resolve("files/large"), noise);
    Files.writeString(folder.resolve("files/small"), "text ".repeat(1000));

    Rehearsal rehearsal = new Rehearsal(folder);
    rehearsal.run("put files --stats");
    rehearsal.run("get files copy --json");
    rehearsal.run("ls -l files");
    rehearsal.run("rm files/small");
    rehearsal.run("put --help");
  }

  private void run(String line) {
    Host host =
        new Host(
            Map.of("ROOTVAULT_HOME", "home", "ROOTVAULT_PASSWORD", "rehearsal"),
            folder,
            InputStream.nullInputStream(),
            OutputStream.nullOutputStream(),
            System.err,
            Host.Terminals.NONE,
            question -> Optional.empty());
    new Cli(host).run(List.of(line.split(" ")));
  }
}
