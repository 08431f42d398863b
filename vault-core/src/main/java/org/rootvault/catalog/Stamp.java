package org.rootvault.catalog;

import java.time.Instant;
import org.rootvault.error.IntegrityException;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;

/**
 * When something happened to the catalog.
 *
 * @param order counts changes, and within one the transactions that share it
 * @param time by the device's clock, which may be wrong
 */
public record Stamp(long order, Instant time) {
  static final Stamp NONE = new Stamp(0, Instant.EPOCH);

  /** The most transactions in one change. */
  public static final int SHARES = 1024;

  public static Stamp of(long change, Instant time) {
    return new Stamp(change * SHARES, time);
  }

  /** The number of its change. */
  public long change() {
    return order / SHARES;
  }

  Stamp next() {
    return new Stamp(order + 1, time);
  }

  Encoder encode(Encoder out) {
    return encodeTime(time, out.varint(order));
  }

  static Stamp decode(Decoder in) throws IntegrityException {
    return new Stamp(in.varint(), decodeTime(in));
  }

  public static Encoder encodeTime(Instant time, Encoder out) {
    return out.varint(time.getEpochSecond()).varint(time.getNano());
  }

  public static Instant decodeTime(Decoder in) throws IntegrityException {
    long second = in.varint();
    in.require(second >= Instant.MIN.getEpochSecond() && second <= Instant.MAX.getEpochSecond());
    return Instant.ofEpochSecond(second, in.varint(999_999_999));
  }
}
