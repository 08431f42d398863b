package org.rootvault.keyring;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.rootvault.crypto.KeyedHash;
import org.rootvault.error.IntegrityException;
import org.rootvault.error.NewerFormatException;
import org.rootvault.store.ObjectStore;
import org.rootvault.transport.Transfers;
import org.rootvault.wire.Id;

/**
 * The object that says what is stored here. All that it says is in the keys too, under their seal.
 */
public final class Config {
  public static final int FORMAT = 1;

  static final String KEY = "config";

  private static final int MAX_BYTES = 4096;

  /** Every format keeps the first two lines and the last. */
  private static final Pattern TEXT =
      Pattern.compile(
          "(root-vault\nformat ([0-9]{1,9})\n(.*))check ([0-9a-f]{16})\n", Pattern.DOTALL);

  private static final Pattern VAULT = Pattern.compile("vault ([0-9a-f]{32})\n");

  private Config() {}

  static byte[] of(Id vault) {
    String text = "root-vault\nformat " + FORMAT + "\nvault " + vault + "\n";
    return (text + "check " + checksum(text) + "\n").getBytes(US_ASCII);
  }

  private static String checksum(String text) {
    return HexFormat.of().formatHex(KeyedHash.unkeyed(text.getBytes(US_ASCII)), 0, 8);
  }

  /** Returns the vault's id, or empty if the object is missing or damaged. */
  static Optional<Id> read(ObjectStore store) throws IOException {
    try {
      return parse(Transfers.fetch(store, KEY, MAX_BYTES));
    } catch (IntegrityException e) {
      return Optional.empty();
    }
  }

  static Optional<Id> parse(byte[] object) throws IOException {
    Matcher text = TEXT.matcher(new String(object, US_ASCII));
    if (!text.matches() || !checksum(text.group(1)).equals(text.group(4))) {
      return Optional.empty();
    }
    if (Integer.parseInt(text.group(2)) != FORMAT) {
      throw new NewerFormatException(
          "the vault has format "
              + text.group(2)
              + ", and this release reads format "
              + FORMAT
              + "; upgrade Root Vault");
    }
    Matcher vault = VAULT.matcher(text.group(3));
    return vault.matches()
        ? Optional.of(Id.of(HexFormat.of().parseHex(vault.group(1))))
        : Optional.empty();
  }
}
