package org.rootvault.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.rootvault.home.Folders;
import org.rootvault.model.Entry;

/**
 * What one {@code stat} says about a local file. {@code type} is null for a device, pipe or socket.
 */
record LocalFile(
    Entry.@Nullable Type type, int mode, Instant modified, long size, @Nullable Object identity) {
  private static final String BASIC =
      "isDirectory,isRegularFile,isSymbolicLink,lastModifiedTime,size,fileKey";

  static LocalFile of(Path path, LinkOption... options) throws IOException {
    boolean unix = path.getFileSystem().supportedFileAttributeViews().contains("unix");
    Map<String, Object> found =
        Files.readAttributes(path, unix ? "unix:mode," + BASIC : BASIC, options);
    Entry.Type type = null;
    if (Boolean.TRUE.equals(found.get("isDirectory"))) {
      type = Entry.Type.FOLDER;
    } else if (Boolean.TRUE.equals(found.get("isRegularFile"))) {
      type = Entry.Type.FILE;
    } else if (Boolean.TRUE.equals(found.get("isSymbolicLink"))) {
      type = Entry.Type.LINK;
    }
    int mode =
        (Integer) found.getOrDefault("mode", type == Entry.Type.FOLDER ? 0755 : 0644) & 07777;
    Instant modified = ((FileTime) requireNonNull(found.get("lastModifiedTime"))).toInstant();
    return new LocalFile(
        type, mode, modified, (Long) requireNonNull(found.get("size")), found.get("fileKey"));
  }

  /**
   * Sets time and mode. Owners are not kept, so a file never gets the set-user or set-group bit: it
   * would run as whoever restored it.
   */
  static void restore(Path path, Node node) throws IOException {
    FileTime modified = FileTime.from(node.modified());
    if (node.type() == Entry.Type.LINK) {
      Files.getFileAttributeView(path, BasicFileAttributeView.class, NOFOLLOW_LINKS)
          .setTimes(modified, null, null);
    } else {
      Files.setLastModifiedTime(path, modified);
      setMode(path, node.mode() & (node.isFolder() ? 07777 : 01777));
    }
  }

  static void setMode(Path path, int mode) throws IOException {
    if (mode > 0777 && path.getFileSystem().supportedFileAttributeViews().contains("unix")) {
      Files.setAttribute(path, "unix:mode", mode);
    } else if (Folders.isPosix(path)) {
      StringBuilder text = new StringBuilder();
      for (int bit = 0; bit < 9; bit++) {
        text.append((mode >> (8 - bit) & 1) == 0 ? '-' : "rwx".charAt(bit % 3));
      }
      Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(text.toString()));
    }
  }
}
