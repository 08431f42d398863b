package org.rootvault.rounds;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.rootvault.oram.Geometry;

/**
 * What a {@link Rewrite} makes of the tree.
 *
 * @param redraw whether the blocks get new labels
 * @param survivors if present, the data blocks that stay, which close up; no other block does
 * @param added the addresses of new blocks, which {@code source} supplies by their place
 */
record RewritePlan(
    Layout layout,
    Geometry geometry,
    boolean redraw,
    @Nullable BitSet survivors,
    int[] added,
    Write.Source source,
    Commit.Standing standing) {
  /** Whether it is a block store's load, which replaces every block. */
  boolean isLoad() {
    return redraw && survivors != null;
  }

  /** Keeps every block and its address. */
  static RewritePlan keeping(Head head, Layout layout, Geometry geometry, boolean redraw) {
    return new RewritePlan(
        layout, geometry, redraw, null, new int[0], none -> new byte[0], Commit.Standing.of(head));
  }
}
