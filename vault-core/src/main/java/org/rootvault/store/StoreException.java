package org.rootvault.store;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A store could not do what was asked. The message names the cause and the remedy, never a secret.
 */
public final class StoreException extends IOException {
  private static final long serialVersionUID = 1;

  /** What went wrong, as far as a caller can act on it. */
  public enum Kind {
    /** Throttling, a server error, a reset, a stall, a short body or no connection: try again. */
    TRANSIENT,
    /** The credentials are valid, but do not allow this. Also a read-only disk. */
    DENIED,
    /** The bucket does not exist. */
    NO_SUCH_BUCKET,
    /** There is no room left. */
    FULL,
    /** The object is longer than the caller allowed. */
    TOO_LARGE,
    /** The store has no create-if-absent. */
    UNSUPPORTED,
    /** Anything else that another try will not cure, such as missing credentials. */
    FAILED
  }

  private final Kind kind;

  /** Creates an exception with no cause. */
  public StoreException(Kind kind, String message) {
    this(kind, message, null);
  }

  /** Creates an exception that wraps the client library's own. */
  public StoreException(Kind kind, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.kind = kind;
  }

  /** Returns what went wrong. */
  public Kind kind() {
    return kind;
  }
}
