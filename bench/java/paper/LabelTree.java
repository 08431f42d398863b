import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.rootvault.oram.Block;
import org.rootvault.oram.Geometry;
import org.rootvault.oram.RootOram;

/** The product's engine over a tree in memory, whose 2^L blocks have labels but no content. */
final class LabelTree {
  private final Geometry geometry;
  private final RootOram oram;
  private final long[] labels;
  private final int[] slots;
  private final byte[] filled;

  /** By sub-tree: a flush could place no other block, so it is spared looking at them. */
  private final List<List<Block<Boolean>>> stash = new ArrayList<>();

  private int stashSize;
  private int next;

  LabelTree(Geometry geometry, long seed) {
    this.geometry = geometry;
    this.oram = new RootOram(geometry, new SplittableRandom(seed));
    this.labels = new long[geometry.leaves()];
    this.slots = new int[geometry.endBucket() * geometry.bucketSize()];
    this.filled = new byte[geometry.endBucket()];
    for (int subtree = 0; subtree < geometry.firstBucket(); subtree++) {
      stash.add(new ArrayList<>());
    }
  }

  /** Accesses the next address, the paper's worst case, and returns the size of the stash. */
  int accessNext() {
    int address = next;
    next = (next + 1) % labels.length;
    RootOram.Accesses access = oram.access(new int[] {address}, 1, at -> labels[at]);
    int[] path = geometry.union(access.leaves());
    List<List<Block<Boolean>>> residents = new ArrayList<>();
    int found = 0;
    for (int bucket : path) {
      List<Block<Boolean>> others = new ArrayList<>(filled[bucket]);
      for (int slot = 0; slot < filled[bucket]; slot++) {
        int resident = slots[bucket * geometry.bucketSize() + slot];
        if (resident == address) {
          found++;
        } else {
          others.add(new Block<>(resident, labels[resident], true));
        }
      }
      residents.add(others);
    }
    List<Block<Boolean>> waiting =
        stash.set(geometry.subtree(access.leaves()[0]), new ArrayList<>());
    stashSize -= waiting.size();
    found += waiting.removeIf(block -> block.address() == address) ? 1 : 0;
    if (found != (labels[address] == RootOram.NO_LABEL ? 0 : 1)) {
      throw new IllegalStateException("block " + address + " was found " + found + " times");
    }
    labels[address] = access.labels().get(address);
    waiting.add(new Block<>(address, labels[address], true));

    RootOram.Flush<Boolean> flush = oram.flush(path, residents, waiting, twin -> -1);
    for (int i = 0; i < path.length; i++) {
      filled[path[i]] = 0;
      for (Block<Boolean> block : flush.buckets().get(i)) {
        slots[path[i] * geometry.bucketSize() + filled[path[i]]++] = block.address();
      }
    }
    for (Block<Boolean> block : flush.stash()) {
      stash.get(geometry.subtree(geometry.leaf(block.label()))).add(block);
      stashSize++;
    }
    return stashSize;
  }
}
