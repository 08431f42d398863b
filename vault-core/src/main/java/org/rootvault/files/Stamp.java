package org.rootvault.files;

import java.time.Instant;
import org.rootvault.error.IntegrityException;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;

/** A change of the catalog: its number, and the time by its device's clock, which may be wrong. */
record Stamp(long change, Instant time) {
  static final Stamp NONE = new Stamp(0, Instant.EPOCH);

  Encoder encode(Encoder out) {
    return encodeTime(time, out.varint(change));
  }

  static Stamp decode(Decoder in) throws IntegrityException {
    return new Stamp(in.varint(), decodeTime(in));
  }

  static Encoder encodeTime(Instant time, Encoder out) {
    return out.varint(time.getEpochSecond()).varint(time.getNano());
  }

  static Instant decodeTime(Decoder in) throws IntegrityException {
    long second = in.varint();
    in.require(second >= Instant.MIN.getEpochSecond() && second <= Instant.MAX.getEpochSecond());
    return Instant.ofEpochSecond(second, in.varint(999_999_999));
  }
}
