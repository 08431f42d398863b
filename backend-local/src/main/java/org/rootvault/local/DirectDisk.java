package org.rootvault.local;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import com.sun.nio.file.ExtendedOpenOption;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;

/**
 * Reads and writes past the page cache. An object is synced at once and read at most once before it
 * is replaced, so caching it only costs a copy and pushes out other programs' pages.
 */
final class DirectDisk extends Disk {
  private static final int ALIGNMENT = 4096;

  /** A bucket of the default size fits. */
  private static final int CHUNK = 65 * ALIGNMENT;

  private static final Set<String> KNOWN_GOOD = Set.of("ext4", "xfs");
  private static final ThreadLocal<ByteBuffer> BUFFERS =
      ThreadLocal.withInitial(
          () -> ByteBuffer.allocateDirect(CHUNK + ALIGNMENT).alignedSlice(ALIGNMENT));

  /** Returns a direct disk where the file system of {@code root} is known to suit it. */
  static Disk orPlain(Path root) {
    Path existing = root.toAbsolutePath();
    while (!Files.exists(existing) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    try {
      FileStore store = Files.getFileStore(existing);
      return KNOWN_GOOD.contains(store.type()) && store.getBlockSize() == ALIGNMENT
          ? new DirectDisk()
          : new Disk();
    } catch (IOException | UnsupportedOperationException unknown) {
      return new Disk();
    }
  }

  @Override
  FileChannel createFile(Path file) throws IOException {
    try {
      return FileChannel.open(file, CREATE_NEW, WRITE, ExtendedOpenOption.DIRECT);
    } catch (FileAlreadyExistsException e) {
      throw e;
    } catch (IOException | UnsupportedOperationException refused) {
      // The file may have been made before the flag was refused.
      Files.deleteIfExists(file);
      return super.createFile(file);
    }
  }

  /** Only whole blocks can be written, so the last is filled up with zeros and then cut. */
  @Override
  void write(FileChannel file, byte[] content) throws IOException {
    ByteBuffer buffer = BUFFERS.get();
    for (int done = 0; done < content.length; done += CHUNK) {
      int length = Math.min(CHUNK, content.length - done);
      buffer.clear().put(content, done, length).put(new byte[-length & (ALIGNMENT - 1)]).flip();
      while (buffer.hasRemaining()) {
        file.write(buffer);
      }
    }
    file.truncate(content.length);
  }

  @Override
  FileChannel openFile(Path file) throws IOException {
    try {
      return FileChannel.open(file, READ, ExtendedOpenOption.DIRECT);
    } catch (IOException | UnsupportedOperationException refused) {
      return super.openFile(file);
    }
  }

  @Override
  int read(FileChannel file, byte[] content, int offset) throws IOException {
    // Only the end of the file leaves a read at such an offset.
    if (offset % ALIGNMENT != 0) {
      return -1;
    }
    ByteBuffer buffer = BUFFERS.get().clear().limit(CHUNK);
    int length = Math.min(file.read(buffer, offset), content.length - offset);
    buffer.get(0, content, offset, Math.max(length, 0));
    return length;
  }
}
