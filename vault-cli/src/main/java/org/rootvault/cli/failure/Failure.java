package org.rootvault.cli.failure;

/** Ends a command, in words for its user: a line for the cause, and perhaps one for the remedy. */
public final class Failure extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final ExitCode code;
  private final String problem;
  private final String remedy;

  /** {@code remedy} is empty if the problem's own words hold it. */
  public Failure(ExitCode code, String problem, String remedy) {
    super(problem);
    this.code = code;
    this.problem = problem;
    this.remedy = remedy;
  }

  public static Failure usage(String problem, String remedy) {
    return new Failure(ExitCode.USAGE, problem, remedy);
  }

  public static Failure bothGiven(String option, String other) {
    return usage(option + " and " + other + " are both given", "keep one of them");
  }

  public static Failure of(String problem, String remedy) {
    return new Failure(ExitCode.FAILED, problem, remedy);
  }

  /** Keeps the original for {@code --debug}. */
  public Failure because(Throwable cause) {
    initCause(cause);
    return this;
  }

  public ExitCode code() {
    return code;
  }

  public String problem() {
    return problem;
  }

  public String remedy() {
    return remedy;
  }
}
