package org.rootvault.rounds;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.rootvault.error.IntegrityException;
import org.rootvault.home.BlockFile;
import org.rootvault.model.BlockStoreInfo;
import org.rootvault.model.Progress;
import org.rootvault.oram.Padding;
import org.rootvault.oram.RootOram;
import org.rootvault.transport.Workers;

/** The operations of a block store. Like those of {@link Blocks}, they need the newest log. */
public final class BlockAccess {
  private final Blocks blocks;
  private final Device device;

  BlockAccess(Blocks blocks, Device device) {
    this.blocks = blocks;
    this.device = device;
  }

  /** The sizes of the rounds of so many accesses, padding included. */
  public static int[] rounds(Layout layout, Tuning tuning, int accesses) {
    int paths = Schedule.pathsPerRound(layout, tuning, layout.geometry(layout.leastDepth(), 0));
    int perRound =
        Math.max(Padding.SMALLEST, Integer.highestOneBit(paths / (layout.recursion().top() + 1)));
    int padded = layout.pad(accesses);
    return IntStream.iterate(padded, left -> left > 0, left -> left - perRound)
        .map(left -> Math.min(left, perRound))
        .toArray();
  }

  private Recursion recursion() {
    return device.head().layout.recursion();
  }

  /** One round of {@code count} accesses. Returns what the addresses held before it. */
  public List<byte[]> access(int[] addresses, int count, Map<Integer, byte[]> writes)
      throws IOException {
    int paths = count * (recursion().top() + 1);
    Turn turn = new Turn(device, Progress.NONE, 0);
    turn.begin(device.head().geometry, paths);
    Head head = device.head();
    Descent descent =
        new Descent(
            head, new RootOram(head.geometry, device.wiring().random()), addresses, count, writes);
    RoundPlan plan =
        RoundPlan.ofPaths(head, head.geometry, new int[0], paths, Commit.Standing.of(head));
    plan.descent = descent;
    descent.deepen(plan, device.replica());
    turn.publish(plan);
    turn.endWrite();
    return Arrays.stream(addresses).mapToObj(descent::contentOf).toList();
  }

  /** Whether a read that failed like this can still be done by {@link #scan}. */
  public static boolean leavesScan(IOException failure) {
    return Blocks.preventsRounds(failure);
  }

  public List<byte[]> scan(int[] addresses) throws IOException {
    int blockSize = blocks.layout().blockSize();
    try (BlockFile file = device.wiring().home().newBlockFile(blockSize)) {
      Read read = new Read(Arrays.stream(addresses).sorted().distinct().toArray(), file);
      Scan scan = new Scan(device, read, Workers.Tick.NONE);
      scan.run(false);
      List<String> damage = scan.findings().damage();
      List<byte[]> contents = new ArrayList<>();
      for (int address : addresses) {
        int index = Arrays.binarySearch(read.addresses(), address);
        if (!file.has(index) && !damage.isEmpty()) {
          throw new IntegrityException("block " + address + " may be lost: " + damage.get(0));
        }
        contents.add(file.has(index) ? file.read(index) : new byte[blockSize]);
      }
      return contents;
    }
  }

  /** Replaces every block, in one commit. */
  public void load(Write.Source source) throws IOException {
    Turn turn = new Turn(device, Progress.NONE, 0);
    turn.begin(device.head().geometry, 0);
    Head head = device.head();
    turn.rewrite(
        new RewritePlan(
            head.layout,
            head.geometry,
            true,
            new BitSet(),
            IntStream.range(0, recursion().blocks()).toArray(),
            source,
            Commit.Standing.of(head)));
  }

  public BlockStoreInfo info() {
    Recursion recursion = recursion();
    long held =
        (long) recursion.size(recursion.top()) * Long.BYTES
            + (long) device.head().spillSlots() * Positions.BYTES_EACH;
    return new BlockStoreInfo(
        recursion.blocks(), recursion.top(), held, blocks.tree(), blocks.privacy());
  }
}
