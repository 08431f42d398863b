package org.rootvault.rounds;

import java.io.IOException;

/**
 * The labels cannot be redrawn at a bearable cost. A scan, which spends no privacy, still works.
 */
final class RedrawRefusedException extends IOException {
  private static final long serialVersionUID = 1;

  RedrawRefusedException(String message) {
    super(message);
  }
}
