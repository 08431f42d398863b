package org.rootvault.rounds;

import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.rootvault.error.IntegrityException;
import org.rootvault.oram.Geometry;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;

/**
 * Makes a round count.
 *
 * @param leaves the paths whose buckets now have this version
 * @param lost buckets that a repair gave up
 * @param moves the new labels
 * @param kept a bit for each slot of the retained spills, oldest first: is it still in the stash?
 * @param retired how many of the oldest spills go
 * @param overflowed whether the stash passed its cap
 * @param paddedSize see {@link #sizeFor}
 */
record Commit(
    Version version,
    Geometry geometry,
    int[] leaves,
    int[] lost,
    Positions moves,
    BitSet kept,
    int retired,
    @Nullable Spill spill,
    boolean overflowed,
    Standing standing,
    @Nullable Reform reform,
    int paddedSize)
    implements Body {

  /**
   * The part of a commit that the operation decides, and not the round.
   *
   * @param extents how many addresses each region has
   * @param root what the layer above needs to find its catalog
   * @param continues whether the device keeps the turn for another round
   * @param noteOffset where {@code note} belongs in the operation's whole note
   * @param evictions the append lane's counter
   * @param accesses path accesses so far
   */
  record Standing(
      int[] extents,
      byte[] root,
      boolean continues,
      int noteOffset,
      byte[] note,
      long evictions,
      long accesses,
      @Nullable Bookmark bookmark) {
    static final int MAX_ROOT = 128;

    /** Changes nothing, and ends the turn. */
    static Standing of(Head head) {
      return new Standing(
          head.extents, head.root, false, 0, new byte[0], head.evictions, head.accesses, null);
    }

    Standing withBookmark(@Nullable Bookmark mark) {
      return new Standing(extents, root, continues, noteOffset, note, evictions, accesses, mark);
    }

    Standing holding(int[] newExtents, byte[] newRoot) {
      return new Standing(
          newExtents, newRoot, continues, noteOffset, note, evictions, accesses, bookmark);
    }

    Standing continuing(boolean keepsTurn) {
      return new Standing(
          extents, root, keepsTurn, noteOffset, note, evictions, accesses, bookmark);
    }

    Standing withNote(int offset, byte[] share) {
      return new Standing(extents, root, continues, offset, share, evictions, accesses, bookmark);
    }

    Standing plus(int moreEvictions, int moreAccesses) {
      return new Standing(
          extents,
          root,
          continues,
          noteOffset,
          note,
          evictions + moreEvictions,
          accesses + moreAccesses,
          bookmark);
    }
  }

  /** Room for every field at its largest, given counts that the provider knows anyway. */
  static int sizeFor(int paths, int moves, int spillSlots, int keptBits, int otherBytes) {
    int fixed = 256 + Standing.MAX_ROOT;
    return fixed
        + Integer.BYTES * paths
        + Positions.BYTES_EACH * (moves + spillSlots)
        + keptBits / 8
        + otherBytes;
  }

  @Override
  public void encode(Encoder out) {
    Layout.encode(geometry, version.encode(out.u8(3)));
    moves.encode(out.ints(leaves).ints(lost));
    out.bytes(kept.toByteArray()).i32(retired).flag(spill != null);
    if (spill != null) {
      spill.encode(out);
    }
    out.flag(overflowed).ints(standing.extents).bytes(standing.root).flag(standing.continues);
    out.i32(standing.noteOffset)
        .bytes(standing.note)
        .i64(standing.evictions)
        .i64(standing.accesses);
    out.flag(standing.bookmark != null);
    if (standing.bookmark != null) {
      standing.bookmark.encode(out);
    }
    out.flag(reform != null);
    if (reform != null) {
      reform.encode(out);
    }
  }

  static Commit decode(Decoder in) throws IntegrityException {
    int size = in.remaining() + 1;
    Commit commit =
        new Commit(
            Version.decode(in),
            Layout.decodeGeometry(in),
            in.ints(),
            in.ints(),
            Positions.decode(in),
            BitSet.valueOf(in.bytes()),
            in.i32(0, Integer.MAX_VALUE),
            in.flag() ? Spill.decode(in) : null,
            in.flag(),
            new Standing(
                in.ints(),
                in.bytes(),
                in.flag(),
                in.i32(),
                in.bytes(),
                in.i64(),
                in.i64(),
                in.flag() ? Bookmark.decode(in) : null),
            in.flag() ? Reform.decode(in) : null,
            size);
    Geometry geometry = commit.geometry;
    in.require(
        Address.areExtents(commit.standing.extents)
            && commit.standing.root.length <= Standing.MAX_ROOT);
    in.require(geometry.hasLeaves(commit.leaves));
    in.require(
        Arrays.stream(commit.lost)
            .allMatch(bucket -> bucket >= geometry.firstBucket() && bucket < geometry.endBucket()));
    in.require(Arrays.stream(commit.moves.addresses()).allMatch(address -> address >= 0));
    return commit;
  }
}
