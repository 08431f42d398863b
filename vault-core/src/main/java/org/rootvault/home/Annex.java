package org.rootvault.home;

import java.io.Closeable;
import java.io.IOException;

/** Tables beside the seats, for whichever process holds their lock: what a sync remembers. */
public final class Annex implements Closeable {
  private final Claim claim;
  private final Tables tables;

  Annex(Claim claim, Tables tables) {
    this.claim = claim;
    this.tables = tables;
  }

  public Tables tables() {
    return tables;
  }

  @Override
  public void close() throws IOException {
    try (claim) {
      tables.close();
    }
  }
}
