package org.rootvault.rounds;

import org.rootvault.crypto.KeyedHash;
import org.rootvault.crypto.Sealer;
import org.rootvault.error.IntegrityException;
import org.rootvault.error.NewerFormatException;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;

/**
 * A record of the log, which hashes the one before it.
 *
 * @param size the length of the sealed record
 */
record Link(Mark mark, Id previous, Base base, Body body, int size) {
  static final int MAX_BYTES = 16 << 20;

  static byte[] seal(Sealer sealer, long number, Id device, Id previous, Base base, Body body) {
    Encoder out = previous.encode(device.encode(new Encoder()));
    base.encode(out);
    int size = out.size() + body.paddedSize();
    if (size + Sealer.OVERHEAD > MAX_BYTES) {
      throw new IllegalStateException("no device could read a record of " + size + " bytes");
    }
    body.encode(out);
    return sealer.seal(Names.record(number), out.paddedTo(size));
  }

  static Link open(Sealer sealer, long number, byte[] sealed)
      throws IntegrityException, NewerFormatException {
    String name = Names.record(number);
    return decode(new Decoder(sealer.open(name, sealed), name), number, sealed);
  }

  static Link decode(Decoder in, long number, byte[] sealed)
      throws IntegrityException, NewerFormatException {
    Mark mark = new Mark(Id.decode(in), number, Id.of(KeyedHash.unkeyed(sealed)));
    return new Link(mark, Id.decode(in), Base.decode(in), Body.decode(in), sealed.length);
  }

  long number() {
    return mark.number();
  }

  String mirror() {
    return Names.mirror(mark.number(), mark.hash());
  }
}
