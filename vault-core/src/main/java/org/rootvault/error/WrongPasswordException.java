package org.rootvault.error;

import java.io.IOException;

/** The password or recovery key opens none of the vault's keys. */
public final class WrongPasswordException extends IOException {
  private static final long serialVersionUID = 1;

  /** Creates the exception. */
  public WrongPasswordException(String message) {
    super(message);
  }
}
