package org.rootvault.home;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.WriteBuffer;
import org.h2.mvstore.type.BasicDataType;
import org.rootvault.crypto.Sealer;
import org.rootvault.error.IntegrityException;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;

/**
 * Has MVStore seal all keys, and all values, of a page as one message. Its own encryption does not
 * authenticate, and a flipped bit in a position map would make a round drop a live block.
 */
final class SealedPages extends BasicDataType<byte[]> {
  private final Sealer sealer;
  private final String name;

  SealedPages(Sealer sealer, String name) {
    this.sealer = sealer;
    this.name = name;
  }

  @Override
  public int compare(byte[] a, byte[] b) {
    return Arrays.compareUnsigned(a, b);
  }

  @Override
  public int getMemory(byte[] value) {
    return 24 + value.length;
  }

  @Override
  public boolean isMemoryEstimationAllowed() {
    return false;
  }

  @Override
  public byte[][] createStorage(int size) {
    return new byte[size][];
  }

  @Override
  public void write(WriteBuffer buffer, Object storage, int count) {
    Encoder out = new Encoder();
    for (int i = 0; i < count; i++) {
      byte[] item = ((byte[][]) storage)[i];
      out.varint(item.length).raw(item);
    }
    byte[] sealed = sealer.seal(name, out.toBytes());
    buffer.putVarInt(sealed.length).put(sealed);
  }

  @Override
  public void write(WriteBuffer buffer, byte[] item) {
    write(buffer, new byte[][] {item}, 1);
  }

  @Override
  public void read(ByteBuffer buffer, Object storage, int count) {
    int length = DataUtils.readVarInt(buffer);
    if (length < 0 || length > buffer.remaining()) {
      throw new LocalDamageException(name, null);
    }
    byte[] sealed = new byte[length];
    buffer.get(sealed);
    try {
      Decoder in = new Decoder(sealer.open(name, sealed), name);
      for (int i = 0; i < count; i++) {
        ((byte[][]) storage)[i] = in.raw(in.varint(Integer.MAX_VALUE));
      }
      in.require(in.remaining() == 0);
    } catch (IntegrityException e) {
      throw new LocalDamageException(name, e);
    }
  }

  @Override
  public byte[] read(ByteBuffer buffer) {
    byte[][] one = createStorage(1);
    read(buffer, one, 1);
    return one[0];
  }
}
