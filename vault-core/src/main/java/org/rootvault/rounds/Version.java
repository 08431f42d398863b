package org.rootvault.rounds;

import java.util.HexFormat;
import org.rootvault.error.IntegrityException;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;

/**
 * Names the objects of one attempt at a round: its intent's number, and a salt that tells it from
 * the attempt of a writer that woke up late and took the same number.
 */
record Version(long number, long salt) {
  /** The version of a bucket that was never written. */
  static final Version NONE = new Version(0, 0);

  boolean exists() {
    return number != 0;
  }

  Encoder encode(Encoder out) {
    return out.i64(number).i64(salt);
  }

  static Version decode(Decoder in) throws IntegrityException {
    return new Version(in.i64(), in.i64());
  }

  @Override
  public String toString() {
    return number + "." + HexFormat.of().toHexDigits(salt);
  }
}
