package org.rootvault.cli;

import java.io.IOException;
import org.rootvault.cli.failure.ExitCode;
import org.rootvault.cli.report.PirReport;
import picocli.CommandLine.Command;

@Command(
    name = "info",
    description = "Show the size of a store of records, and the privacy that lookups have spent.",
    footer = "  vault pir info --store words")
final class PirInfoCommand implements Action {
  @Override
  public ExitCode run(Context context) throws IOException {
    Entrance entrance = context.entrance();
    PirReport report = new PirReport(entrance.location(), entrance.openBlocks().info());
    context.output().result(report::addMembers, report.lines());
    return ExitCode.DONE;
  }
}
