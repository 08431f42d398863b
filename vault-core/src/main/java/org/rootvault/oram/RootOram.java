package org.rootvault.oram;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;
import java.util.function.IntUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * The paper's protocol for a batch of accesses: {@link #access} picks the paths and remaps with
 * {@link #updateMapping}; the caller reads the union of the paths; {@link #flush} refills it.
 */
public final class RootOram {
  /** The label of an address that holds no block. It is never drawn. */
  public static final long NO_LABEL = 0;

  /** The paths of a batch, one for each access, and the new label of each address in it. */
  public record Accesses(int[] leaves, Map<Integer, Long> labels) {}

  /** What goes into each bucket of the union, in its order, and what stays in the stash. */
  public record Flush<T>(List<List<Block<T>>> buckets, List<Block<T>> stash) {}

  /** A block looking for a slot, and the bucket that it came from: 0 for the stash. */
  private record Candidate<T>(Block<T> block, int origin) {}

  private final Geometry geometry;
  private final RandomGenerator random;

  public RootOram(Geometry geometry, RandomGenerator random) {
    this.geometry = geometry;
    this.random = random;
  }

  /**
   * Accesses the addresses in turn, then pads to {@code count} accesses. An address named twice
   * shows its old path and then its newly drawn one. Padding, and an address that has no block,
   * show a fresh path that is unrelated to any label.
   */
  public Accesses access(int[] addresses, int count, IntToLongFunction position) {
    int[] leaves = new int[count];
    Map<Integer, Long> labels = new LinkedHashMap<>();
    for (int i = 0; i < addresses.length; i++) {
      Long remapped = labels.get(addresses[i]);
      long label = remapped != null ? remapped : position.applyAsLong(addresses[i]);
      leaves[i] = label == NO_LABEL ? uniformLeaf() : geometry.leaf(label);
      labels.put(addresses[i], label == NO_LABEL ? uniformLabel() : updateMapping(label));
    }
    for (int i = addresses.length; i < count; i++) {
      leaves[i] = uniformLeaf();
    }
    return new Accesses(leaves, labels);
  }

  /**
   * Draws from the paper's distribution D: within the old sub-tree with chance p, else anywhere.
   */
  public long updateMapping(long label) {
    long fresh = uniformLabel();
    if (random.nextDouble() >= geometry.bias()) {
      return fresh;
    }
    long within = -1L >>> geometry.subtreeBits();
    long kept = (label & ~within) | (fresh & within);
    return kept == NO_LABEL ? 1 : kept;
  }

  public long uniformLabel() {
    long label = random.nextLong();
    return label == NO_LABEL ? 1 : label;
  }

  public int uniformLeaf() {
    return geometry.leaf(random.nextLong());
  }

  /** The leaves of {@code count} evictions in reverse-lexicographic order, from a counter. */
  public int[] evictionLeaves(long counter, int count) {
    return IntStream.range(0, count).map(i -> geometry.leaf(Long.reverse(counter + i))).toArray();
  }

  /**
   * Writes blocks as low in the union as they can go, deepest bucket first.
   *
   * <p>A resident has first claim on the bucket that it came from, so it never ends higher than it
   * was: only blocks of {@code stash} can be left over.
   *
   * @param union ascending bucket numbers, from {@link Geometry#union}
   * @param residents for each bucket of the union, the blocks read from it and not accessed
   * @param stash all other blocks; earlier ones are placed first
   * @param twin the address that must not share a bucket with a given one, or -1
   */
  public <T> Flush<T> flush(
      int[] union, List<List<Block<T>>> residents, List<Block<T>> stash, IntUnaryOperator twin) {
    List<List<Candidate<T>>> waiting = new ArrayList<>();
    List<List<Block<T>>> buckets = new ArrayList<>();
    for (int i = 0; i < union.length; i++) {
      waiting.add(new ArrayList<>());
      buckets.add(new ArrayList<>());
    }
    List<Block<T>> left = new ArrayList<>();
    for (int i = 0; i < union.length; i++) {
      for (Block<T> block : residents.get(i)) {
        waiting.get(deepest(union, block)).add(new Candidate<>(block, union[i]));
      }
    }
    for (Block<T> block : stash) {
      int index = deepest(union, block);
      if (index < 0) {
        left.add(block);
      } else {
        waiting.get(index).add(new Candidate<>(block, 0));
      }
    }
    for (int i = union.length - 1; i >= 0; i--) {
      List<Block<T>> bucket = buckets.get(i);
      int parent = Arrays.binarySearch(union, union[i] >>> 1);
      // Origins lie on the path up from here, so the highest is this bucket and the lowest the
      // stash.
      waiting.get(i).sort(Comparator.comparingInt(candidate -> -candidate.origin()));
      for (Candidate<T> candidate : waiting.get(i)) {
        Block<T> block = candidate.block();
        if (bucket.size() < geometry.bucketSize()
            && !holds(bucket, twin.applyAsInt(block.address()))) {
          bucket.add(block);
        } else if (parent >= 0) {
          waiting.get(parent).add(candidate);
        } else {
          left.add(block);
        }
      }
    }
    return new Flush<>(buckets, left);
  }

  /** The index of the deepest bucket of the union that is on the block's path, or -1. */
  private int deepest(int[] union, Block<?> block) {
    int bucket = geometry.leaves() + geometry.leaf(block.label());
    for (; bucket >= geometry.firstBucket(); bucket >>>= 1) {
      int index = Arrays.binarySearch(union, bucket);
      if (index >= 0) {
        return index;
      }
    }
    return -1;
  }

  private static <T> boolean holds(List<Block<T>> bucket, int address) {
    return address >= 0 && bucket.stream().anyMatch(block -> block.address() == address);
  }
}
