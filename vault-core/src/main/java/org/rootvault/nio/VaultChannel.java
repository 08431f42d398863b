package org.rootvault.nio;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.NonReadableChannelException;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.FileSystemException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.rootvault.model.Entry;

/**
 * A position in an open file. Closing it stores what was written, unless an interrupt closed it or
 * it was abandoned.
 */
final class VaultChannel extends FileChannel {
  private static final int TRANSFER_BUFFER = 64 << 10;

  private final BytePath path;
  private final Content content;
  private final OpenMode mode;

  /** What {@code DELETE_ON_CLOSE} deletes. */
  private final @Nullable Entry doomed;

  /** Also held by every change and by closing, so that a change is either stored or refused. */
  private final Object positionLock = new Object();

  private long position;
  private volatile @Nullable String abandonedSince;
  private volatile boolean incomplete;

  VaultChannel(BytePath path, Content content, OpenMode mode, @Nullable Entry doomed) {
    this.path = path;
    this.content = content;
    this.mode = mode;
    this.doomed = doomed;
  }

  BytePath path() {
    return path;
  }

  private interface Work {
    long run() throws IOException;
  }

  /** Does without {@code begin}, which would close, and so commit, on the interrupting thread. */
  private long run(Work work) throws IOException {
    requireOpen();
    try {
      if (Thread.currentThread().isInterrupted()) {
        throw new InterruptedIOException("interrupted");
      }
      return work.run();
    } catch (IOException e) {
      if (!Thread.currentThread().isInterrupted()) {
        throw e;
      }
      abandon("a thread that used it was interrupted");
      incomplete = true;
      throw (IOException) new ClosedByInterruptException().initCause(e);
    }
  }

  private void requireOpen() throws ClosedChannelException {
    if (!isOpen()) {
      throw new ClosedChannelException();
    }
  }

  /** Another thread may have closed the channel since the operation began. */
  private long changing(Work work) throws IOException {
    synchronized (positionLock) {
      requireOpen();
      return work.run();
    }
  }

  private long writeAt(ByteBuffer from, long at) throws IOException {
    return changing(() -> content.write(from, at));
  }

  private long reading(Work work) throws IOException {
    if (isOpen() && !mode.reads()) {
      throw new NonReadableChannelException();
    }
    return run(work);
  }

  private long writing(Work work) throws IOException {
    if (isOpen() && !mode.writes()) {
      throw new NonWritableChannelException();
    }
    try {
      return run(
          () -> {
            long result = work.run();
            if (mode.syncs()) {
              content.flush();
            }
            return result;
          });
    } catch (Error midway) {
      content.spoil(midway);
      throw midway;
    }
  }

  private static void requireNotNegative(long value, String what) {
    if (value < 0) {
      throw new IllegalArgumentException("the " + what + " is negative: " + value);
    }
  }

  private int readAt(ByteBuffer into, long at) throws IOException {
    if (into.isReadOnly()) {
      throw new IllegalArgumentException("the buffer is read-only");
    }
    return into.hasRemaining() ? content.read(into, at) : 0;
  }

  @Override
  public int read(ByteBuffer into) throws IOException {
    return (int) read(new ByteBuffer[] {into}, 0, 1);
  }

  @Override
  public long read(ByteBuffer[] buffers, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, buffers.length);
    return reading(
        () -> {
          synchronized (positionLock) {
            long start = position;
            for (int i = offset; i < offset + length; i++) {
              int count = readAt(buffers[i], position);
              if (count < 0) {
                return position == start ? -1 : position - start;
              }
              position += count;
            }
            return position - start;
          }
        });
  }

  @Override
  public int read(ByteBuffer into, long at) throws IOException {
    requireNotNegative(at, "position");
    return (int) reading(() -> readAt(into, at));
  }

  @Override
  public int write(ByteBuffer from) throws IOException {
    return (int) write(new ByteBuffer[] {from}, 0, 1);
  }

  @Override
  public long write(ByteBuffer[] buffers, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, buffers.length);
    Work all =
        () -> {
          long count = 0;
          for (int i = offset; i < offset + length; i++) {
            count += buffers[i].remaining();
            position = content.write(buffers[i], mode.appends() ? Content.AT_END : position);
          }
          return count;
        };
    return writing(() -> changing(all));
  }

  @Override
  public int write(ByteBuffer from, long at) throws IOException {
    requireNotNegative(at, "position");
    return (int) writing(() -> writeAt(from, at) - at);
  }

  @Override
  public long position() throws IOException {
    return run(
        () -> {
          synchronized (positionLock) {
            return mode.appends() ? content.size() : position;
          }
        });
  }

  @Override
  public FileChannel position(long at) throws IOException {
    run(
        () -> {
          requireNotNegative(at, "position");
          synchronized (positionLock) {
            position = at;
            return at;
          }
        });
    return this;
  }

  @Override
  public long size() throws IOException {
    return run(content::size);
  }

  @Override
  public FileChannel truncate(long size) throws IOException {
    requireNotNegative(size, "size");
    Work cut =
        () -> {
          content.truncate(size);
          position = Math.min(position, size);
          return size;
        };
    writing(() -> changing(cut));
    return this;
  }

  @Override
  public void force(boolean metadata) throws IOException {
    run(
        () -> {
          content.flush();
          return 0;
        });
  }

  @Override
  public long transferTo(long at, long count, WritableByteChannel target) throws IOException {
    requireNotNegative(at, "position");
    requireNotNegative(count, "count");
    return reading(
        () -> {
          ByteBuffer buffer = ByteBuffer.allocate(TRANSFER_BUFFER);
          long done = 0;
          while (done < count && readAt(limited(buffer, count - done), at + done) > 0) {
            done += target.write(buffer.flip());
            if (buffer.hasRemaining()) {
              break;
            }
          }
          return done;
        });
  }

  @Override
  public long transferFrom(ReadableByteChannel source, long at, long count) throws IOException {
    requireNotNegative(at, "position");
    requireNotNegative(count, "count");
    return writing(
        () -> {
          ByteBuffer buffer = ByteBuffer.allocate(TRANSFER_BUFFER);
          long end = at;
          while (end - at < count
              && end <= content.size()
              && source.read(limited(buffer, count - (end - at))) > 0) {
            end = writeAt(buffer.flip(), end);
          }
          return end - at;
        });
  }

  private static ByteBuffer limited(ByteBuffer buffer, long most) {
    return buffer.clear().limit((int) Math.min(buffer.capacity(), most));
  }

  @Override
  public MappedByteBuffer map(MapMode how, long at, long size) {
    throw new UnsupportedOperationException("a file in a vault cannot be mapped into memory");
  }

  @Override
  public FileLock lock(long at, long size, boolean shared) {
    throw new UnsupportedOperationException("a file in a vault cannot be locked");
  }

  @Override
  public FileLock tryLock(long at, long size, boolean shared) {
    return lock(at, size, shared);
  }

  /** Closes without storing anything, and returns whether changes were lost by that. */
  boolean abandon(String reason) throws IOException {
    abandonedSince = reason;
    try {
      close();
    } catch (IOException e) {
      if (!incomplete) {
        throw e;
      }
    }
    return incomplete;
  }

  /** Throws if the channel was abandoned with changes, which a further close cannot report. */
  void requireComplete() throws FileSystemException {
    if (incomplete) {
      throw notStored();
    }
  }

  private FileSystemException notStored() {
    return new FileSystemException(path.toString(), null, "is not stored, since " + abandonedSince);
  }

  @Override
  protected void implCloseChannel() throws IOException {
    try {
      synchronized (positionLock) {
        if (abandonedSince == null) {
          content.flush();
        } else if (content.spoil(notStored())) {
          incomplete = true;
          // The owner's own close may have got here first, and must not succeed.
          throw notStored();
        }
      }
      if (doomed != null && abandonedSince == null && path.getFileSystem().isOpen()) {
        Operations.deleteIfUnchanged(path.getFileSystem(), doomed);
      }
    } finally {
      path.getFileSystem().unregister(this);
      content.release();
    }
  }
}
