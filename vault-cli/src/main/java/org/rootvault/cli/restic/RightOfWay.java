package org.rootvault.cli.restic;

import java.io.InterruptedIOException;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * Holds other commits back while a lock file is on its way to its own. The vault lets a small
 * commit go first only once that has been asked for, and to get so far it must wait for each round.
 */
final class RightOfWay {
  private final NavigableSet<Long> underWay = new TreeSet<>();
  private long next;

  synchronized long enter() {
    underWay.add(next);
    return next++;
  }

  synchronized void leave(long ticket) {
    underWay.remove(ticket);
    notifyAll();
  }

  /** Waits only for those that have entered so far, so that a stream of locks starves nobody. */
  synchronized void giveWay() throws InterruptedIOException {
    long horizon = next;
    try {
      while (underWay.lower(horizon) != null) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }
}
