package org.rootvault.local;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** The files that hold an object until it is whole. Their names are no valid keys. */
final class TempFiles {
  private static final String PREFIX = ".rootvault-tmp-";

  /** A writer that was only paused for longer finds its file gone, and its write fails cleanly. */
  private static final Duration ABANDONED_AFTER = Duration.ofHours(1);

  /** Reading every folder that it writes to would make a short command slow in a large vault. */
  private static final int MOST_SEARCHES = 16;

  private final Disk disk;
  private final Clock clock;
  private final AtomicLong nextName = new AtomicLong(new SecureRandom().nextLong());
  private final AtomicInteger searches = new AtomicInteger();

  TempFiles(Disk disk, Clock clock) {
    this.disk = disk;
    this.clock = clock;
  }

  /** Returns a new, synced file with the content. If that fails, no file is left. */
  Path write(Path folder, byte[] content) throws IOException {
    Path temp = folder.resolve(PREFIX + HexFormat.of().toHexDigits(nextName.getAndIncrement()));
    FileChannel file = disk.createFile(temp);
    try (file) {
      disk.write(file, content);
      disk.syncFile(file);
    } catch (IOException e) {
      discard(temp);
      throw e;
    }
    return temp;
  }

  void discard(Path temp) {
    try {
      disk.delete(temp);
    } catch (IOException ignored) {
      // It is invisible, and will be cleared as abandoned.
    }
  }

  /** Looks for abandoned files in the first few folders that it is given. */
  void searchForAbandoned(Path folder) throws IOException {
    if (searches.getAndIncrement() < MOST_SEARCHES) {
      clearAbandoned(folder, disk.readFolder(folder));
    }
  }

  /** Removes what dead writers left among the folder's {@code names}. */
  void clearAbandoned(Path folder, Set<String> names) {
    for (String name : names) {
      if (name.startsWith(PREFIX) && isAbandoned(folder.resolve(name))) {
        discard(folder.resolve(name));
      }
    }
  }

  private boolean isAbandoned(Path temp) {
    try {
      Instant written = Files.getLastModifiedTime(temp, LinkOption.NOFOLLOW_LINKS).toInstant();
      return written.plus(ABANDONED_AFTER).isBefore(clock.instant());
    } catch (IOException finishedMeanwhile) {
      return false;
    }
  }
}
