package org.rootvault.cli.failure;

/** How a command ended. Scripts rely on the numbers, and on the names in JSON. */
public enum ExitCode {
  DONE(0),
  FAILED(1),
  USAGE(2),
  SKIPPED(3),
  NO_VAULT(10),
  BUSY(11),
  WRONG_PASSWORD(12),
  INTEGRITY(13),
  INTERRUPTED(130);

  private final int number;

  ExitCode(int number) {
    this.number = number;
  }

  public int number() {
    return number;
  }
}
