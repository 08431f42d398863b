package org.rootvault.rounds;

import java.io.IOException;

/** Where a block's bytes are. Only those that are written somewhere else are ever loaded. */
interface Payload {
  /** Copies the block, which is {@code length} bytes long. Runs on worker threads. */
  void copyTo(byte[] target, int offset, int length) throws IOException;

  default byte[] load(int length) throws IOException {
    byte[] bytes = new byte[length];
    copyTo(bytes, 0, length);
    return bytes;
  }

  static Payload of(byte[] bytes, int from) {
    return (target, offset, length) -> System.arraycopy(bytes, from, target, offset, length);
  }

  static Payload of(Write.Source source, int index) {
    return (target, offset, length) ->
        System.arraycopy(source.block(index), 0, target, offset, length);
  }
}
