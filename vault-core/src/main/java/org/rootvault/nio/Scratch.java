package org.rootvault.nio;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a file while it is written: the pages used last in memory, and the rest sealed on
 * local disk. What was never written, and all past the end, is zeros. Not thread-safe.
 */
final class Scratch implements Closeable {
  private static final int PAGE = ScratchFile.PAGE;
  private static final int PAGES_IN_MEMORY = 64;

  private static final class Page {
    final byte[] bytes;
    boolean changed;

    Page(byte[] bytes) {
      this.bytes = bytes;
    }
  }

  private final Path folder;
  private final Map<Integer, Page> recent = new LinkedHashMap<>(16, 0.75f, true);
  private @Nullable ScratchFile disk;
  private long size;

  Scratch(Path folder) {
    this.folder = folder;
  }

  long size() {
    return size;
  }

  /** Refuses a write after a hole that the commit, which stages holes too, has no room for. */
  void requireRoomUpTo(long position) throws IOException {
    if (position - size > (long) PAGE * PAGES_IN_MEMORY) {
      long room = Math.min(Files.getFileStore(folder).getUsableSpace(), (long) PAGE << 30);
      if (position > room) {
        throw new IOException(
            "a file of "
                + position
                + " bytes cannot be staged: "
                + folder
                + " has room for "
                + room);
      }
    }
  }

  int read(ByteBuffer into, long position) throws IOException {
    if (position >= size) {
      return -1;
    }
    long at = position;
    while (into.hasRemaining() && at < size) {
      int offset = (int) (at % PAGE);
      int count = (int) Math.min(Math.min(into.remaining(), PAGE - offset), size - at);
      into.put(pageAt(at).bytes, offset, count);
      at += count;
    }
    return (int) (at - position);
  }

  void write(ByteBuffer from, long position) throws IOException {
    for (long at = position; from.hasRemaining(); ) {
      int offset = (int) (at % PAGE);
      int count = Math.min(from.remaining(), PAGE - offset);
      Page page = pageAt(at);
      from.get(page.bytes, offset, count);
      page.changed = true;
      at += count;
      size = Math.max(size, at);
    }
  }

  void truncate(long length) throws IOException {
    int last = (int) (length / PAGE);
    recent.keySet().removeIf(index -> index > last);
    if (disk != null) {
      disk.dropFrom(last + 1);
    }
    Page page = pageAt(length);
    Arrays.fill(page.bytes, (int) (length % PAGE), PAGE, (byte) 0);
    page.changed = true;
    size = length;
  }

  private Page pageAt(long position) throws IOException {
    int index = Math.toIntExact(position / PAGE);
    Page page = recent.get(index);
    if (page == null) {
      if (recent.size() >= PAGES_IN_MEMORY) {
        evict();
      }
      page = new Page(disk != null && disk.has(index) ? disk.read(index) : new byte[PAGE]);
      recent.put(index, page);
    }
    return page;
  }

  private void evict() throws IOException {
    Map.Entry<Integer, Page> oldest = recent.entrySet().iterator().next();
    if (oldest.getValue().changed) {
      if (disk == null) {
        disk = new ScratchFile(folder);
      }
      disk.write(oldest.getKey(), oldest.getValue().bytes);
    }
    recent.remove(oldest.getKey());
  }

  @Override
  public void close() throws IOException {
    recent.clear();
    if (disk != null) {
      disk.close();
    }
  }
}
