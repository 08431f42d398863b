package org.rootvault.home;

import org.jspecify.annotations.Nullable;

/** Local state failed its authentication. It is thrown away and rebuilt from the store. */
public final class LocalDamageException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public LocalDamageException(String what, @Nullable Throwable cause) {
    super("local state is damaged: " + what, cause);
  }
}
