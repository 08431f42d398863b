package org.rootvault.cli.host;

import java.io.IOException;
import java.util.Optional;
import org.rootvault.cli.text.RawText;

/** Asks the user for a secret. */
public interface Prompt {
  /** The line that was typed, as {@link RawText}; empty if there is no terminal to ask on. */
  Optional<String> ask(String question) throws IOException;
}
