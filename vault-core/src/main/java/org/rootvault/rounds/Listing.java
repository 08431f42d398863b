package org.rootvault.rounds;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.rootvault.store.ObjectStore;
import org.rootvault.transport.Transfers;

/** The keys of the log's records from some number on, as one listing showed them. */
record Listing(NavigableMap<Long, List<String>> keys) {
  private static final int MOST = 1_000_000;

  static Listing of(ObjectStore store, long from) throws IOException {
    NavigableMap<Long, List<String>> keys = new TreeMap<>();
    String after = from == 0 ? "" : Names.record(from - 1) + "z";
    Transfers.list(
        store,
        Names.RECORDS,
        after,
        MOST,
        page -> {
          for (String key : page) {
            long number = Names.recordNumber(key);
            if (number >= from) {
              keys.computeIfAbsent(number, n -> new ArrayList<>()).add(key);
            }
          }
        });
    return new Listing(keys);
  }

  /** The highest number, or -1. Only lower numbers are ever cleaned up, so this record is live. */
  long top() {
    return keys.isEmpty() ? -1 : keys.lastKey();
  }

  List<String> mirrorsOf(long number) {
    return keys.getOrDefault(number, List.of()).stream()
        .filter(key -> !key.equals(Names.record(number)))
        .toList();
  }

  /** Whether the log ends with this record, and no other claims its number. */
  boolean endsWith(Mark mark) {
    String mirror = Names.mirror(mark.number(), mark.hash());
    return top() == mark.number() && mirrorsOf(mark.number()).stream().allMatch(mirror::equals);
  }
}
