package org.rootvault;

import java.io.IOException;

/** Supplies a password when it is needed: only after the store has been looked at. */
@FunctionalInterface
public interface PasswordSource {
  /** Returns a password or a recovery key, in an array that the vault clears after use. */
  char[] password() throws IOException;
}
