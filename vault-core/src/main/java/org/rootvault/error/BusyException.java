package org.rootvault.error;

import java.io.IOException;

/** Another device held the turn for longer than the caller was willing to wait. */
public final class BusyException extends IOException {
  private static final long serialVersionUID = 1;

  /** Creates the exception. */
  public BusyException(String message) {
    super(message);
  }
}
