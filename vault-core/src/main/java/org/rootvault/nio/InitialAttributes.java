package org.rootvault.nio;

import static java.util.Objects.requireNonNullElse;

import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The attributes that a caller gives a new entry, if any. They cost no round of their own. */
record InitialAttributes(@Nullable Integer mode, @Nullable Instant time) {
  private static final int FILE_MODE = 0644;
  private static final int FOLDER_MODE = 0755;

  static InitialAttributes of(FileAttribute<?>... attributes) {
    Integer mode = null;
    Instant time = null;
    for (FileAttribute<?> attribute : attributes) {
      switch (attribute.name()) {
        case "posix:permissions" -> mode = EntryAttributes.modeOf((Set<?>) attribute.value());
        case "lastModifiedTime", "basic:lastModifiedTime", "posix:lastModifiedTime" ->
            time = ((FileTime) attribute.value()).toInstant();
        default ->
            throw new UnsupportedOperationException(
                "'" + attribute.name() + "' cannot be given to a new entry");
      }
    }
    return new InitialAttributes(mode, time);
  }

  int fileMode() {
    return requireNonNullElse(mode, FILE_MODE);
  }

  int folderMode() {
    return requireNonNullElse(mode, FOLDER_MODE);
  }

  Instant timeOr(Instant otherwise) {
    return requireNonNullElse(time, otherwise);
  }
}
