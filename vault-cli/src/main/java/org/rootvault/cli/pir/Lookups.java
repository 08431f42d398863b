package org.rootvault.cli.pir;

import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.rootvault.BlockStore;
import org.rootvault.error.IntegrityException;

/**
 * Answers lookups from one thread: all that arrive during a round go into the next together. An
 * index that is out of range reads a random block, so the store sees an access like any other.
 */
final class Lookups implements Closeable {
  private static final int LARGEST_BATCH = 1024;

  private record Lookup(long index, Consumer<byte[]> answer) {}

  private final BlockStore store;
  private final Consumer<Throwable> problems;
  private final RandomGenerator random = new SecureRandom();
  private final BlockingQueue<Lookup> waiting = new LinkedBlockingQueue<>();
  private final Thread worker = new Thread(this::work, "vault-lookups");
  private volatile boolean closed;

  /** Nothing that {@code problems} is told names an index. */
  Lookups(BlockStore store, Consumer<Throwable> problems) {
    this.store = store;
    this.problems = problems;
  }

  void start() {
    worker.start();
  }

  /** {@code answer} gets a frame of the block size, whatever happens, and must not block. */
  void submit(long index, Consumer<byte[]> answer) {
    waiting.add(new Lookup(index, answer));
  }

  private void work() {
    try {
      while (!closed) {
        List<Lookup> batch = new ArrayList<>(List.of(waiting.take()));
        waiting.drainTo(batch, LARGEST_BATCH - 1);
        List<Frame> frames = read(batch);
        for (int i = 0; i < batch.size(); i++) {
          batch.get(i).answer.accept(frames.get(i).encode(store.blockSize()));
        }
      }
    } catch (InterruptedException stop) {
      // Only close interrupts, and by then every connection is gone.
    }
  }

  private List<Frame> read(List<Lookup> batch) {
    try {
      List<byte[]> blocks = store.read(batch.stream().mapToInt(this::addressOf).toArray());
      Frame absent =
          new Frame(
              Frame.Kind.ABSENT, ByteBuffer.allocate(Long.BYTES).putLong(store.size()).array());
      List<Frame> frames = new ArrayList<>();
      for (int i = 0; i < batch.size(); i++) {
        Frame found =
            Frame.decode(blocks.get(i))
                .filter(frame -> frame.kind() == Frame.Kind.RECORD)
                .orElseThrow(
                    () ->
                        new IOException(
                            "a block is no record; fill the store with `vault pir build`"));
        frames.add(isInRange(batch.get(i)) ? found : absent);
      }
      return frames;
    } catch (IntegrityException mayNameAnIndex) {
      problems.accept(
          new IOException("the store is damaged or rolled back; build a new one from the file"));
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      if (!closed) {
        problems.accept(e);
      }
    }
    return Collections.nCopies(batch.size(), new Frame(Frame.Kind.FAILED, new byte[0]));
  }

  private boolean isInRange(Lookup lookup) {
    return lookup.index >= 0 && lookup.index < store.size();
  }

  private int addressOf(Lookup lookup) {
    int decoy = random.nextInt(store.size());
    return isInRange(lookup) ? (int) lookup.index : decoy;
  }

  /** Interrupts the round under way, which whoever comes next will finish. */
  @Override
  public void close() throws InterruptedIOException {
    closed = true;
    worker.interrupt();
    try {
      worker.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }
}
