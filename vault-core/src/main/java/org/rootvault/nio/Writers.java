package org.rootvault.nio;

import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.rootvault.model.VaultPath;

/** The files that one file system has open for writing. They follow its moves and deletes. */
final class Writers {
  /** The channels of each file, oldest file first. That is the order in which files are locked. */
  private final Map<WrittenFile, Integer> users = new LinkedHashMap<>();

  /** Opens a file for one more channel, and takes over the step unless it throws. */
  synchronized WrittenFile open(Step step, Place seen, OpenMode mode, Birth birth)
      throws IOException {
    List<WrittenFile> others = matching(seen.path()::equals);
    // Looked up again, since a file may have been stored and left after the first look.
    Place place = step.again(seen);
    if (mode.exclusive() && isTaken(place)) {
      throw place.taken();
    } else if (place.isFolder()) {
      throw place.refusal("Is a directory");
    } else if (!mode.creates() && others.isEmpty()) {
      place.require();
    }
    WrittenFile file;
    if (mode.amends() && !mode.temporary() && !others.isEmpty()) {
      step.close();
      file = others.get(others.size() - 1);
    } else {
      file = new WrittenFile(step, place, mode, birth);
    }
    users.merge(file, 1, Integer::sum);
    return file;
  }

  /** Returns whether that was the file's last channel. */
  synchronized boolean leave(WrittenFile file) {
    users.merge(file, -1, Integer::sum);
    return users.remove(file, 0);
  }

  synchronized boolean isEmpty() {
    return users.isEmpty();
  }

  /** Whether there is an entry, or will be when a channel is closed. */
  boolean isTaken(Place place) {
    return place.entry() != null || !matching(place.path()::equals).isEmpty();
  }

  boolean anyBelow(VaultPath folder) {
    return !matching(path -> path.startsWith(folder)).isEmpty();
  }

  /** Stores what has been written to a path, and returns whether it is open. */
  boolean flush(VaultPath path) throws IOException {
    List<WrittenFile> files = matching(path::equals);
    for (WrittenFile file : files) {
      file.flushIfOpen();
    }
    return !files.isEmpty();
  }

  private synchronized List<WrittenFile> matching(Predicate<VaultPath> wanted) {
    return users.keySet().stream()
        .filter(file -> Optional.ofNullable(file.path()).filter(wanted).isPresent())
        .toList();
  }

  /** Keeps the files at and below some paths from being stored. */
  Held hold(VaultPath... tops) {
    List<WrittenFile> files = matching(path -> Arrays.stream(tops).anyMatch(path::startsWith));
    files.forEach(file -> file.lock.lock());
    return new Held(files);
  }

  /** Files that are locked. */
  record Held(List<WrittenFile> files) implements AutoCloseable {
    void detach(VaultPath gone) {
      files.stream().filter(file -> gone.equals(file.path())).forEach(file -> file.setPath(null));
    }

    /** Throws {@link IllegalArgumentException} if a move would make a path too long. */
    void requireMovable(VaultPath from, VaultPath to) {
      files.forEach(file -> moved(file, from, to));
    }

    void move(VaultPath from, VaultPath to) {
      files.forEach(file -> file.setPath(moved(file, from, to)));
    }

    private static @Nullable VaultPath moved(WrittenFile file, VaultPath from, VaultPath to) {
      VaultPath path = file.path();
      return path != null && path.startsWith(from) ? path.moved(from, to) : path;
    }

    @Override
    public void close() {
      files.forEach(file -> file.lock.unlock());
    }
  }
}
