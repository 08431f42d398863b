package org.rootvault.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.rootvault.error.IntegrityException;

/**
 * Seals named objects. Every attempt draws a salt, and its key is a hash of the salt and the name:
 * so no nonce repeats under a key, and an object opens under no other name. Thread-safe.
 */
public final class Sealer {
  public static final int SALT = 24;

  /** What sealing adds to an object of one segment. */
  public static final int OVERHEAD = SALT + ObjectKey.TAG;

  private final KeyedHash keys;
  private final RandomGenerator random;

  Sealer(KeyedHash keys, RandomGenerator random) {
    this.keys = keys;
    this.random = random;
  }

  /** Draws a salt into the start of {@code object}, and returns the key for its segments. */
  public ObjectKey begin(String name, byte[] object) {
    byte[] salt = new byte[SALT];
    random.nextBytes(salt);
    System.arraycopy(salt, 0, object, 0, SALT);
    return keyOf(name, salt);
  }

  /** The key of an object that starts with its salt. */
  public ObjectKey keyOf(String name, byte[] object) {
    return new ObjectKey(keys.hash(Arrays.copyOf(object, SALT), name.getBytes(UTF_8)), name);
  }

  public byte[] seal(String name, byte[] plaintext) {
    byte[] object = new byte[plaintext.length + OVERHEAD];
    System.arraycopy(plaintext, 0, object, SALT, plaintext.length);
    begin(name, object).seal(0, object, SALT, plaintext.length);
    return object;
  }

  public byte[] open(String name, byte[] object) throws IntegrityException {
    return keyOf(name, object).open(0, object, SALT, object.length - OVERHEAD);
  }
}
