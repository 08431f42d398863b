package org.rootvault.cli;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.rootvault.model.Entry;
import org.rootvault.model.Outcome;
import org.rootvault.model.SyncReport;
import org.rootvault.model.VaultPath;
import org.rootvault.model.WatchListener;

/** Tells what a sync did: once, or run after run of a watch. */
final class SyncLines implements WatchListener {
  private final Context context;
  private final VaultPath top;
  private final boolean eachStep;
  private Set<Outcome.Skipped> toldOf = Set.of();
  private String trouble = "";
  private boolean first = true;

  SyncLines(Context context, VaultPath top, boolean eachStep) {
    this.context = context;
    this.top = top;
    this.eachStep = eachStep;
  }

  ExitCode show(SyncReport report, boolean dryRun) throws IOException {
    Output output = context.output();
    OutcomeReport.warnOf(report.skipped(), context);
    list(report, dryRun);
    output.setPayload(
        bytesOf(report, SyncReport.Action.UPLOAD) + bytesOf(report, SyncReport.Action.DOWNLOAD));
    output.summary(
        json -> addMembers(json, report, dryRun),
        (dryRun ? "a sync would do: " : "") + summaryOf(report));
    output.flush();
    report
        .objection()
        .ifPresent(why -> context.messages().alert(why + "; that needs --allow-deletes"));
    return OutcomeReport.exitCode(report.skipped(), context);
  }

  private void list(SyncReport report, boolean dryRun) throws IOException {
    boolean listed =
        eachStep && context.output().json().isEmpty() && (dryRun || !context.messages().isQuiet());
    for (SyncReport.Step step : report.steps()) {
      if (listed) {
        context.output().line(lineOf(step));
      } else if (step.action() == SyncReport.Action.CONFLICT && !dryRun) {
        context
            .messages()
            .alert(
                "both sides changed "
                    + RawText.of(step.path())
                    + "; this device's is now "
                    + RawText.of(step.to().orElseThrow()));
      }
    }
  }

  @Override
  public void synced(SyncReport report) throws IOException {
    context.messages().clearProgress();
    if (!trouble.isEmpty()) {
      context.messages().note("in sync again");
      trouble = "";
    }
    OutcomeReport.warnOf(
        report.skipped().stream().filter(skip -> !toldOf.contains(skip)).toList(), context);
    toldOf = new HashSet<>(report.skipped());
    list(report, false);
    context.output().flush();
    if (first || !report.steps().isEmpty()) {
      context.messages().note(Words.exactTime(Instant.now()) + " " + summaryOf(report));
    }
    first = false;
  }

  @Override
  public void troubled(IOException cause) {
    String problem = Failures.explain(cause).problem().replaceFirst(" \\(gave up.*", "");
    if (!problem.equals(trouble)) {
      context.messages().alert(problem + "; the watch goes on");
    }
    trouble = problem;
  }

  private static String lineOf(SyncReport.Step step) {
    String slash = step.type() == Entry.Type.FOLDER ? "/" : "";
    return "%-16s%s%s%s"
        .formatted(
            Words.of(step.action()),
            RawText.of(step.path()),
            slash,
            step.to().map(to -> " -> " + RawText.of(to) + slash).orElse(""));
  }

  private static Stream<SyncReport.Step> stepsOf(SyncReport report, SyncReport.Action action) {
    return report.steps().stream().filter(step -> step.action() == action);
  }

  private static long bytesOf(SyncReport report, SyncReport.Action action) {
    return stepsOf(report, action).mapToLong(SyncReport.Step::size).sum();
  }

  private static String summaryOf(SyncReport report) {
    List<String> parts = new ArrayList<>();
    for (SyncReport.Action action : SyncReport.Action.values()) {
      long count = stepsOf(report, action).count();
      String size = " (" + Words.size(bytesOf(report, action)) + ")";
      String part =
          switch (action) {
            case UPLOAD -> Words.count(count, "upload") + size;
            case DOWNLOAD -> Words.count(count, "download") + size;
            case UPDATE_IN_VAULT -> Words.count(count, "update") + " in the vault";
            case UPDATE_LOCALLY -> Words.count(count, "local update");
            case MOVE_IN_VAULT -> Words.count(count, "move") + " in the vault";
            case MOVE_LOCALLY -> Words.count(count, "local move");
            case DELETE_IN_VAULT -> Words.count(count, "deletion") + " in the vault";
            case DELETE_LOCALLY -> Words.count(count, "local deletion");
            case CONFLICT -> Words.count(count, "conflict");
          };
      if (count > 0) {
        parts.add(part);
      }
    }
    return (parts.isEmpty() ? "no changes" : String.join(", ", parts))
        + (report.skipped().isEmpty() ? "" : "; skipped " + report.skipped().size());
  }

  private void addMembers(Json json, SyncReport report, boolean dryRun) throws IOException {
    json.put("path", top).put("dryRun", dryRun);
    json.array("steps", report.steps(), SyncLines::membersOf);
    OutcomeReport.addSkipped(json, report.skipped());
    if (report.objection().isPresent()) {
      json.put("objection", report.objection().get());
    }
  }

  private static Json.Members membersOf(SyncReport.Step step) {
    return json -> {
      json.put("action", Words.of(step.action())).put("path", step.path());
      json.put("type", Words.of(step.type())).put("size", step.size());
      if (step.to().isPresent()) {
        json.put("to", step.to().get());
      }
    };
  }
}
