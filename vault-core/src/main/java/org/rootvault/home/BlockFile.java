package org.rootvault.home;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.BitSet;
import org.rootvault.crypto.ObjectKey;
import org.rootvault.crypto.Sealer;
import org.rootvault.error.IntegrityException;

/** Sealed blocks on local disk, by number. Each is written at most once. Thread-safe. */
public final class BlockFile implements Closeable {
  private final Path file;
  private final FileChannel channel;
  private final ObjectKey key;
  private final int blockSize;
  private final BitSet written = new BitSet();
  private boolean kept;

  private BlockFile(Path file, FileChannel channel, ObjectKey key, int blockSize) {
    this.file = file;
    this.channel = channel;
    this.key = key;
    this.blockSize = blockSize;
  }

  /** A file's name is random and its key follows from the name, so no file needs a header. */
  static BlockFile open(Path file, Sealer sealer, int blockSize, StandardOpenOption... options)
      throws IOException {
    ObjectKey key = sealer.keyOf("staging " + file.getFileName(), new byte[0]);
    return new BlockFile(file, FileChannel.open(file, options), key, blockSize);
  }

  public String name() {
    return String.valueOf(file.getFileName());
  }

  public int blockSize() {
    return blockSize;
  }

  public synchronized boolean has(int index) {
    return written.get(index);
  }

  private synchronized void claim(int index) {
    if (written.get(index)) {
      throw new IllegalStateException("block " + index + " would be sealed twice under one nonce");
    }
    written.set(index);
  }

  /** Writes one block's worth of {@code source}, with zeros for what it lacks. */
  public void write(int index, byte[] source, int offset) throws IOException {
    claim(index);
    byte[] sealed = new byte[blockSize + ObjectKey.TAG];
    System.arraycopy(source, offset, sealed, 0, Math.min(blockSize, source.length - offset));
    key.seal(index, sealed, 0, blockSize);
    ByteBuffer buffer = ByteBuffer.wrap(sealed);
    try {
      while (buffer.hasRemaining()) {
        channel.write(buffer, (long) index * sealed.length + buffer.position());
      }
    } catch (IOException e) {
      throw Home.cannotWrite(file, e);
    }
  }

  public byte[] read(int index) throws IOException {
    int length = blockSize + ObjectKey.TAG;
    try {
      return key.open(index, Home.read(channel, (long) index * length, length), 0, blockSize);
    } catch (IntegrityException e) {
      throw new LocalDamageException(file.toString(), e);
    }
  }

  /** Says whether the file outlives {@link #close}, for an interrupted put to resume from. */
  public void keep(boolean keep) {
    kept = keep;
  }

  @Override
  public void close() throws IOException {
    channel.close();
    if (!kept) {
      Files.deleteIfExists(file);
    }
  }
}
