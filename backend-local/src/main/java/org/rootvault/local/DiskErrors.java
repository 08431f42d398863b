package org.rootvault.local;

import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import org.rootvault.store.StoreException;
import org.rootvault.store.StoreException.Kind;

/** Reads the system's errors. Java hides most error numbers, so this goes by their text. */
final class DiskErrors {
  private DiskErrors() {}

  /** What could not be done. */
  enum Action {
    READ,
    WRITE,
    LIST,
    DELETE
  }

  static StoreException explain(Action action, Path path, IOException e) {
    if (e instanceof StoreException explained) {
      return explained;
    }
    String what = "cannot " + action.name().toLowerCase(Locale.ROOT) + " " + path + ": ";
    if (says(e, "quota exceeded")) {
      return new StoreException(
          Kind.FULL, what + "the disk quota is used up; free some space or raise the quota", e);
    }
    if (says(e, "no space left", "not enough space")) {
      return full(what, e);
    }
    if (says(e, "read-only file system", "write protected")) {
      return new StoreException(
          Kind.DENIED, what + "the disk is read-only; mount it for writing", e);
    }
    if (e instanceof AccessDeniedException || says(e, "permission denied", "not permitted")) {
      return new StoreException(
          Kind.DENIED, what + "permission denied; check the owner and mode of its folders", e);
    }
    if (e instanceof NoSuchFileException) {
      return new StoreException(
          Kind.FAILED, what + "its folder has gone or changed; check that the disk is mounted", e);
    }
    if (e instanceof FileAlreadyExistsException inTheWay) {
      return new StoreException(
          Kind.FAILED, what + inTheWay.getFile() + " is not a folder; move it away", e);
    }
    if (e instanceof ClosedByInterruptException) {
      return new StoreException(Kind.FAILED, what + "interrupted", e);
    }
    // The text is in the user's language, so ask the disk too.
    if (action == Action.WRITE && hasNoRoom(path)) {
      return full(what, e);
    }
    return new StoreException(Kind.FAILED, what + reason(e), e);
  }

  /** FAT answers a link with EPERM, and network and FUSE file systems with ENOTSUP or ENOSYS. */
  static boolean meansNoHardLinks(IOException e) {
    return says(e, "not permitted", "not supported", "not implemented", "incorrect function");
  }

  /** Some network file systems have no fsync for folders. */
  static boolean meansNoFolderSync(IOException e) {
    return says(e, "invalid argument", "not supported");
  }

  private static StoreException full(String what, IOException e) {
    return new StoreException(Kind.FULL, what + "the disk is full; free some space", e);
  }

  private static boolean hasNoRoom(Path file) {
    try {
      Path folder = Objects.requireNonNullElse(file.getParent(), file);
      return Files.getFileStore(folder).getUsableSpace() < Disk.LARGEST_TRANSFER;
    } catch (IOException unknown) {
      return false;
    }
  }

  private static boolean says(IOException e, String... phrases) {
    return Arrays.stream(phrases).anyMatch(reason(e).toLowerCase(Locale.ROOT)::contains);
  }

  /** The system's own words, without the file's name, which could hold any phrase. */
  private static String reason(IOException e) {
    String reason = e instanceof FileSystemException named ? named.getReason() : e.getMessage();
    return Objects.requireNonNullElse(reason, e.getClass().getSimpleName());
  }
}
