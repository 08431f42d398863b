package org.rootvault.cli;

import java.io.IOException;
import java.util.Optional;

/** Asks the user for a secret. */
interface Prompt {
  /** The line that was typed, as {@link RawText}; empty if there is no terminal to ask on. */
  Optional<String> ask(String question) throws IOException;
}
