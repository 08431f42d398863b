package org.rootvault.cli.mount;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.stream.Stream;
import org.rootvault.cli.failure.Failure;

/** A local folder that can take a mount. */
record MountPoint(Path folder) {
  private static final boolean LINUX = System.getProperty("os.name", "").startsWith("Linux");

  static MountPoint of(Path named) throws IOException {
    Path folder;
    try {
      folder = named.toRealPath();
      if (!Files.readAttributes(folder, BasicFileAttributes.class).isDirectory()) {
        throw Failure.of(named + " is not a folder", "name an empty folder to mount on");
      }
    } catch (NoSuchFileException e) {
      throw Failure.of(named + " does not exist", "make an empty folder there with mkdir");
    } catch (FileSystemException e) {
      if (String.valueOf(e.getReason()).contains("not connected")) {
        throw Failure.of(named + " holds a mount that has died", "remove that with fusermount -u");
      }
      throw e;
    }
    // The name reaches libfuse as text.
    String text = folder.toString();
    if (text.indexOf(0xfffd) >= 0 || !Charset.defaultCharset().newEncoder().canEncode(text)) {
      throw Failure.of(
          "the path of " + named + " is not text in this locale", "mount on another folder");
    }
    MountPoint point = new MountPoint(folder);
    point.requireEmpty();
    if (!Files.isWritable(folder)) {
      throw Failure.of("you may not write to " + named, "mount on a folder of your own");
    }
    return point;
  }

  /** A mount would hide what is in the folder, which might be the store itself. */
  void requireEmpty() throws IOException {
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      if (entries.iterator().hasNext()) {
        throw Failure.of(folder + " is not empty", "name an empty folder to mount on");
      }
    }
  }

  /** Checks for what libfuse itself would miss only after the password has been typed. */
  static void requireSystemSupport() {
    if (!LINUX) {
      return;
    }
    if (!Files.isWritable(Path.of("/dev/fuse"))) {
      throw Failure.of(
          "/dev/fuse is missing, or you may not use it",
          "load it with `modprobe fuse`; give a container --device /dev/fuse --cap-add SYS_ADMIN");
    }
    String folders = System.getenv().getOrDefault("PATH", "") + ":/bin:/usr/bin";
    if (Stream.of(folders.split(":", -1))
        .noneMatch(bin -> new File(bin, "fusermount").canExecute())) {
      throw Failure.of("fusermount is not installed", Fuse.HOW_TO_INSTALL);
    }
  }

  /** On Linux, fusermount then stays to unmount also after a process that is killed outright. */
  static String systemOptions() {
    return LINUX ? ",subtype=rootvault,auto_unmount" : "";
  }

  /** Frees the folder at once, also while programs are still using the mount. */
  void unmount() throws IOException {
    String text = folder.toString();
    List<String> command =
        LINUX ? List.of("fusermount", "-u", "-z", "--", text) : List.of("umount", "-f", text);
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String said = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
    if (process.onExit().join().exitValue() != 0 && isMounted()) {
      throw Failure.of(
          "cannot unmount " + folder + ": " + said, "try `" + command.get(0) + "` on it by hand");
    }
  }

  private boolean isMounted() throws IOException {
    Path parent = requireNonNullElse(folder.getParent(), folder);
    return !Files.getAttribute(folder, "unix:dev").equals(Files.getAttribute(parent, "unix:dev"));
  }

  @Override
  public String toString() {
    return folder.toString();
  }
}
