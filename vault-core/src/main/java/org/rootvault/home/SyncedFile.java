package org.rootvault.home;

import java.nio.file.Path;
import java.util.Map;
import org.h2.mvstore.Chunk;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.SingleFileStore;

/**
 * An MVStore file that opens at its last synced commit. MVStore's header lags by a commit until a
 * clean close, and one that went into freed space is then often not found again.
 */
final class SyncedFile extends SingleFileStore {
  private static final int CACHE_MIB = 32;
  private static final int FIRST_BLOCK = 2;

  private final boolean scansAll;
  private boolean fellBack;

  private SyncedFile(boolean scansAll) {
    super(Map.of("cacheSize", CACHE_MIB));
    this.scansAll = scansAll;
  }

  /** Opens a store that commits only through {@link #commit}. */
  static MVStore openStore(Path file) {
    SyncedFile quick = new SyncedFile(false);
    MVStore store = quick.start(file);
    // If a crash has overwritten a dead chunk, the quick search settles for any older commit.
    if (quick.fellBack) {
      store.closeImmediately();
      return new SyncedFile(true).start(file);
    }
    return store;
  }

  private MVStore start(Path file) {
    open("file:" + file.toAbsolutePath(), false, null);
    return new MVStore.Builder()
        .adoptFileStore(this)
        .autoCommitDisabled()
        .autoCommitBufferSize(0)
        .open();
  }

  /** Commits for good. The header must not reach the disk before what it names. */
  static void commit(MVStore store) {
    SyncedFile file = (SyncedFile) store.getFileStore();
    store.commit();
    store.sync();
    file.saveChunkLock.lock();
    try {
      file.writeCleanShutdownMark();
    } finally {
      file.saveChunkLock.unlock();
    }
    store.sync();
  }

  @Override
  protected void readStoreHeader(boolean recoveryMode) {
    super.readStoreHeader(scansAll);
    fellBack = lastChunkVersion() < DataUtils.readHexLong(storeHeader, "version", 0);
    // An overwritten dead chunk is left with no place, and then keeps all others from being freed.
    Map<Integer, ? extends Chunk<?>> chunks = getChunks();
    for (Chunk<?> chunk : chunks.values()) {
      if (chunk.block == 0 && chunk.len == 0) {
        chunk.block = FIRST_BLOCK;
      }
    }
  }
}
