package org.rootvault.wire;

import java.nio.ByteBuffer;
import java.util.List;
import org.rootvault.error.IntegrityException;

/** Reads what {@link Encoder} wrote. No length is believed until the bytes are seen to be there. */
public final class Decoder {
  private final ByteBuffer buffer;
  private final String what;

  /** Reads {@code bytes}, which error messages call {@code what}. */
  public Decoder(byte[] bytes, String what) {
    this.buffer = ByteBuffer.wrap(bytes);
    this.what = what;
  }

  /** Rejects the input unless the condition holds. */
  public void require(boolean condition) throws IntegrityException {
    if (!condition) {
      throw malformed();
    }
  }

  public IntegrityException malformed() {
    return new IntegrityException(what + " is malformed");
  }

  private ByteBuffer next(int bytes) throws IntegrityException {
    require(bytes >= 0 && bytes <= buffer.remaining());
    return buffer;
  }

  public int u8() throws IntegrityException {
    return next(1).get() & 0xff;
  }

  public boolean flag() throws IntegrityException {
    return u8() != 0;
  }

  /** A byte that is an index into {@code choices}. */
  public <T> T oneOf(List<T> choices) throws IntegrityException {
    int index = u8();
    require(index < choices.size());
    return choices.get(index);
  }

  public int i32() throws IntegrityException {
    return next(Integer.BYTES).getInt();
  }

  public int i32(int min, int max) throws IntegrityException {
    int value = i32();
    require(value >= min && value <= max);
    return value;
  }

  public long i64() throws IntegrityException {
    return next(Long.BYTES).getLong();
  }

  public double f64() throws IntegrityException {
    return Double.longBitsToDouble(i64());
  }

  public long varint() throws IntegrityException {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int part = u8();
      value |= (long) (part & 0x7f) << shift;
      if (part < 0x80) {
        return value;
      }
    }
    throw malformed();
  }

  public int varint(int max) throws IntegrityException {
    long value = varint();
    require(value >= 0 && value <= max);
    return (int) value;
  }

  /** A 32-bit count of items that take at least {@code itemBytes} each. */
  public int count(int itemBytes) throws IntegrityException {
    int count = i32();
    require(count >= 0 && count <= buffer.remaining() / itemBytes);
    return count;
  }

  public byte[] raw(int length) throws IntegrityException {
    ByteBuffer source = next(length);
    byte[] bytes = new byte[length];
    source.get(bytes);
    return bytes;
  }

  public byte[] bytes() throws IntegrityException {
    return raw(i32());
  }

  public int[] ints() throws IntegrityException {
    int[] values = new int[count(Integer.BYTES)];
    for (int i = 0; i < values.length; i++) {
      values[i] = i32();
    }
    return values;
  }

  public int remaining() {
    return buffer.remaining();
  }
}
