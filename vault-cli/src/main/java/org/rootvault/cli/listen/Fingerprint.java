package org.rootvault.cli.listen;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.cert.Certificate;
import java.util.HexFormat;
import java.util.Locale;

/** The SHA-256 of a certificate, in lower-case hexadecimal. */
public record Fingerprint(String hex) {
  /** Takes it as a server prints it, or as {@code openssl x509 -fingerprint -sha256} does. */
  public static Fingerprint parse(String typed) {
    String hex =
        typed
            .strip()
            .toLowerCase(Locale.ROOT)
            .replaceFirst("^sha-?256( fingerprint)?[:=]", "")
            .replaceAll("[: ]", "");
    if (!hex.matches("[0-9a-f]{64}")) {
      throw new IllegalArgumentException(
          "'"
              + typed
              + "' is not a SHA-256 fingerprint; copy all 64 digits that the server printed");
    }
    return new Fingerprint(hex);
  }

  /** Hashes a certificate. */
  public static Fingerprint of(Certificate certificate) {
    try {
      byte[] hash = MessageDigest.getInstance("SHA-256").digest(certificate.getEncoded());
      return new Fingerprint(HexFormat.of().formatHex(hash));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("a parsed certificate has an encoding", e);
    }
  }

  @Override
  public String toString() {
    return "sha256:" + hex;
  }
}
