package org.rootvault.home;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;

/**
 * Bytes that are too many for memory, written once: either a queue of items that are read in order,
 * or raw bytes that are read by position.
 */
public final class Spool implements Closeable {
  private final BlockFile file;
  private final ByteBuffer tail;
  private int blocks;
  private long items;

  Spool(BlockFile file) {
    this.file = file;
    this.tail = ByteBuffer.allocate(file.blockSize());
  }

  public void add(byte[] item) throws IOException {
    byte[] framed = new Encoder().bytes(item).toBytes();
    write(framed, framed.length);
    items++;
  }

  /** Adds all of a stream as raw bytes, and returns how many. */
  public long append(InputStream in) throws IOException {
    long start = length();
    byte[] buffer = new byte[file.blockSize()];
    for (int count; (count = in.read(buffer)) >= 0; ) {
      write(buffer, count);
    }
    return length() - start;
  }

  private void write(byte[] bytes, int count) throws IOException {
    for (int done = 0; done < count; ) {
      if (!tail.hasRemaining()) {
        file.write(blocks, tail.array(), 0);
        blocks++;
        tail.clear();
      }
      int length = Math.min(tail.remaining(), count - done);
      tail.put(bytes, done, length);
      done += length;
    }
  }

  /** How many bytes it holds. */
  public long length() {
    return (long) blocks * file.blockSize() + tail.position();
  }

  public byte[] read(long position, int length) throws IOException {
    byte[] bytes = new byte[length];
    for (int done = 0, count; done < length; done += count) {
      int block = (int) ((position + done) / file.blockSize());
      int offset = (int) ((position + done) % file.blockSize());
      count = Math.min(file.blockSize() - offset, length - done);
      System.arraycopy(
          block < blocks ? file.read(block) : tail.array(), offset, bytes, done, count);
    }
    return bytes;
  }

  public long size() {
    return items;
  }

  /** Starts to read from the first item. Nothing may be added afterwards. */
  public Cursor cursor() {
    return new Cursor();
  }

  /** A position in the spool. */
  public final class Cursor {
    private ByteBuffer current = ByteBuffer.allocate(0);
    private int block;
    private long taken;

    private Cursor() {}

    /** Another cursor at the same position. */
    public Cursor copy() {
      Cursor copy = new Cursor();
      copy.current = current.duplicate();
      copy.block = block;
      copy.taken = taken;
      return copy;
    }

    public boolean hasNext() {
      return taken < items;
    }

    public Decoder next() throws IOException {
      taken++;
      return new Decoder(take(ByteBuffer.wrap(take(Integer.BYTES)).getInt()), "a staged item");
    }

    private byte[] take(int length) throws IOException {
      byte[] bytes = new byte[length];
      for (int done = 0; done < length; ) {
        if (!current.hasRemaining()) {
          current = ByteBuffer.wrap(block < blocks ? file.read(block++) : tail.array());
        }
        int part = Math.min(current.remaining(), length - done);
        current.get(bytes, done, part);
        done += part;
      }
      return bytes;
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
