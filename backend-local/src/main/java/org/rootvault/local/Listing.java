package org.rootvault.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;

/** One walk of the folders in key order, which reads none that lies outside the wanted range. */
final class Listing {
  private static final int MOST_PASSES = 32;

  private enum Entry {
    OBJECT,
    FOLDER,
    FOREIGN
  }

  private final Disk disk;
  private final TempFiles tempFiles;
  private final String after;
  private final int limit;
  private final List<String> keys = new ArrayList<>();

  Listing(Disk disk, TempFiles tempFiles, String after, int limit) {
    this.disk = disk;
    this.tempFiles = tempFiles;
    this.after = after;
    this.limit = limit;
  }

  List<String> of(Path folder, String prefix) throws IOException {
    walk(folder, prefix);
    return List.copyOf(keys);
  }

  private void walk(Path folder, String prefix) throws IOException {
    if (keys.size() >= limit || (prefix.compareTo(after) < 0 && !after.startsWith(prefix))) {
      return;
    }
    Set<String> names;
    try {
      names = readSettled(folder);
    } catch (NoSuchFileException | NotDirectoryException nothingThere) {
      return;
    }
    tempFiles.clearAbandoned(folder, names);

    // Keys under a name sort below name + "0", since '0' follows '/'.
    PriorityQueue<String> queue = new PriorityQueue<>();
    names.stream()
        .filter(name -> Keys.isSegment(name) && (prefix + name + "0").compareTo(after) > 0)
        .forEach(queue::add);
    while (!queue.isEmpty() && keys.size() < limit) {
      String name = queue.remove();
      if (name.endsWith("/")) {
        walk(folder.resolve(name), prefix + name);
        continue;
      }
      Entry entry = classify(folder.resolve(name));
      if (entry == Entry.FOLDER) {
        // Its keys come after those of siblings such as name + "-x".
        queue.add(name + "/");
      } else if (entry == Entry.OBJECT && (prefix + name).compareTo(after) > 0) {
        keys.add(prefix + name);
      }
    }
  }

  /**
   * Reads a folder that may be changing. One pass can miss both a name added behind its cursor and
   * a name then removed ahead of it. So passes are joined until two agree with no change of the
   * folder's time, or one has caught a new highest key.
   */
  private Set<String> readSettled(Path folder) throws IOException {
    FileTime beforePrevious = Files.getLastModifiedTime(folder);
    Set<String> previous = disk.readFolder(folder);
    Set<String> seen = new HashSet<>(previous);
    String highestAtFirst = highest(previous);
    for (int pass = 1; pass < MOST_PASSES; pass++) {
      FileTime beforeCurrent = Files.getLastModifiedTime(folder);
      Set<String> current = disk.readFolder(folder);
      seen.addAll(current);
      if ((current.equals(previous) && Files.getLastModifiedTime(folder).equals(beforePrevious))
          || highest(current).compareTo(highestAtFirst) > 0) {
        break;
      }
      previous = current;
      beforePrevious = beforeCurrent;
    }
    return seen;
  }

  private static String highest(Set<String> names) {
    return names.stream().filter(Keys::isSegment).max(Comparator.naturalOrder()).orElse("");
  }

  private static Entry classify(Path path) throws IOException {
    BasicFileAttributes attributes;
    try {
      attributes = Files.readAttributes(path, BasicFileAttributes.class);
    } catch (NoSuchFileException e) {
      // An object deleted since the pass stays listed: its successor may have come too late for it.
      return Files.isSymbolicLink(path) ? Entry.FOREIGN : Entry.OBJECT;
    }
    if (attributes.isDirectory()) {
      return Entry.FOLDER;
    }
    return attributes.isRegularFile() ? Entry.OBJECT : Entry.FOREIGN;
  }
}
