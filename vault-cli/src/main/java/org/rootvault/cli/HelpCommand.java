package org.rootvault.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.rootvault.cli.failure.ExitCode;
import org.rootvault.cli.output.Output;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.UnmatchedArgumentException;

@Command(
    name = "help",
    description = "Show a command's options and examples.",
    footer = {"  vault help put", "  vault help key add"})
final class HelpCommand {
  @Parameters(paramLabel = "COMMAND", description = "The command to explain.")
  private List<String> words = new ArrayList<>();

  CommandLine topic(CommandLine root) {
    CommandLine command = root;
    for (String word : words) {
      CommandLine next = command.getSubcommands().get(word);
      if (next == null) {
        throw new UnmatchedArgumentException(command, List.of(word));
      }
      command = next;
    }
    return command;
  }

  /** The options of every command are listed once, on the top page. */
  static ExitCode show(CommandLine command, Output output) throws IOException {
    CommandSpec spec = command.getCommandSpec();
    if (command.getParent() != null) {
      command
          .getHelpSectionMap()
          .put(
              CommandLine.Model.UsageMessageSpec.SECTION_KEY_OPTION_LIST,
              help ->
                  help.optionListExcludingGroups(
                          spec.options().stream().filter(option -> !option.inherited()).toList())
                      + "\n`vault --help` lists the options that every command takes.\n");
    }
    spec.usageMessage()
        .abbreviateSynopsis(true)
        .sortOptions(false)
        .longOptionsMaxWidth(24)
        .commandListHeading("%nCommands:%n")
        .parameterListHeading("%n")
        .footerHeading("%nExamples:%n");
    spec.parser().separator(" ");
    String page = command.getUsageMessage(CommandLine.Help.Ansi.OFF);
    output.result(json -> json.put("help", page), page.lines().toList());
    return ExitCode.DONE;
  }
}
