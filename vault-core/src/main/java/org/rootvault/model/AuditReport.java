package org.rootvault.model;

/**
 * What an audit saw.
 *
 * @param verdict of the uniformity test
 * @param pValue how often chance alone gives leaves as suspect as these, over all of the test's
 *     parts
 * @param reads how many times a file was read
 * @param leaves how many leaves those reads showed, each once a round
 * @param requests how many requests they made
 * @param bytes what those moved
 * @param html a self-contained page that draws it all, and holds the files' names
 */
public record AuditReport(
    Verdict verdict,
    double pValue,
    int reads,
    long leaves,
    long requests,
    long bytes,
    String html) {
  /** What the uniformity test found. */
  public enum Verdict {
    /** The leaves look like fresh uniform draws. */
    UNIFORM,
    /** They do not. Uniform draws get this verdict less than once in 1,000 audits. */
    NOT_UNIFORM,
    /** The reads showed too little to tell, even if every one had repeated the one before it. */
    INCONCLUSIVE
  }
}
