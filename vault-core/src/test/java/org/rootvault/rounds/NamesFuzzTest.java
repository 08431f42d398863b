package org.rootvault.rounds;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.rootvault.wire.Id;
import org.rootvault.wire.ParserFuzzTest;

class NamesFuzzTest extends ParserFuzzTest {
  @Override
  protected List<byte[]> seeds() {
    Version version = new Version(12, -3);
    return Stream.of(
            new Names.Bucket(1, version).key(),
            new Names.Bucket((2 << Layout.MAX_DEPTH) - 1, version).key(),
            Names.record(0),
            Names.mirror(999_999_999_999_999_999L, new Id(1, -1)),
            Names.spill(version, 10),
            Names.checkpoint(version, 0) + "-b")
        .map(key -> key.getBytes(UTF_8))
        .toList();
  }

  /** What these parsers accept may get deleted, so it must be a key that a vault writes. */
  @Override
  protected boolean accepts(byte[] input) {
    String key = new String(input, UTF_8);
    long number = Names.recordNumber(key);
    Names.Bucket bucket = Names.parseBucket(key);
    Version part = Names.parsePart(key);
    if (number != -1) {
      assertThat(key).startsWith(Names.record(number));
    }
    if (bucket != null) {
      assertThat(bucket.key()).isEqualTo(key);
    }
    if (part != null) {
      assertThat(key).contains("/" + part + "-");
    }
    return number != -1 || bucket != null || part != null;
  }
}
