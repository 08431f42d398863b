package org.rootvault.cli;

import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "vault",
    description = {
      "A private file vault: whoever keeps the store cannot tell which files you touch.",
      ""
    },
    subcommands = {
      InitCommand.class,
      PutCommand.class,
      GetCommand.class,
      CatCommand.class,
      LsCommand.class,
      RmCommand.class,
      MvCommand.class,
      InfoCommand.class,
      CheckCommand.class,
      KeyCommand.class,
      HelpPages.class
    },
    footer = {
      "  vault put photos                 store a folder in the default vault",
      "  vault get photos/cat.jpg         copy one file back",
      "  vault init --store s3://bucket/vault",
      "",
      "Exit codes: 0 done, 1 failed, 2 wrong usage, 3 some files skipped, 10 no vault,",
      "11 busy, 12 wrong password, 13 damaged or rolled back, 130 interrupted."
    })
final class RootCommand {
  @Mixin private GlobalOptions options = new GlobalOptions();

  GlobalOptions options() {
    return options;
  }

  CommandLine parser() {
    // Each of these would load classes that no option needs.
    System.setProperty("picocli.disable.closures", "true");
    System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
    return new CommandLine(this).setExpandAtFiles(false).setOverwrittenOptionsAllowed(true);
  }
}
