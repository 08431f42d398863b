package org.rootvault.crypto;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.random.RandomGenerator;
import org.rootvault.wire.Id;

/** The vault's one secret, and the keys derived from it: each is bound to the vault's id. */
public final class MasterKey {
  static final int BYTES = 32;

  private final Id vault;
  private final byte[] secret;

  MasterKey(Id vault, byte[] secret) {
    this.vault = vault;
    this.secret = secret;
  }

  /** Makes the id and the key of a new vault. */
  public static MasterKey generate(RandomGenerator random) {
    byte[] secret = new byte[BYTES];
    random.nextBytes(secret);
    return new MasterKey(Id.random(random), secret);
  }

  public Id vault() {
    return vault;
  }

  byte[] secret() {
    return secret;
  }

  /** Seals what goes to the store. */
  public Sealer objects(RandomGenerator random) {
    return new Sealer(derive("objects"), random);
  }

  /** Seals local state. */
  public Sealer local(RandomGenerator random) {
    return new Sealer(derive("local"), random);
  }

  /** A hash of its own for each purpose. */
  public KeyedHash derive(String purpose) {
    return new KeyedHash(new KeyedHash(secret).hash(vault.toBytes(), purpose.getBytes(US_ASCII)));
  }
}
