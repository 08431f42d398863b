package org.rootvault.cli;

/** What a command works with. */
record Context(Host host, Output output, Messages messages, Entrance entrance) {}
