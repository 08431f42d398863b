package org.rootvault.home;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;

/** A queue of byte strings, too many for memory: written once, then read in order. */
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
    for (int done = 0; done < framed.length; ) {
      int length = Math.min(tail.remaining(), framed.length - done);
      tail.put(framed, done, length);
      done += length;
      if (!tail.hasRemaining()) {
        file.write(blocks++, tail.array(), 0);
        tail.clear();
      }
    }
    items++;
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
