package org.rootvault.nio;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.DSYNC;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import java.nio.file.OpenOption;
import java.nio.file.StandardOpenOption;
import java.util.Set;

/** The options that a channel is opened with, checked, and without those that do not apply. */
record OpenMode(
    boolean reads,
    boolean writes,
    boolean appends,
    boolean creates,
    boolean exclusive,
    boolean truncates,
    boolean syncs,
    boolean temporary,
    boolean follows) {
  static OpenMode of(Set<? extends OpenOption> options) {
    for (OpenOption option : options) {
      if (!(requireNonNull(option) instanceof StandardOpenOption) && option != NOFOLLOW_LINKS) {
        throw new UnsupportedOperationException(option + " is not an option here");
      }
    }
    boolean appends = options.contains(APPEND);
    if (appends && (options.contains(READ) || options.contains(TRUNCATE_EXISTING))) {
      throw new IllegalArgumentException("APPEND goes with neither READ nor TRUNCATE_EXISTING");
    }
    boolean writes = appends || options.contains(WRITE);
    boolean exclusive = writes && options.contains(CREATE_NEW);
    boolean temporary = options.contains(DELETE_ON_CLOSE);
    return new OpenMode(
        !writes || options.contains(READ),
        writes,
        appends,
        exclusive || (writes && options.contains(CREATE)),
        exclusive,
        writes && options.contains(TRUNCATE_EXISTING),
        options.contains(SYNC) || options.contains(DSYNC),
        temporary,
        !exclusive && !temporary && !options.contains(NOFOLLOW_LINKS));
  }

  /** Whether a write builds on what the file holds. */
  boolean amends() {
    return writes && !truncates && !exclusive;
  }
}
