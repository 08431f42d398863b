package org.rootvault.cli;

/** Ends a command, in words for its user: a line for the cause, and perhaps one for the remedy. */
final class Failure extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final ExitCode code;
  private final String problem;
  private final String remedy;

  /** {@code remedy} is empty if the problem's own words hold it. */
  Failure(ExitCode code, String problem, String remedy) {
    super(problem);
    this.code = code;
    this.problem = problem;
    this.remedy = remedy;
  }

  static Failure usage(String problem, String remedy) {
    return new Failure(ExitCode.USAGE, problem, remedy);
  }

  static Failure bothGiven(String option, String other) {
    return usage(option + " and " + other + " are both given", "keep one of them");
  }

  static Failure of(String problem, String remedy) {
    return new Failure(ExitCode.FAILED, problem, remedy);
  }

  /** Keeps the original for {@code --debug}. */
  Failure because(Throwable cause) {
    initCause(cause);
    return this;
  }

  ExitCode code() {
    return code;
  }

  String problem() {
    return problem;
  }

  String remedy() {
    return remedy;
  }
}
