package org.rootvault.nio;

import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The attributes that a caller gives a new entry. They cost no round of their own.
 *
 * @param chosenTime null for the time of the last write
 */
record Birth(int mode, @Nullable Instant chosenTime) {
  static final int FILE_MODE = 0644;
  static final int FOLDER_MODE = 0755;

  static Birth of(int defaultMode, FileAttribute<?>... attributes) {
    int mode = defaultMode;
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
    return new Birth(mode, time);
  }

  Instant time() {
    return chosenTime != null ? chosenTime : Instant.now();
  }
}
