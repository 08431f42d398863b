package org.rootvault.rounds;

import java.io.IOException;

/** Another device wrote to the log first. Nothing was published: catch up and plan again. */
public final class OvertakenException extends IOException {
  private static final long serialVersionUID = 1;

  OvertakenException() {
    super("another device took the turn");
  }
}
