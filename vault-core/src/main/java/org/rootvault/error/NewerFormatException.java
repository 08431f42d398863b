package org.rootvault.error;

import java.io.IOException;

/**
 * The vault has a format that only a later release can read. If it got that format during a change,
 * the change has happened wholly or not at all.
 */
public final class NewerFormatException extends IOException {
  private static final long serialVersionUID = 1;

  /** Creates the exception. */
  public NewerFormatException(String message) {
    super(message);
  }
}
