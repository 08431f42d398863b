package org.rootvault.rounds;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.rootvault.error.NewerFormatException;
import org.rootvault.error.RollbackException;
import org.rootvault.store.StoreException;
import org.rootvault.transport.Transfers;

/**
 * Deletes what dead writers left behind: objects numbered at or below a confirmed commit and unused
 * by it. Such an object can never be used again, so this needs no turn and may be any time late.
 */
final class Collector {
  /** A whole old tree may be garbage, and what is deleted early stays deleted if the rest fails. */
  private static final int AT_ONCE = 50_000;

  private final Wiring wiring;
  private final Replica replica;

  Collector(Device device) {
    this.wiring = device.wiring();
    this.replica = device.replica();
  }

  void collect() throws IOException {
    collect(replica.head().committed);
  }

  /**
   * Clears up after an attempt that has failed before it tried its commit. Its confirmed intent has
   * fenced all earlier ones, so what they left goes too: in a full store, no commit may have room
   * until it has.
   */
  void discard(Version attempt, IOException failure) {
    if (canClearUpAfter(failure)) {
      try {
        collect(attempt.number());
      } catch (IOException e) {
        failure.addSuppressed(e);
      }
    }
  }

  static boolean canClearUpAfter(IOException failure) {
    return !(failure instanceof StoreException e && e.kind() == StoreException.Kind.TRANSIENT)
        && !(failure instanceof RollbackException)
        && !(failure instanceof NewerFormatException)
        && !Thread.currentThread().isInterrupted();
  }

  private void collect(long upTo) throws IOException {
    Head head = replica.head();
    Set<Version> spills = head.spills.stream().map(Spill::version).collect(Collectors.toSet());
    delete(
        Names.TREE,
        key -> {
          Names.Bucket bucket = Names.parseBucket(key);
          return bucket != null
              && bucket.version().number() <= upTo
              && !replica.version(bucket.number()).equals(bucket.version());
        });
    delete(
        "log/",
        key -> {
          Version part = Names.parsePart(key);
          if (part == null) {
            long number = Names.recordNumber(key);
            return number >= 0 && number < head.base.floor();
          }
          boolean used =
              key.startsWith(Names.SPILLS)
                  ? spills.contains(part)
                  : part.equals(head.base.checkpoint());
          return part.number() <= upTo && !used;
        });
  }

  private void delete(String prefix, Predicate<String> isGarbage) throws IOException {
    long most = 4L * replica.head().geometry.endBucket() + 2_000_000;
    List<String> garbage = new ArrayList<>();
    Transfers.list(
        wiring.uncached(),
        prefix,
        "",
        most,
        page -> {
          page.stream().filter(isGarbage).forEach(garbage::add);
          if (garbage.size() >= AT_ONCE) {
            Transfers.delete(wiring.store(), garbage, wiring.network());
            garbage.clear();
          }
        });
    Transfers.delete(wiring.store(), garbage, wiring.network());
  }
}
