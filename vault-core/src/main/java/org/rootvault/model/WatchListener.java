package org.rootvault.model;

import java.io.IOException;

/**
 * Hears what a watch does, on the thread that runs it. To end it, throw or interrupt that thread.
 */
public interface WatchListener {
  /** A run has ended, perhaps with nothing to do. */
  void synced(SyncReport report) throws IOException;

  /** Something has failed that may pass, such as the network. The watch goes on. */
  default void troubled(IOException cause) {}
}
