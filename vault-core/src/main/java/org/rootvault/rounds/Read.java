package org.rootvault.rounds;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.rootvault.home.BlockFile;
import org.rootvault.oram.Block;
import org.rootvault.transport.Workers;

/**
 * Blocks to fetch. One that is lost is left out.
 *
 * @param addresses ascending, each once
 * @param into receives each block under its place in {@code addresses}
 */
public record Read(int[] addresses, BlockFile into) {
  /** The place of an address that is wanted and has not arrived, or a negative number. */
  int pending(int address) {
    int index = Arrays.binarySearch(addresses, address);
    return index >= 0 && into.has(index) ? -1 : index;
  }

  void deliver(List<Block<Payload>> blocks, Workers cores, Workers.Tick tick) throws IOException {
    cores.run(
        blocks.size(),
        i -> {
          int index = pending(blocks.get(i).address());
          if (index >= 0) {
            into.write(index, blocks.get(i).content().load(into.blockSize()), 0);
          }
        },
        tick);
  }
}
