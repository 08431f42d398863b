package org.rootvault.rounds;

import org.rootvault.error.IntegrityException;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;

/**
 * How far a bulk write has come. It holds only until a commit of anything else.
 *
 * @param write the id of the write
 * @param seed what a sweep's labels are derived from
 * @param cursor a sweep's next leaf, or how many accesses an append has done
 * @param overflow the blocks, by their place in the write, that a sweep has passed but not placed
 */
record Bookmark(Id write, boolean sweep, Id seed, int cursor, int[] overflow) {
  void encode(Encoder out) {
    seed.encode(write.encode(out).flag(sweep)).i32(cursor).ints(overflow);
  }

  static Bookmark decode(Decoder in) throws IntegrityException {
    return new Bookmark(Id.decode(in), in.flag(), Id.decode(in), in.i32(), in.ints());
  }
}
