package org.rootvault.rounds;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.rootvault.crypto.Sealer;
import org.rootvault.oram.Block;
import org.rootvault.oram.RootOram;
import org.rootvault.store.ObjectStore;
import org.rootvault.transport.Transfers;

/** A bucket as an object: Z headers of address and label, then Z blocks, under one seal. */
final class Buckets {
  private final Sealer sealer;
  private final int slots;
  private final int blockSize;

  Buckets(Sealer sealer, Head head) {
    this.sealer = sealer;
    this.slots = head.geometry.bucketSize();
    this.blockSize = head.layout.blockSize();
  }

  static int objectSize(Head head) {
    return Sealer.OVERHEAD
        + head.geometry.bucketSize() * (Positions.BYTES_EACH + head.layout.blockSize());
  }

  private int offsetOf(int slot) {
    return slots * Positions.BYTES_EACH + slot * blockSize;
  }

  /** Lays the blocks out as an object that is yet to be sealed. */
  byte[] fill(List<Block<Payload>> blocks) throws IOException {
    byte[] object = new byte[Sealer.OVERHEAD + offsetOf(slots)];
    ByteBuffer headers = ByteBuffer.wrap(object).position(Sealer.SALT);
    for (int slot = 0; slot < slots; slot++) {
      if (slot < blocks.size()) {
        Block<Payload> block = blocks.get(slot);
        headers.putInt(block.address()).putLong(block.label());
        block.content().copyTo(object, Sealer.SALT + offsetOf(slot), blockSize);
      } else {
        headers.putInt(Address.NONE).putLong(RootOram.NO_LABEL);
      }
    }
    return object;
  }

  /** Seals in place. It is the same work whatever the bucket holds. */
  byte[] seal(Names.Bucket bucket, byte[] object) {
    sealer.begin(bucket.key(), object).seal(0, object, Sealer.SALT, offsetOf(slots));
    return object;
  }

  /** Returns every copy in the bucket, current or not. */
  List<Block<Payload>> fetch(ObjectStore store, Names.Bucket bucket) throws IOException {
    String key = bucket.key();
    byte[] plain = sealer.open(key, Transfers.fetch(store, key, Sealer.OVERHEAD + offsetOf(slots)));
    ByteBuffer headers = ByteBuffer.wrap(plain);
    List<Block<Payload>> blocks = new ArrayList<>();
    for (int slot = 0; slot < slots; slot++) {
      Block<Payload> block =
          new Block<>(headers.getInt(), headers.getLong(), Payload.of(plain, offsetOf(slot)));
      if (block.address() != Address.NONE) {
        blocks.add(block);
      }
    }
    return blocks;
  }
}
