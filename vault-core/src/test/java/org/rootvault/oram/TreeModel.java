package org.rootvault.oram;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** The engine over a tree in memory, with labels but no content. */
final class TreeModel {
  private final Random random;
  private final IntUnaryOperator twin;
  private final Map<Integer, List<Block<Integer>>> tree = new HashMap<>();
  private final Map<Integer, Long> positions = new HashMap<>();
  private List<Block<Integer>> stash = new ArrayList<>();
  private Geometry geometry;
  private long evictions;

  TreeModel(Geometry geometry, Random random, IntUnaryOperator twin) {
    this.geometry = geometry;
    this.random = random;
    this.twin = twin;
  }

  Geometry geometry() {
    return geometry;
  }

  int blocks() {
    return positions.size();
  }

  private RootOram oram() {
    return new RootOram(geometry, random);
  }

  /** Each of these methods is one round, and returns the size of the stash after it. */
  int access(int[] addresses) {
    RootOram.Accesses accesses = oram().access(addresses, addresses.length, positions::get);
    return round(accesses.leaves(), accesses.labels());
  }

  int insert(int blocks, int paths) {
    return write(
        IntStream.range(blocks(), blocks() + blocks).toArray(),
        IntStream.generate(oram()::uniformLeaf).limit(paths).toArray());
  }

  int append(int[] addresses) {
    int[] leaves = oram().evictionLeaves(evictions, (addresses.length + 2) / 3);
    evictions += leaves.length;
    return write(addresses, leaves);
  }

  int resize(int depth, int k) {
    for (int bucket = geometry.firstBucket(); bucket < 1 << k; bucket++) {
      stash.addAll(tree.getOrDefault(bucket, List.of()));
      tree.remove(bucket);
    }
    geometry = geometry.resized(depth, k);
    return round(new int[0], Map.of());
  }

  private int write(int[] addresses, int[] leaves) {
    Map<Integer, Long> labels = new LinkedHashMap<>();
    Arrays.stream(addresses).forEach(address -> labels.put(address, oram().uniformLabel()));
    return round(leaves, labels);
  }

  private int round(int[] leaves, Map<Integer, Long> moved) {
    positions.putAll(moved);
    int[] union = geometry.union(leaves);
    List<List<Block<Integer>>> residents =
        Arrays.stream(union)
            .mapToObj(bucket -> current(tree.getOrDefault(bucket, List.of())))
            .toList();
    List<Block<Integer>> waiting = new ArrayList<>(current(stash));
    int before = waiting.size();
    moved.forEach((address, label) -> waiting.add(new Block<>(address, label, address)));
    RootOram.Flush<Integer> flush = oram().flush(union, residents, waiting, twin);
    for (int i = 0; i < union.length; i++) {
      tree.put(union[i], flush.buckets().get(i));
    }
    stash = flush.stash();
    if (stash.size() > before + moved.size()) {
      throw new AssertionError("a block that was not accessed has entered the stash");
    }
    return stash.size();
  }

  private List<Block<Integer>> current(List<Block<Integer>> copies) {
    return copies.stream().filter(copy -> positions.get(copy.address()) == copy.label()).toList();
  }

  void assertInvariants(int blocks) {
    List<Block<Integer>> all = new ArrayList<>(stash);
    tree.forEach(
        (bucket, content) -> {
          assertThat(content.size()).isLessThanOrEqualTo(geometry.bucketSize());
          for (Block<Integer> block : content) {
            assertThat(geometry.union(new int[] {geometry.leaf(block.label())})).contains(bucket);
            assertThat(content)
                .noneMatch(other -> other.address() == twin.applyAsInt(block.address()));
          }
          all.addAll(content);
        });
    assertThat(all.stream().mapToInt(Block::address).sorted().toArray())
        .isEqualTo(IntStream.range(0, blocks).toArray());
    assertThat(current(all)).hasSize(blocks);
  }
}
