package org.rootvault.rounds;

import java.util.Map;
import org.rootvault.error.IntegrityException;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;

/** Addresses with their labels. */
record Positions(int[] addresses, long[] labels) {
  static final int BYTES_EACH = Integer.BYTES + Long.BYTES;

  static Positions of(Map<Integer, Long> labels) {
    return new Positions(
        labels.keySet().stream().mapToInt(Integer::intValue).toArray(),
        labels.values().stream().mapToLong(Long::longValue).toArray());
  }

  int size() {
    return addresses.length;
  }

  void encode(Encoder out) {
    out.i32(size());
    for (int i = 0; i < size(); i++) {
      out.i32(addresses[i]).i64(labels[i]);
    }
  }

  static Positions decode(Decoder in) throws IntegrityException {
    int count = in.count(BYTES_EACH);
    Positions positions = new Positions(new int[count], new long[count]);
    for (int i = 0; i < count; i++) {
      positions.addresses[i] = in.i32(Address.NONE, Integer.MAX_VALUE);
      positions.labels[i] = in.i64();
    }
    return positions;
  }
}
