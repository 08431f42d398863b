package org.rootvault.nio;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;

/** What a channel reads and writes. Thread-safe. */
interface Content {
  /** For {@link #write}. */
  long AT_END = -1;

  long size() throws IOException;

  /** Returns how many bytes it read; -1 at the end. */
  int read(ByteBuffer into, long position) throws IOException;

  /** Writes all of a buffer, and returns the position after it. */
  default long write(ByteBuffer from, long position) throws IOException {
    throw new NonWritableChannelException();
  }

  default void truncate(long size) throws IOException {
    throw new NonWritableChannelException();
  }

  /** Stores what was written. */
  default void flush() throws IOException {}

  /** Keeps what is not stored yet from ever being stored, and returns whether there is any. */
  default boolean spoil(Throwable cause) {
    return false;
  }

  /** Ends one channel's use, and stores nothing. */
  default void release() throws IOException {}
}
