package org.rootvault.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.rootvault.cli.host.Host;
import org.rootvault.model.Progress;

class ProgressBarTest {
  private final AtomicLong millis = new AtomicLong();

  @Test
  void startsLateAndRedrawsSeldom() {
    ProgressBar bar = new ProgressBar(this::nanos);
    assertThat(bar.frame(Progress.Stage.WRITING, 0, 4096)).isEmpty();
    millis.set(2000);
    assertThat(bar.frame(Progress.Stage.WRITING, 2048, 4096))
        .contains("writing       50% [##########----------]  2.0 KiB of 4.0 KiB  1.0 KiB/s");
    millis.set(2050);
    assertThat(bar.frame(Progress.Stage.WRITING, 3000, 4096)).isEmpty();
    millis.set(2200);
    assertThat(bar.frame(Progress.Stage.READING, 10, -1)).contains("reading      10 B");
  }

  @ParameterizedTest
  @CsvSource({
    "true, xterm, false, true",
    "false, xterm, false, false",
    "true, dumb, false, false",
    "true, xterm, true, false"
  })
  void isDrawnOnlyOnTerminalAndErasedBeforeMessages(
      boolean terminal, String type, boolean quiet, boolean drawn) {
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Host host =
        new Host(
            Map.of("TERM", type),
            Path.of(""),
            InputStream.nullInputStream(),
            OutputStream.nullOutputStream(),
            err,
            new Host.Terminals(true, true, terminal),
            question -> Optional.empty());
    Messages messages = new Messages(host, new ProgressBar(this::nanos));
    messages.setQuiet(quiet);
    messages.advanced(Progress.Stage.READING, 0, 2);
    millis.set(1000);
    messages.advanced(Progress.Stage.READING, 1, 2);
    messages.alert("note");
    assertThat(err.toString(UTF_8))
        .matches(drawn ? "\r.*50%.*\r\033\\[Kvault: note\n" : "vault: note\n");
  }

  private long nanos() {
    return TimeUnit.MILLISECONDS.toNanos(millis.get());
  }
}
