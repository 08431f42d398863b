package org.rootvault.rounds;

import org.rootvault.error.IntegrityException;
import org.rootvault.model.VaultSettings;
import org.rootvault.oram.Family;
import org.rootvault.oram.Geometry;
import org.rootvault.oram.Padding;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;

/**
 * What is fixed for a vault's life, and the rules by which its geometry grows.
 *
 * @param maxSubtreeBits k stops growing here
 */
public record Layout(
    int blockSize, Family family, int maxSubtreeBits, boolean strict, boolean singleDevice) {
  static final int MAX_DEPTH = 25;

  private static final int MIN_BLOCK = 256;
  private static final int MAX_BLOCK = 1 << 20;
  private static final int MAX_SUBTREE_BITS = 14;
  private static final double MAX_EPSILON = 20;

  /** L - k is never less: the stash was simulated for paths of three buckets and more. */
  private static final int LEAST_HEIGHT = 2;

  /** Checks the settings. */
  public static Layout of(VaultSettings settings) {
    int blockSize = settings.blockSize();
    if (blockSize < MIN_BLOCK || blockSize > MAX_BLOCK || Integer.bitCount(blockSize) != 1) {
      throw new IllegalArgumentException(
          "block size " + blockSize + " is not a power of two from 256 bytes to 1 MiB");
    }
    if (!(settings.epsilon() >= 0 && settings.epsilon() <= MAX_EPSILON)) {
      throw new IllegalArgumentException("epsilon " + settings.epsilon() + " is not from 0 to 20");
    }
    Family family = Family.of(settings.bucketSize());
    int bits = settings.subtreeBits().orElse(0);
    if (bits < 0 || bits > MAX_SUBTREE_BITS) {
      throw new IllegalArgumentException(
          "subtree bits " + bits + " is not from 0 to " + MAX_SUBTREE_BITS);
    }
    long needed = (long) family.stashCap(bits) * blockSize;
    if (needed > settings.clientStorage()) {
      throw new IllegalArgumentException(
          "client storage of "
              + settings.clientStorage()
              + " bytes is too little for "
              + bits
              + " subtree bits, whose stash needs "
              + needed
              + "; raise it, or lower the block size or the subtree bits");
    }
    while (settings.subtreeBits().isEmpty()
        && bits < MAX_SUBTREE_BITS
        && (long) family.stashCap(bits + 1) * blockSize <= settings.clientStorage()) {
      bits++;
    }
    long most = family.capacity(MAX_DEPTH) * blockSize;
    if (settings.capacity() < 0 || settings.capacity() > most) {
      throw new IllegalArgumentException(
          "capacity "
              + settings.capacity()
              + " is not from 0 to "
              + most
              + " bytes; larger blocks allow more");
    }
    return new Layout(blockSize, family, bits, settings.strict(), settings.singleDevice());
  }

  Geometry firstGeometry(VaultSettings settings) {
    long blocks = (settings.capacity() + blockSize - 1) / blockSize;
    int depth = family.depthFor(blocks, settings.subtreeBits().orElse(0) + LEAST_HEIGHT);
    return new Geometry(depth, subtreeBitsFor(depth), settings.bucketSize(), settings.epsilon());
  }

  int subtreeBitsFor(int depth) {
    return Math.min(depth - LEAST_HEIGHT, maxSubtreeBits);
  }

  int stashCap(Geometry geometry) {
    return family.stashCap(geometry.subtreeBits());
  }

  int pad(int accesses) {
    return strict ? Padding.powerOfTwo(accesses) : Padding.padme(accesses);
  }

  /** How much of a catalog change a commit carries for each access. */
  int noteBytesPerAccess() {
    return Math.max(128, blockSize / 32);
  }

  void encode(Encoder out) {
    out.i32(blockSize)
        .u8(family == Family.COMPACT ? 4 : 5)
        .i32(maxSubtreeBits)
        .flag(strict)
        .flag(singleDevice);
  }

  static Layout decode(Decoder in) throws IntegrityException {
    int blockSize = in.i32(MIN_BLOCK, MAX_BLOCK);
    int bucketSize = in.u8();
    in.require(bucketSize == 4 || bucketSize == 5);
    return new Layout(
        blockSize, Family.of(bucketSize), in.i32(0, MAX_SUBTREE_BITS), in.flag(), in.flag());
  }

  static void encode(Geometry geometry, Encoder out) {
    out.i32(geometry.depth()).i32(geometry.subtreeBits()).i32(geometry.bucketSize());
    out.i64(Double.doubleToLongBits(geometry.epsilon()));
  }

  static Geometry decodeGeometry(Decoder in) throws IntegrityException {
    int depth = in.i32(0, MAX_DEPTH);
    int bits = in.i32(0, Math.min(depth, MAX_SUBTREE_BITS));
    int bucketSize = in.i32(4, 5);
    double epsilon = Double.longBitsToDouble(in.i64());
    in.require(epsilon >= 0 && epsilon <= MAX_EPSILON);
    return new Geometry(depth, bits, bucketSize, epsilon);
  }
}
