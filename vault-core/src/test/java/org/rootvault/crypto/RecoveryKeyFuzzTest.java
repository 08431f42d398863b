package org.rootvault.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.rootvault.wire.ParserFuzzTest;

class RecoveryKeyFuzzTest extends ParserFuzzTest {
  @Override
  protected List<byte[]> seeds() {
    String key = RecoveryKey.print(RecoveryKey.generate(new Random(1)));
    return Stream.of(
            key,
            key.toLowerCase(Locale.ROOT).replace('-', ' '),
            RecoveryKey.print(new byte[20]).replace('0', 'O').replace('-', '–'))
        .map(text -> text.getBytes(UTF_8))
        .toList();
  }

  @Override
  protected boolean accepts(byte[] input) {
    // No fuzzer guesses a checksum, so the input also serves as a secret.
    byte[] secret = Arrays.copyOf(input, 20);
    assertThat(RecoveryKey.parse(RecoveryKey.print(secret).toCharArray()).orElseThrow())
        .isEqualTo(secret);

    char[] text = new String(input, UTF_8).toCharArray();
    boolean resembles = RecoveryKey.resembles(text);
    Optional<byte[]> parsed = RecoveryKey.parse(text);
    if (parsed.isPresent()) {
      assertThat(resembles).isTrue();
      assertThat(parsed.get()).hasSize(20);
    }
    return parsed.isPresent();
  }
}
