package org.rootvault.error;

import java.io.IOException;

/** Something that the vault needs is missing, damaged or was tampered with. */
public sealed class IntegrityException extends IOException permits RollbackException {
  private static final long serialVersionUID = 1;

  /** Creates the exception. */
  public IntegrityException(String message) {
    super(message);
  }
}
