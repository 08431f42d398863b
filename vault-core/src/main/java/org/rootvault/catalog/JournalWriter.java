package org.rootvault.catalog;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.rootvault.home.BlockFile;
import org.rootvault.wire.Encoder;

/**
 * Lays one change out in the journal's blocks.
 *
 * <p>A change goes into the last block if it fits, and otherwise starts a new one. So a small
 * change always writes exactly one block, twice, and the only block that is ever overwritten is
 * rewritten in the very commit that publishes it.
 */
public final class JournalWriter implements Closeable {
  private static final int LONGEST_NOTE = 32 << 20;
  private static final int FEWEST_BLOCKS_TO_COMPACT = 4;

  private final BlockFile file;
  private final int blockSize;
  private int count;
  private int firstBlock;
  private long start;

  public JournalWriter(BlockFile file) {
    this.file = file;
    this.blockSize = file.blockSize();
  }

  /** Whether more than half of the journal is history. */
  public static boolean isWorthCompacting(Root root, Catalog catalog, int blockSize) {
    return root.blocks(blockSize) >= FEWEST_BLOCKS_TO_COMPACT && root.steps() > 2 * catalog.rows();
  }

  /** Appends the change, after a snapshot in a new generation if there is one. Returns the root. */
  public Root write(Root root, byte[] tail, @Nullable Change snapshot, Change change)
      throws IOException {
    if (snapshot != null) {
      fill(new byte[0], snapshot);
      start = (long) count * blockSize;
      fill(new byte[0], change);
      return new Root(
          root.changes() + 1,
          root.generation() + 1,
          start + change.length(),
          snapshot.steps() + change.steps());
    }
    boolean fits = tail.length > 0 && tail.length + change.length() <= blockSize;
    firstBlock = root.blocks(blockSize) - (fits ? 1 : 0);
    start = fits ? root.length() : (long) firstBlock * blockSize;
    fill(fits ? tail : new byte[0], change);
    return new Root(
        root.changes() + 1,
        root.generation(),
        start + change.length(),
        root.steps() + change.steps());
  }

  private void fill(byte[] prefix, Change change) throws IOException {
    try (InputStream in = change.bytes()) {
      byte[] block =
          new Encoder().raw(prefix).raw(in.readNBytes(blockSize - prefix.length)).toBytes();
      for (; block.length > 0; block = in.readNBytes(blockSize)) {
        file.write(count++, block, 0);
      }
    }
  }

  public BlockFile file() {
    return file;
  }

  /** Where in the journal the change starts. */
  public long start() {
    return start;
  }

  /** Where in {@link #file} it starts. */
  public int startInFile() {
    return Math.toIntExact(start - (long) firstBlock * blockSize);
  }

  /** Two for each block of {@link #file}. */
  public IntStream addresses(Root next) {
    return IntStream.range(0, 2 * count).map(i -> next.address(firstBlock + i / 2, i % 2));
  }

  /** What lets a device that is level apply the change without reading the journal. */
  public byte[] note(Root next, Change change) throws IOException {
    if (change.length() > LONGEST_NOTE) {
      return new byte[0];
    }
    try (InputStream in = change.bytes()) {
      return new Encoder()
          .i64(next.changes())
          .i64(next.generation())
          .i64(start)
          .raw(in.readAllBytes())
          .toBytes();
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
