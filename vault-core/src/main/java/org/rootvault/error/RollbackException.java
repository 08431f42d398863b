package org.rootvault.error;

/** The store is older than, or has forked from, what this device saw there before. */
public final class RollbackException extends IntegrityException {
  private static final long serialVersionUID = 1;

  /** Creates the exception. */
  public RollbackException(String message) {
    super(message);
  }
}
