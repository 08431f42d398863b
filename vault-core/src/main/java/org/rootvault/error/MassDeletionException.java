package org.rootvault.error;

import java.io.IOException;

/** A sync has stopped before deleting what looks more like an accident than like a wish. */
public final class MassDeletionException extends IOException {
  private static final long serialVersionUID = 1;

  /** Creates the exception. */
  public MassDeletionException(String message) {
    super(message);
  }
}
