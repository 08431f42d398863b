package org.rootvault.nio;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.KeyGenerator;
import javax.crypto.SecretKey;
import javax.crypto.spec.GCMParameterSpec;

/**
 * Pages in a nameless local file, under a key that dies with this object. Every write draws the
 * next nonce, which is kept in memory, so an old or misplaced page fails its seal too.
 */
final class ScratchFile implements Closeable {
  static final int PAGE = 64 << 10;

  private static final int TAG = 16;

  private final Path file;
  private final FileChannel channel;
  private final SecretKey key;
  private final Cipher cipher;

  /** By page; 0 for one that is not here. */
  private long[] nonces = new long[0];

  private long lastNonce;

  ScratchFile(Path folder) throws IOException {
    try {
      KeyGenerator keys = KeyGenerator.getInstance("AES");
      keys.init(256, new SecureRandom());
      this.key = keys.generateKey();
      this.cipher = Cipher.getInstance("AES/GCM/NoPadding");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM is missing", e);
    }
    this.file = Files.createTempFile(folder, "scratch-", "");
    // On POSIX this unlinks the file at once, so that not even a crash leaves it behind.
    this.channel = FileChannel.open(file, READ, WRITE, DELETE_ON_CLOSE);
  }

  boolean has(int page) {
    return page < nonces.length && nonces[page] != 0;
  }

  void write(int page, byte[] cleartext) throws IOException {
    if (page >= nonces.length) {
      nonces = Arrays.copyOf(nonces, Math.max(page + 1, nonces.length + nonces.length / 2));
    }
    nonces[page] = ++lastNonce;
    ByteBuffer sealed = ByteBuffer.wrap(crypt(Cipher.ENCRYPT_MODE, page, cleartext));
    while (sealed.hasRemaining()) {
      channel.write(sealed, (long) page * (PAGE + TAG) + sealed.position());
    }
  }

  byte[] read(int page) throws IOException {
    ByteBuffer sealed = ByteBuffer.allocate(PAGE + TAG);
    int count = 0;
    while (sealed.hasRemaining() && count >= 0) {
      count = channel.read(sealed, (long) page * (PAGE + TAG) + sealed.position());
    }
    return crypt(Cipher.DECRYPT_MODE, page, sealed.array());
  }

  private byte[] crypt(int mode, int page, byte[] input) throws IOException {
    byte[] nonce = ByteBuffer.allocate(12).putLong(4, nonces[page]).array();
    try {
      cipher.init(mode, key, new GCMParameterSpec(8 * TAG, nonce));
      return cipher.doFinal(input);
    } catch (AEADBadTagException e) {
      throw new IOException("the scratch file " + file + " is damaged", e);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM failed", e);
    }
  }

  void dropFrom(int page) {
    nonces = Arrays.copyOf(nonces, Math.min(page, nonces.length));
  }

  @Override
  public void close() throws IOException {
    channel.close();
    Files.deleteIfExists(file);
  }
}
