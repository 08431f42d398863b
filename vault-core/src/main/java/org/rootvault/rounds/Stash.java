package org.rootvault.rounds;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.rootvault.oram.Block;
import org.rootvault.oram.Padding;

/**
 * The stash, which lives in the retained spills.
 *
 * <p>A round of m accesses spills min(2m, S) slots. At most m go to newcomers and the rest to the
 * blocks that were spilled longest ago, so once later spills have S slots to spare between them, an
 * earlier one is empty. That can be told from their sizes, and so can be acted on.
 */
final class Stash {
  /** A block in a retained spill. {@code bit} counts slots from the oldest spill's first. */
  private record Spilled(SpillFiles files, Spill spill, int slot, int bit) implements Payload {
    @Override
    public void copyTo(byte[] target, int offset, int length) throws IOException {
      System.arraycopy(files.read(spill, slot), 0, target, offset, length);
    }
  }

  /** The next spill and its blocks, with the commit's fields of the same names. */
  record Change(
      @Nullable Spill spill,
      List<Block<Payload>> blocks,
      BitSet kept,
      int retired,
      boolean overflowed) {}

  private Stash() {}

  /** The blocks of the stash, oldest first, without those in the given parts. */
  static List<Block<Payload>> of(List<Spill> spills, SpillFiles files, Set<String> lostParts) {
    List<Block<Payload>> blocks = new ArrayList<>();
    int bit = 0;
    for (Spill spill : spills) {
      for (int slot = 0; slot < spill.slots().size(); slot++, bit++) {
        int address = spill.slots().addresses()[slot];
        if (address != Address.NONE
            && (lostParts.isEmpty()
                || !lostParts.contains(Names.spill(spill.version(), slot % spill.parts())))) {
          blocks.add(
              new Block<>(
                  address, spill.slots().labels()[slot], new Spilled(files, spill, slot, bit)));
        }
      }
    }
    return blocks;
  }

  /** The block under a new label. It counts as in no spill, even if its bytes still lie in one. */
  static Block<Payload> remapped(Block<Payload> block, long label) {
    Payload content =
        block.content() instanceof Spilled old
            ? Payload.of(slot -> old.files.read(old.spill, slot), old.slot)
            : block.content();
    return new Block<>(block.address(), label, content);
  }

  /** The blocks that are in no spill. */
  static List<Block<Payload>> unspilled(List<Block<Payload>> stash) {
    return stash.stream().filter(block -> !(block.content() instanceof Spilled)).toList();
  }

  /** Notes which blocks are left, and neither spills nor retires. */
  static Change withoutSpill(List<Block<Payload>> stash) {
    return new Change(null, List.of(), bitsOf(stash), 0, false);
  }

  private static BitSet bitsOf(List<Block<Payload>> blocks) {
    BitSet bits = new BitSet();
    for (Block<Payload> block : blocks) {
      if (block.content() instanceof Spilled spilled) {
        bits.set(spilled.bit);
      }
    }
    return bits;
  }

  /**
   * Plans the spill of a round.
   *
   * @param accesses the round's m; half of {@code cap} or more spills the whole stash
   * @param partSlots the most slots in one object
   */
  static Change spill(
      List<Spill> retained,
      List<Block<Payload>> stash,
      Version version,
      int accesses,
      int cap,
      int partSlots) {
    boolean overflowed = stash.size() > cap;
    int slots = overflowed ? Padding.padme(stash.size()) : (int) Math.min(2L * accesses, cap);
    List<Block<Payload>> queue = new ArrayList<>(stash);
    queue.sort(
        Comparator.comparingInt(
            block -> block.content() instanceof Spilled spilled ? spilled.bit : -1));
    int taken = Math.min(slots, queue.size());
    List<Block<Payload>> staying = queue.subList(taken, queue.size());
    List<Block<Payload>> blocks = new ArrayList<>(queue.subList(0, taken));
    // Twins become neighbours, and neighbours lie in different parts.
    blocks.sort(Comparator.comparingInt(Block::address));

    Positions positions = new Positions(new int[slots], new long[slots]);
    Arrays.fill(positions.addresses(), Address.NONE);
    for (int i = 0; i < taken; i++) {
      positions.addresses()[i] = blocks.get(i).address();
      positions.labels()[i] = blocks.get(i).label();
    }
    Spill spill =
        new Spill(version, accesses, Math.max(2, (slots + partSlots - 1) / partSlots), positions);

    int retired = retained.size();
    for (int spare = slots >= cap ? cap : slots - accesses; spare < cap && retired > 0; ) {
      Spill later = retained.get(--retired);
      spare += later.slots().size() - later.accesses();
    }
    BitSet kept = bitsOf(staying);
    int retiredSlots =
        retained.subList(0, retired).stream().mapToInt(old -> old.slots().size()).sum();
    if (kept.cardinality() < staying.size() || !kept.get(0, retiredSlots).isEmpty()) {
      throw new IllegalStateException("a block of the stash would be in no retained spill");
    }
    return new Change(spill, blocks, kept, retired, overflowed);
  }
}
