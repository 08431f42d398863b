package org.rootvault.keyring;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.rootvault.crypto.KeyedHash;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;
import org.rootvault.wire.ParserFuzzTest;

class ConfigFuzzTest extends ParserFuzzTest {
  @Override
  protected List<byte[]> seeds() {
    byte[] config = Config.of(new Id(1, -2));
    return List.of(config, Arrays.copyOf(config, new String(config, US_ASCII).indexOf("check")));
  }

  /** The checksum has no key, so the input is also tried with a right one after it. */
  @Override
  protected boolean accepts(byte[] input) throws IOException {
    String check = "check " + HexFormat.of().formatHex(KeyedHash.unkeyed(input), 0, 8) + "\n";
    return parses(input)
        || parses(new Encoder().raw(input).raw(check.getBytes(US_ASCII)).toBytes());
  }

  private static boolean parses(byte[] object) throws IOException {
    Optional<Id> vault;
    try {
      vault = Config.parse(object);
    } catch (IOException otherFormat) {
      assertThat(otherFormat).hasMessageStartingWith("the vault has format");
      assertThat(new String(object, US_ASCII)).doesNotStartWith("root-vault\nformat 1\n");
      return false;
    }
    if (vault.isPresent()) {
      assertThat(new String(object, US_ASCII)).contains("\nvault " + vault.get() + "\ncheck ");
      assertThat(Config.parse(Config.of(vault.get()))).isEqualTo(vault);
    }
    return vault.isPresent();
  }
}
