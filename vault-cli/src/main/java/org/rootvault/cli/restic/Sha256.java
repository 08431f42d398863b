package org.rootvault.cli.restic;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;

/** The hash by which restic names its files. */
final class Sha256 {
  private Sha256() {}

  static MessageDigest start() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }
}
