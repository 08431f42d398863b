package org.rootvault.home;

import java.util.Map;
import org.h2.mvstore.SingleFileStore;

/**
 * An MVStore file whose header names the newest commit once that is synced. MVStore's own lags by a
 * commit until a clean close, and one that went into freed space is then often not found again.
 */
final class SyncedFile extends SingleFileStore {
  SyncedFile(int cacheMib) {
    super(Map.of("cacheSize", cacheMib));
  }

  /** Call it after each commit. The header must not reach the disk before what it names. */
  void syncCommit() {
    sync();
    // It only writes the header. It marks no clean close, since more commits may follow.
    initializeStoreHeader(0);
    sync();
  }
}
