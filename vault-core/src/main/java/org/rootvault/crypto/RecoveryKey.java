package org.rootvault.crypto;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.rootvault.wire.Encoder;

/** A printable secret: 160 random bits and a 40-bit checksum, in Crockford's base 32. */
public final class RecoveryKey {
  private static final String PREFIX = "RVK";
  private static final String DIGITS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
  private static final int SECRET = 20;
  private static final int CHECKSUM = 5;
  private static final int LENGTH = (SECRET + CHECKSUM) * 8 / 5;

  private RecoveryKey() {}

  public static byte[] generate(RandomGenerator random) {
    byte[] secret = new byte[SECRET];
    random.nextBytes(secret);
    return secret;
  }

  public static String print(byte[] secret) {
    byte[] checksum = Arrays.copyOf(KeyedHash.unkeyed(secret), CHECKSUM);
    BigInteger bits = new BigInteger(1, new Encoder().raw(secret).raw(checksum).toBytes());
    StringBuilder text = new StringBuilder(PREFIX);
    for (int i = 0; i < LENGTH; i++) {
      text.append(i % 5 == 0 ? "-" : "");
      text.append(DIGITS.charAt(bits.shiftRight(5 * (LENGTH - 1 - i)).intValue() & 31));
    }
    return text.toString();
  }

  /** Whether the text was probably meant as a recovery key. */
  public static boolean resembles(char[] text) {
    String plain = plain(new String(text));
    return plain.startsWith(PREFIX) && plain.length() > LENGTH / 2;
  }

  /** Reads a key in any case and grouping, with O for 0 and I or L for 1. Empty if it is none. */
  public static Optional<byte[]> parse(char[] text) {
    String plain = plain(new String(text));
    if (plain.length() != PREFIX.length() + LENGTH) {
      return Optional.empty();
    }
    BigInteger bits = BigInteger.ZERO;
    for (int i = PREFIX.length(); i < plain.length(); i++) {
      bits = bits.shiftLeft(5).add(BigInteger.valueOf(DIGITS.indexOf(plain.charAt(i)) & 31));
    }
    byte[] secret = new byte[SECRET];
    for (int i = 0; i < SECRET; i++) {
      secret[i] = bits.shiftRight(8 * (SECRET + CHECKSUM - 1 - i)).byteValue();
    }
    return plain(print(secret)).equals(plain) ? Optional.of(secret) : Optional.empty();
  }

  private static String plain(String text) {
    return text.toUpperCase(Locale.ROOT)
        .replaceAll("[\\s\\p{Z}\\p{Pd}]", "")
        .replace('O', '0')
        .replace('I', '1')
        .replace('L', '1');
  }
}
