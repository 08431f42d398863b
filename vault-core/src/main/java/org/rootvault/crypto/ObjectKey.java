package org.rootvault.crypto;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.rootvault.error.IntegrityException;

/** AES-256-GCM for the segments of one object. The nonce is the segment's number. Thread-safe. */
public final class ObjectKey {
  public static final int TAG = 16;

  /** Finding a provider costs more than sealing a small segment. */
  private static final ThreadLocal<Cipher> CIPHERS = new ThreadLocal<>();

  private static final AtomicBoolean WARMED = new AtomicBoolean();

  private final SecretKeySpec key;
  private final String name;

  ObjectKey(byte[] key, String name) {
    this.key = new SecretKeySpec(key, "AES");
    this.name = name;
  }

  /** Encrypts {@code length} bytes in place and writes the tag after them. Once per segment. */
  public void seal(int segment, byte[] buffer, int offset, int length) {
    try {
      cipher(Cipher.ENCRYPT_MODE, segment).doFinal(buffer, offset, length, buffer, offset);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM failed", e);
    }
  }

  /** Authenticates and decrypts {@code length} bytes that are followed by their tag. */
  public byte[] open(int segment, byte[] buffer, int offset, int length) throws IntegrityException {
    if (length < 0 || buffer.length - offset - TAG < length) {
      throw new IntegrityException(name + " is cut short");
    }
    try {
      return cipher(Cipher.DECRYPT_MODE, segment).doFinal(buffer, offset, length + TAG);
    } catch (AEADBadTagException e) {
      throw new IntegrityException(name + " is damaged or was tampered with");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM failed", e);
    }
  }

  private Cipher cipher(int mode, int segment) throws GeneralSecurityException {
    Cipher cipher = CIPHERS.get();
    if (cipher == null) {
      cipher = Cipher.getInstance("AES/GCM/NoPadding");
      CIPHERS.set(cipher);
    }
    byte[] nonce = ByteBuffer.allocate(12).putInt(8, segment).array();
    cipher.init(mode, key, new GCMParameterSpec(8 * TAG, nonce));
    return cipher;
  }

  /**
   * Starts, once, to get AES-GCM compiled in the background. HotSpot uses the processor's AES and
   * carry-less multiply only in methods that were called thousands of times, and a few large
   * messages never get there: the first hundred megabytes would run fifty times slower.
   */
  public static void warmUp() {
    if (!WARMED.getAndSet(true)) {
      Thread thread = new Thread(ObjectKey::exercise, "vault-cipher-warm-up");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private static void exercise() {
    byte[] in = new byte[32];
    byte[] out = new byte[64];
    try {
      Cipher cipher = new ObjectKey(in, "warm-up").cipher(Cipher.ENCRYPT_MODE, 0);
      for (int i = 1; i <= 20_000; i++) {
        cipher.update(in, 0, in.length, out, 0);
        if (i % 200 == 0) {
          Thread.sleep(1);
        }
      }
    } catch (GeneralSecurityException | InterruptedException e) {
      WARMED.set(false);
    }
  }
}
