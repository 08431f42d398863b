package org.rootvault.transport;

import java.io.InterruptedIOException;
import java.util.concurrent.TimeUnit;

/** This device's monotonic clock. No decision of the protocol rests on any other. */
public interface Timer {
  Timer SYSTEM =
      new Timer() {
        @Override
        public long nanos() {
          return System.nanoTime();
        }

        @Override
        public void sleep(long nanos) throws InterruptedIOException {
          try {
            TimeUnit.NANOSECONDS.sleep(nanos);
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
          }
        }
      };

  long nanos();

  void sleep(long nanos) throws InterruptedIOException;
}
