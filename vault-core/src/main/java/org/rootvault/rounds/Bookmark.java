package org.rootvault.rounds;

import java.util.List;
import org.rootvault.error.IntegrityException;
import org.rootvault.model.Lane;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;

/**
 * How far a write of several commits has come. It holds until a commit that does not repeat it.
 *
 * @param write the id of the write
 * @param lane the path lane only under cover
 * @param seed what a sweep's labels are derived from; under cover, the nanoseconds between its
 *     writer's rounds
 * @param cursor a sweep's next leaf, or else how many accesses are done
 * @param overflow the blocks, by their place in the write, that a sweep has passed but not placed
 */
record Bookmark(Id write, Lane lane, Id seed, int cursor, int[] overflow) {
  private static final List<Lane> LANES = List.of(Lane.APPEND, Lane.SWEEP, Lane.PATH);

  void encode(Encoder out) {
    seed.encode(write.encode(out).u8(LANES.indexOf(lane))).i32(cursor).ints(overflow);
  }

  static Bookmark decode(Decoder in) throws IntegrityException {
    return new Bookmark(Id.decode(in), in.oneOf(LANES), Id.decode(in), in.i32(), in.ints());
  }
}
