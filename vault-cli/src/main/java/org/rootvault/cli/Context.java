package org.rootvault.cli;

import org.rootvault.cli.host.Host;
import org.rootvault.cli.output.Messages;
import org.rootvault.cli.output.Output;

/** What a command works with. */
record Context(Host host, Output output, Messages messages, Entrance entrance) {}
