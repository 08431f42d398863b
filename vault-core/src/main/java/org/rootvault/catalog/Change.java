package org.rootvault.catalog;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;
import org.rootvault.home.Spool;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;

/** A change to the catalog as it is built: its steps in frames, each compressed by itself. */
public final class Change implements Catalog.Sink, Closeable {
  /** A frame starts with this byte, its stored length and its length. A zero is padding instead. */
  static final int MARKER = 1;

  static final int HEADER = 1 + 2 * Integer.BYTES;
  static final int MAX_FRAME = 64 << 20;

  private static final int FRAME = 256 << 10;

  private final Spool frames;
  private final boolean compress;
  private Encoder open = new Encoder();
  private long length;
  private long steps;
  private Op.During during = new Op.During(Stamp.NONE, true);
  private boolean isDated;

  public Change(Spool frames, boolean compress) {
    this.frames = frames;
    this.compress = compress;
  }

  /** Dates the steps that follow. */
  public void during(Stamp stamp) {
    isDated &= stamp.equals(during.stamp());
    during = new Op.During(stamp, during.keep());
  }

  /**
   * Starts one of several transactions, and says whether what it displaces is kept as a version.
   */
  public void nextTransaction(boolean keep) {
    during = new Op.During(isDated ? during.stamp().next() : during.stamp(), keep);
    isDated = false;
  }

  @Override
  public void add(Op op) throws IOException {
    boolean dated = op instanceof Op.Put || op instanceof Op.Remove || op instanceof Op.Move;
    if (dated && !isDated) {
      during.encode(open);
      isDated = true;
    }
    op.encode(open);
    steps++;
    if (open.size() >= FRAME || op instanceof Op.End) {
      if (open.size() > MAX_FRAME) {
        throw new IOException("a file is too large for this vault's block size");
      }
      byte[] stored = compress ? Compression.shrink(open.toBytes()) : open.toBytes();
      frames.add(
          new Encoder().u8(MARKER).i32(stored.length).i32(open.size()).raw(stored).toBytes());
      length += HEADER + stored.length;
      open = new Encoder();
    }
  }

  /** How many steps it has, without those that only date others. */
  public long steps() {
    return steps;
  }

  /** The length of the frames, once the change has ended. */
  long length() {
    return length;
  }

  /** Reads the frames, one after another. */
  public InputStream bytes() {
    Spool.Cursor cursor = frames.cursor();
    return new Chunks() {
      @Override
      byte @Nullable [] next() throws IOException {
        if (!cursor.hasNext()) {
          return null;
        }
        Decoder frame = cursor.next();
        return frame.raw(frame.remaining());
      }
    };
  }

  /**
   * Applies the frames in a stretch of the journal.
   *
   * @param from where in the journal {@code in} starts
   */
  static void replay(InputStream in, long from, long to, int blockSize, Catalog.Sink sink)
      throws IOException {
    for (long at = from; at < to; ) {
      int marker = in.read();
      if (marker == 0) {
        int padding = (int) (blockSize - at % blockSize);
        in.readNBytes(padding - 1);
        at += padding;
        continue;
      }
      Decoder header = new Decoder(in.readNBytes(HEADER - 1), "the catalog");
      header.require(marker == MARKER);
      int stored = header.i32(1, MAX_FRAME);
      int length = header.i32(stored, MAX_FRAME);
      Decoder steps = new Decoder(Compression.expand(in.readNBytes(stored), length), "the catalog");
      while (steps.remaining() > 0) {
        sink.add(Op.decode(steps));
      }
      at += HEADER + stored;
    }
  }

  @Override
  public void close() throws IOException {
    frames.close();
  }
}
