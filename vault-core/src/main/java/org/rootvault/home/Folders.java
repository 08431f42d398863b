package org.rootvault.home;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** What the JDK leaves out for folders. */
public final class Folders {
  private static final FileAttribute<?> OWNER_ONLY =
      PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"));

  private Folders() {}

  /** Makes the names in a folder durable. Windows cannot open a folder, and needs no such step. */
  public static void sync(Path folder) throws IOException {
    if (isNativePosix(folder)) {
      try (FileChannel channel = FileChannel.open(folder)) {
        channel.force(true);
      } catch (AccessDeniedException unreadable) {
        // A folder that may be written but not read cannot be opened to sync it.
      }
    }
  }

  /** Syncs a folder and those above it, any of which may be new. */
  public static void syncUpwards(Path folder) throws IOException {
    for (Path next = folder.toAbsolutePath();
        next != null && Files.isWritable(next);
        next = next.getParent()) {
      sync(next);
    }
  }

  /** Whether a path is on the operating system's own disks, and that system is a POSIX one. */
  public static boolean isNativePosix(Path path) {
    return path.getFileSystem().equals(FileSystems.getDefault()) && isPosix(path);
  }

  public static boolean isPosix(Path path) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }

  /** Creates a folder and its parents, for their owner alone. */
  public static Path createPrivate(Path folder) throws IOException {
    if (Files.isDirectory(folder)) {
      return folder;
    }
    return isPosix(folder)
        ? Files.createDirectories(folder, OWNER_ONLY)
        : Files.createDirectories(folder);
  }

  /** Creates one folder, for its owner alone. It fails if the name is taken, even by a folder. */
  public static Path createPrivateChild(Path folder) throws IOException {
    return isPosix(folder)
        ? Files.createDirectory(folder, OWNER_ONLY)
        : Files.createDirectory(folder);
  }

  /** The entries of a folder, sorted; none if it is missing. */
  public static List<Path> list(Path folder) throws IOException {
    List<Path> entries = new ArrayList<>();
    try (DirectoryStream<Path> stream = Files.newDirectoryStream(folder)) {
      stream.forEach(entries::add);
    } catch (NoSuchFileException absent) {
      return entries;
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    }
    Collections.sort(entries);
    return entries;
  }

  static void deleteTree(Path path) throws IOException {
    if (Files.isDirectory(path, NOFOLLOW_LINKS)) {
      for (Path entry : list(path)) {
        deleteTree(entry);
      }
    }
    Files.deleteIfExists(path);
  }
}
