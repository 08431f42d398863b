package org.rootvault.rounds;

import org.rootvault.error.IntegrityException;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;

/** A record as a point in history: who wrote it, its number and its hash. */
record Mark(Id device, long number, Id hash) {
  static final int BYTES = 2 * Id.BYTES + Long.BYTES;

  void encode(Encoder out) {
    hash.encode(device.encode(out).i64(number));
  }

  static Mark decode(Decoder in) throws IntegrityException {
    return new Mark(Id.decode(in), in.i64(), Id.decode(in));
  }
}
