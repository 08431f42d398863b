package org.rootvault.cli;

import picocli.CommandLine.Command;

@Command(
    name = "key",
    description = {"Manage passwords and recovery keys.", "Each of them opens the whole vault."},
    subcommands = {
      KeyAddCommand.class,
      KeyListCommand.class,
      KeyRemoveCommand.class,
      KeyPasswdCommand.class,
      KeyRecoveryCommand.class
    },
    footer = {"  vault key recovery", "  vault key passwd"})
final class KeyCommand {}
