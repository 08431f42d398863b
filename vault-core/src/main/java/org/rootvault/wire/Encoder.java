package org.rootvault.wire;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Appends values to a growing array. */
public final class Encoder {
  private ByteBuffer buffer = ByteBuffer.allocate(64);

  private ByteBuffer room(int bytes) {
    if (buffer.remaining() < bytes) {
      int capacity = Math.max(2 * buffer.capacity(), buffer.position() + bytes);
      buffer = ByteBuffer.allocate(capacity).put(buffer.flip());
    }
    return buffer;
  }

  public Encoder u8(int value) {
    room(1).put((byte) value);
    return this;
  }

  public Encoder flag(boolean value) {
    return u8(value ? 1 : 0);
  }

  public Encoder i32(int value) {
    room(Integer.BYTES).putInt(value);
    return this;
  }

  public Encoder i64(long value) {
    room(Long.BYTES).putLong(value);
    return this;
  }

  public Encoder f64(double value) {
    return i64(Double.doubleToLongBits(value));
  }

  /** Seven bits a byte, lowest first. Never used where an object's size must hide the value. */
  public Encoder varint(long value) {
    long rest = value;
    while ((rest & ~0x7fL) != 0) {
      u8((int) (rest & 0x7f) | 0x80);
      rest >>>= 7;
    }
    return u8((int) rest);
  }

  public Encoder raw(byte[] bytes) {
    room(bytes.length).put(bytes);
    return this;
  }

  /** A 32-bit length, then the bytes. */
  public Encoder bytes(byte[] bytes) {
    return i32(bytes.length).raw(bytes);
  }

  /** A 32-bit count, then the numbers. */
  public Encoder ints(int[] values) {
    i32(values.length);
    for (int value : values) {
      i32(value);
    }
    return this;
  }

  public int size() {
    return buffer.position();
  }

  public byte[] toBytes() {
    return Arrays.copyOf(buffer.array(), size());
  }

  /** Fills up with zeros. Growing past {@code size} instead would show what the padding hides. */
  public byte[] paddedTo(int size) {
    if (size() > size) {
      throw new IllegalStateException(size() + " bytes do not fit a field of " + size);
    }
    return Arrays.copyOf(buffer.array(), size);
  }
}
