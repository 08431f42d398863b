package org.rootvault.rounds;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.rootvault.oram.Block;
import org.rootvault.oram.RootOram;

/**
 * The accesses of one round of a block store, down the levels of its position map. Each level's
 * paths follow from the blocks of the one above and get an intent of their own; all share a commit.
 *
 * <p>A write reads its block's path like any access, so no address ever has two copies, and a block
 * that is not on its path was never written.
 */
final class Descent {
  private final Recursion recursion;
  private final RootOram oram;
  private final int blockSize;
  private final int[] addresses;
  private final int perLevel;
  private final Map<Integer, byte[]> writes;
  private final Map<Integer, byte[]> found = new HashMap<>();
  private int level;

  Descent(Head head, RootOram oram, int[] addresses, int perLevel, Map<Integer, byte[]> writes) {
    this.recursion = head.layout.recursion();
    this.oram = oram;
    this.blockSize = head.layout.blockSize();
    this.addresses = addresses;
    this.perLevel = perLevel;
    this.writes = writes;
    this.level = perLevel == 0 ? 0 : recursion.top() + 1;
  }

  /** For a round that is being finished: it goes no deeper, and only records the new labels. */
  static Descent finishing(Head head, RootOram oram) {
    return new Descent(head, oram, new int[0], 0, Map.of());
  }

  /** Takes the accessed blocks that the round has come across so far. */
  void see(List<Block<Payload>> blocks) throws IOException {
    for (Block<Payload> block : blocks) {
      if (!found.containsKey(block.address())) {
        found.put(block.address(), block.content().load(blockSize));
      }
    }
  }

  /** Adds the next level's accesses to the plan; returns false if the data has been reached. */
  boolean deepen(RoundPlan plan, Replica replica) {
    if (level == 0) {
      return false;
    }
    level--;
    int[] wanted = addresses.clone();
    for (int i = 0; i < level; i++) {
      Arrays.setAll(wanted, n -> recursion.parentOf(wanted[n]));
    }
    RootOram.Accesses accesses =
        oram.access(
            wanted,
            perLevel,
            address ->
                recursion.isHeld(address)
                    ? replica.position(address)
                    : ByteBuffer.wrap(contentOf(recursion.parentOf(address)))
                        .getLong(recursion.offsetOf(address)));
    plan.leaves =
        IntStream.concat(Arrays.stream(plan.leaves), Arrays.stream(accesses.leaves())).toArray();
    plan.remapped = new LinkedHashMap<>(plan.remapped);
    plan.remapped.putAll(accesses.labels());
    return true;
  }

  /** What an accessed address held before the round. */
  byte[] contentOf(int address) {
    byte[] content = found.get(address);
    return content == null ? new byte[blockSize] : content.clone();
  }

  /** The accessed blocks after the round: written, and with the new labels in their parents. */
  List<Block<Payload>> outcome(Map<Integer, Long> remapped) {
    Map<Integer, byte[]> contents = new HashMap<>(found);
    contents.putAll(writes);
    remapped.forEach(
        (address, label) -> {
          if (!recursion.isHeld(address)) {
            byte[] parent =
                contents.computeIfAbsent(recursion.parentOf(address), none -> new byte[blockSize]);
            ByteBuffer.wrap(parent).putLong(recursion.offsetOf(address), label);
          }
        });
    List<Block<Payload>> blocks = new ArrayList<>();
    remapped.forEach(
        (address, label) -> {
          byte[] content = contents.get(address);
          if (content != null) {
            blocks.add(new Block<>(address, label, Payload.of(content, 0)));
          }
        });
    return blocks;
  }
}
