package org.rootvault.cli;

import picocli.CommandLine.Command;

@Command(
    name = "pir",
    description = {
      "Serve records so that the store cannot tell which is looked up.",
      "The serving process sees every index, and must be trusted."
    },
    subcommands = {
      PirBuildCommand.class,
      PirServeCommand.class,
      PirGetCommand.class,
      PirInfoCommand.class
    },
    footer = {"  vault pir build words.txt --store words", "  vault pir serve --store words"})
final class PirCommand {}
