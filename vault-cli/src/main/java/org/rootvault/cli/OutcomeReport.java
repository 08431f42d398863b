package org.rootvault.cli;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import org.rootvault.model.Outcome;

/** Tells what a put or a get copied, and names everything that it skipped. */
final class OutcomeReport {
  private OutcomeReport() {}

  /** {@code copy} is the copy's name, which JSON gives as {@code member}. */
  static ExitCode show(Outcome outcome, String verb, String member, String copy, Context context)
      throws IOException {
    List<Outcome.Skipped> skipped = outcome.skipped();
    warnOf(skipped, context);
    context.output().setPayload(outcome.bytes());
    context
        .output()
        .summary(
            json -> addMembers(json.put(member, RawText.bytes(copy)), outcome),
            "%s %s as %s%s"
                .formatted(
                    verb,
                    Words.contents(
                        outcome.files(), outcome.folders(), outcome.links(), outcome.bytes()),
                    copy,
                    skipped.isEmpty() ? "" : "; skipped " + skipped.size()));
    return exitCode(skipped, context);
  }

  static void warnOf(Collection<Outcome.Skipped> skipped, Context context) {
    for (Outcome.Skipped skip : skipped) {
      context.messages().alert("skipped " + RawText.of(skip.path()) + ": " + skip.reason());
    }
  }

  static ExitCode exitCode(List<Outcome.Skipped> skipped, Context context) {
    if (skipped.stream().anyMatch(Outcome.Skipped::damaged)) {
      context.messages().alert("the vault is damaged; `vault check` names all that is hit");
      return ExitCode.INTEGRITY;
    }
    return skipped.isEmpty() ? ExitCode.DONE : ExitCode.SKIPPED;
  }

  private static void addMembers(Json json, Outcome outcome) throws IOException {
    json.put("files", outcome.files()).put("folders", outcome.folders());
    json.put("links", outcome.links()).put("bytes", outcome.bytes());
    addSkipped(json, outcome.skipped());
  }

  static void addSkipped(Json json, List<Outcome.Skipped> skipped) throws IOException {
    json.array(
        "skipped",
        array -> {
          for (Outcome.Skipped skip : skipped) {
            array.element(
                file ->
                    file.put("path", skip.path())
                        .put("reason", skip.reason())
                        .put("damaged", skip.damaged()));
          }
        });
  }
}
