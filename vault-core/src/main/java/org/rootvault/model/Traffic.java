package org.rootvault.model;

import java.util.Map;

/**
 * The requests made to a store, by the kind of object.
 *
 * @param byKind the counts; a kind with no request may be absent
 */
public record Traffic(Map<Kind, Count> byKind) {
  /** What an object holds. */
  public enum Kind {
    /** Buckets of the tree. */
    BUCKETS,
    /** The stash, as saved in the store. */
    SPILLS,
    /** Intents, commits and checkpoints. */
    LOG,
    /** The configuration and the wrapped keys. */
    KEYS
  }

  /** Requests, retries included, and the bytes of objects that they moved. */
  public record Count(
      long gets, long puts, long lists, long deletes, long bytesDown, long bytesUp) {
    private static final Count NONE = new Count(0, 0, 0, 0, 0, 0);

    /** Adds two counts. */
    public Count plus(Count other) {
      return new Count(
          gets + other.gets,
          puts + other.puts,
          lists + other.lists,
          deletes + other.deletes,
          bytesDown + other.bytesDown,
          bytesUp + other.bytesUp);
    }

    /** All requests. */
    public long requests() {
      return gets + puts + lists + deletes;
    }

    /** Bytes in both directions. */
    public long bytes() {
      return bytesDown + bytesUp;
    }
  }

  /** Copies the map. */
  public Traffic {
    byKind = Map.copyOf(byKind);
  }

  /** The count for one kind. */
  public Count of(Kind kind) {
    return byKind.getOrDefault(kind, Count.NONE);
  }

  /** The sum over all kinds. */
  public Count total() {
    return byKind.values().stream().reduce(Count.NONE, Count::plus);
  }
}
