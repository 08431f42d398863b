package org.rootvault.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class QuantitiesTest {
  @ParameterizedTest
  @CsvSource({
    "0, 0",
    "12 bytes, 12",
    "64K, 65536",
    "64k, 65536",
    "64KiB, 65536",
    "64 kB, 64000",
    "1.5 GB, 1500000000",
    "1.5Gi, 1610612736",
    ".5M, 524288",
    "2T, 2199023255552"
  })
  void readsSizes(String typed, long bytes) {
    assertThat(new SizeConverter().convert(typed)).isEqualTo(bytes);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "K", "-1", "1,5G", "1,000", "1.5", "1X", "1e3", "99999P"})
  void refusesOtherSizesByName(String typed) {
    assertThatThrownBy(() -> new SizeConverter().convert(typed))
        .hasMessageContaining("'" + typed + "'");
  }

  @ParameterizedTest
  @CsvSource({"1023, 1023 B", "1024, 1.0 KiB", "1048575, 1.0 MiB", "9223372036854775807, 8.0 EiB"})
  void printsSizes(long bytes, String shown) {
    assertThat(Words.size(bytes)).isEqualTo(shown);
  }

  @ParameterizedTest
  @CsvSource({
    "0, PT0S",
    "90, PT90S",
    "500ms, PT0.5S",
    "1.5 min, PT90S",
    "1h30m, PT90M",
    "1H 5 s, PT1H5S",
    "2 days, PT48H"
  })
  void readsDurations(String typed, Duration time) {
    assertThat(new DurationConverter().convert(typed)).isEqualTo(time);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "m", "-1s", "1h30", "1 fortnight", "1.2.3", "1:30"})
  void refusesOtherDurationsByName(String typed) {
    assertThatThrownBy(() -> new DurationConverter().convert(typed))
        .hasMessageContaining("'" + typed + "'");
  }
}
