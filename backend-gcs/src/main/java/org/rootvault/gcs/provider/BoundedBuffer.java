package org.rootvault.gcs.provider;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;

/** Collects a download, and breaks it off rather than grow past a limit. */
final class BoundedBuffer extends OutputStream {
  private final int limit;
  private byte[] buffer = new byte[0];
  private int size;
  private boolean overflowed;

  BoundedBuffer(int limit) {
    this.limit = limit;
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    if (length > limit - size) {
      overflowed = true;
      throw new IOException("more than " + limit + " bytes");
    }
    if (length > buffer.length - size) {
      buffer =
          Arrays.copyOf(buffer, (int) Math.min(limit, Math.max(2L * size, (long) size + length)));
    }
    System.arraycopy(bytes, offset, buffer, size, length);
    size += length;
  }

  boolean overflowed() {
    return overflowed;
  }

  byte[] content() {
    return size == buffer.length ? buffer : Arrays.copyOf(buffer, size);
  }
}
