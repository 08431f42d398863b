package org.rootvault.files;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A stream over arrays that are made one at a time. */
abstract class Chunks extends InputStream {
  private ByteBuffer current = ByteBuffer.allocate(0);

  /** The next array, or null at the end. */
  abstract byte @Nullable [] next() throws IOException;

  private boolean fill() throws IOException {
    while (!current.hasRemaining()) {
      byte[] chunk = next();
      if (chunk == null) {
        return false;
      }
      current = ByteBuffer.wrap(chunk);
    }
    return true;
  }

  @Override
  public int read() throws IOException {
    return fill() ? current.get() & 0xff : -1;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    if (length == 0 || !fill()) {
      return length == 0 ? 0 : -1;
    }
    int count = Math.min(length, current.remaining());
    current.get(target, offset, count);
    return count;
  }
}
