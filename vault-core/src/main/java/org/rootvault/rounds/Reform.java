package org.rootvault.rounds;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.rootvault.error.IntegrityException;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;

/**
 * What a commit changes beyond a round's paths.
 *
 * @param seed present if every bucket was rewritten; gives the labels of the blocks that have none
 * @param redrawn whether that is all of them
 * @param survivors if present, the data blocks that stay, which close up; no other block does
 */
record Reform(Layout layout, @Nullable Id seed, boolean redrawn, @Nullable BitSet survivors) {
  void encode(Encoder out) {
    layout.encode(out);
    out.flag(seed != null);
    if (seed != null) {
      seed.encode(out).flag(redrawn).flag(survivors != null);
      if (survivors != null) {
        out.bytes(survivors.toByteArray());
      }
    }
  }

  static Reform decode(Decoder in) throws IntegrityException {
    Layout layout = Layout.decode(in);
    return in.flag()
        ? new Reform(
            layout, Id.decode(in), in.flag(), in.flag() ? BitSet.valueOf(in.bytes()) : null)
        : new Reform(layout, null, false, null);
  }
}
