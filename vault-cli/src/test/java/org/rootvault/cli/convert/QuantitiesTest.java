package org.rootvault.cli.convert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.rootvault.cli.text.Words;
import org.rootvault.model.Cover;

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

  @ParameterizedTest
  @CsvSource({
    "2026-12-01, 2026-12-01T22:59:59.999999999Z",
    "2026-07-01 18:00, 2026-07-01T16:00:59.999999999Z",
    "2026/7/1 8:00:05, 2026-07-01T06:00:05.999999999Z",
    "2026-12-01T17:00:00.25Z, 2026-12-01T17:00:00.259999999Z",
    "2026-12-01T17:00:00-05:00, 2026-12-01T22:00:00.999999999Z",
    "2026-12-01 17:00:00 +0100, 2026-12-01T16:00:00.999999999Z",
    "@86400, 1970-01-02T00:00:00.999999999Z",
    "3d ago, 2026-12-17T12:00:00Z",
    "2 Hours Ago, 2026-12-20T10:00:00Z",
    "1h30m, 2026-12-20T10:30:00Z",
    "yesterday, 2026-12-19T12:00:00Z"
  })
  void timesAreReadAsPeopleTypeThem(String typed, Instant meant) {
    Clock clock = Clock.fixed(Instant.parse("2026-12-20T12:00:00Z"), ZoneId.of("Europe/Berlin"));

    assertThat(new TimeConverter(clock).convert(typed)).isEqualTo(meant);
  }

  @ParameterizedTest
  @CsvSource({
    "2/min, PT30S, 0",
    "0.5/s, PT2S, 0",
    "1M/5min, PT5M, 1048576",
    "256 KiB / 1h30m, PT1H30M, 262144"
  })
  void aCoverRateIsRoundsOrASize(String typed, Duration interval, long bytes) {
    assertThat(new CoverConverter().convert(typed)).isEqualTo(new Cover(interval, bytes));
  }
}
