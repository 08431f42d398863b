package org.rootvault.cli;

import picocli.CommandLine.Command;

@Command(
    name = "serve",
    description = "Let a backup tool keep its repository in the vault.",
    subcommands = ServeResticCommand.class,
    footer = "  vault serve restic --listen 127.0.0.1:8000")
final class ServeCommand {}
