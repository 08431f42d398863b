package org.rootvault.model;

import java.util.OptionalInt;
import java.util.function.Consumer;

/** How a vault is created. Immutable; the values are checked together, on creation. */
public final class VaultSettings {
  private int blockSize = 64 * 1024;
  private int bucketSize = 4;
  private long clientStorage = 256L << 20;
  private OptionalInt subtreeBits = OptionalInt.empty();
  private long capacity;
  private double epsilon;
  private double privacyBudget = Double.POSITIVE_INFINITY;
  private boolean strict;
  private boolean singleDevice;

  private VaultSettings() {}

  /** Blocks of 64 KiB, four to a bucket, 256 MiB of client storage, and epsilon 0. */
  public static VaultSettings defaults() {
    return new VaultSettings();
  }

  private VaultSettings with(Consumer<VaultSettings> change) {
    VaultSettings copy = new VaultSettings();
    copy.blockSize = blockSize;
    copy.bucketSize = bucketSize;
    copy.clientStorage = clientStorage;
    copy.subtreeBits = subtreeBits;
    copy.capacity = capacity;
    copy.epsilon = epsilon;
    copy.privacyBudget = privacyBudget;
    copy.strict = strict;
    copy.singleDevice = singleDevice;
    change.accept(copy);
    return copy;
  }

  /** Sets the block size: a power of two from 256 bytes to 1 MiB. */
  public VaultSettings withBlockSize(int bytes) {
    return with(copy -> copy.blockSize = bytes);
  }

  /** Sets Z: 4 stores about 2x with a simulated stash bound, 5 stores 10x with a proved one. */
  public VaultSettings withBucketSize(int blocks) {
    return with(copy -> copy.bucketSize = blocks);
  }

  /** Limits the stash, and so k. More of it means less traffic in a large vault. */
  public VaultSettings withClientStorage(long bytes) {
    return with(copy -> copy.clientStorage = bytes);
  }

  /** Fixes k, which otherwise grows with the tree. 0 is Path ORAM. */
  public VaultSettings withSubtreeBits(int bits) {
    return with(copy -> copy.subtreeBits = OptionalInt.of(bits));
  }

  /** Sizes the tree for so many bytes from the start, which hides its growth up to there. */
  public VaultSettings withCapacity(long bytes) {
    return with(copy -> copy.capacity = bytes);
  }

  /** Sets the privacy loss of one access. A file of n blocks loses n times as much. */
  public VaultSettings withEpsilon(double epsilon) {
    return with(copy -> copy.epsilon = epsilon);
  }

  /**
   * Limits the sum of the epsilons of all accesses; infinite by default. Before an operation would
   * pass it, the whole tree is rewritten under uniform labels, and the vault goes on at epsilon 0.
   */
  public VaultSettings withPrivacyBudget(double epsilon) {
    return with(copy -> copy.privacyBudget = epsilon);
  }

  /** Turns off lanes, deduplication and compression, and pads operations to a power of two. */
  public VaultSettings withStrict(boolean strict) {
    return with(copy -> copy.strict = strict);
  }

  /** Allows a store without create-if-absent. Only one device may then use the vault at a time. */
  public VaultSettings withSingleDevice(boolean singleDevice) {
    return with(copy -> copy.singleDevice = singleDevice);
  }

  /** See {@link #withBlockSize}. */
  public int blockSize() {
    return blockSize;
  }

  /** See {@link #withBucketSize}. */
  public int bucketSize() {
    return bucketSize;
  }

  /** See {@link #withClientStorage}. */
  public long clientStorage() {
    return clientStorage;
  }

  /** See {@link #withSubtreeBits}. */
  public OptionalInt subtreeBits() {
    return subtreeBits;
  }

  /** See {@link #withCapacity}. */
  public long capacity() {
    return capacity;
  }

  /** See {@link #withEpsilon}. */
  public double epsilon() {
    return epsilon;
  }

  /** See {@link #withPrivacyBudget}. */
  public double privacyBudget() {
    return privacyBudget;
  }

  /** See {@link #withStrict}. */
  public boolean strict() {
    return strict;
  }

  /** See {@link #withSingleDevice}. */
  public boolean singleDevice() {
    return singleDevice;
  }
}
