package org.rootvault.wire;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.rootvault.error.IntegrityException;

/** A 128-bit name: random, or the start of a hash. */
public record Id(long high, long low) implements Comparable<Id> {
  public static final int BYTES = 16;
  public static final Id ZERO = new Id(0, 0);

  public static Id random(RandomGenerator random) {
    return new Id(random.nextLong(), random.nextLong());
  }

  /** Takes the first 16 bytes. */
  public static Id of(byte[] bytes) {
    ByteBuffer buffer = ByteBuffer.wrap(bytes);
    return new Id(buffer.getLong(), buffer.getLong());
  }

  public static Id decode(Decoder in) throws IntegrityException {
    return new Id(in.i64(), in.i64());
  }

  public Encoder encode(Encoder out) {
    return out.i64(high).i64(low);
  }

  public byte[] toBytes() {
    return ByteBuffer.allocate(BYTES).putLong(high).putLong(low).array();
  }

  /** Orders as the bytes do. */
  @Override
  public int compareTo(Id other) {
    return high != other.high
        ? Long.compareUnsigned(high, other.high)
        : Long.compareUnsigned(low, other.low);
  }

  // A record's own equals and hashCode are slow until fully compiled, and millions of ids are keys.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Id id && high == id.high && low == id.low;
  }

  @Override
  public int hashCode() {
    return Long.hashCode(low);
  }

  @Override
  public String toString() {
    return HexFormat.of().formatHex(toBytes());
  }
}
