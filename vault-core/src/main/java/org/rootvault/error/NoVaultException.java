package org.rootvault.error;

import java.io.IOException;

/** There is no vault at the location. */
public final class NoVaultException extends IOException {
  private static final long serialVersionUID = 1;

  /** Creates the exception. */
  public NoVaultException(String message) {
    super(message);
  }
}
