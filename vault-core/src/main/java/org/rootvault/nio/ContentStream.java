package org.rootvault.nio;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/** Reads from start to end what can be read by position. */
final class ContentStream extends InputStream {
  interface Source {
    /** Returns how many bytes it read; -1 at the end. */
    int read(ByteBuffer into, long position) throws IOException;
  }

  private final Source source;
  private long position;

  ContentStream(Source source) {
    this.source = source;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    int count = length == 0 ? 0 : source.read(ByteBuffer.wrap(bytes, offset, length), position);
    position += Math.max(count, 0);
    return count;
  }
}
