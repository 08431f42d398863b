package org.rootvault.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.rootvault.model.Progress;

/** Standard error: progress, notes, alerts and the error. Every line is escaped. */
final class Messages implements Progress {
  private final OutputStream err;
  private final boolean drawable;
  private final ProgressBar bar;
  private boolean quiet;
  private boolean drawn;
  private boolean toldOfWait;

  Messages(Host host, ProgressBar bar) {
    this.bar = bar;
    this.err = host.err();
    this.drawable = host.terminals().err() && !host.variable("TERM").orElse("").equals("dumb");
  }

  synchronized void setQuiet(boolean quiet) {
    this.quiet = quiet;
  }

  synchronized boolean isQuiet() {
    return quiet;
  }

  synchronized void note(String text) {
    if (!quiet) {
      alert(text);
    }
  }

  /** Shown even with {@code --quiet}. */
  void alert(String text) {
    line("vault: " + text);
  }

  /** An alert of something that may be a mistake, though the command goes on. */
  void warning(String text) {
    alert("warning: " + text);
  }

  synchronized void line(String text) {
    clearProgress();
    write(Escapes.message(text) + "\n");
  }

  synchronized void failure(Failure failure, List<String> arguments) {
    alert(RawText.restore(failure.problem(), arguments));
    if (!failure.remedy().isEmpty()) {
      line("  " + failure.remedy());
    }
  }

  void trace(Throwable thrown) {
    StringWriter trace = new StringWriter();
    thrown.printStackTrace(new PrintWriter(trace));
    trace.toString().lines().forEach(frame -> line(frame.replace("\t", "    ")));
  }

  @Override
  public synchronized void advanced(Stage stage, long done, long total) {
    if (drawable && !quiet) {
      // Wrapping is off while the line is drawn, or a narrow terminal would scroll.
      bar.frame(stage, done, total)
          .ifPresent(
              frame -> {
                write("\r\033[?7l" + frame + "\033[K\033[?7h");
                drawn = true;
              });
    }
  }

  @Override
  public synchronized void waiting() {
    if (!toldOfWait) {
      toldOfWait = true;
      note("waiting for another device or process to finish its turn");
    }
  }

  synchronized void clearProgress() {
    if (drawn) {
      drawn = false;
      write("\r\033[K");
    }
  }

  private void write(String text) {
    try {
      err.write(text.getBytes(UTF_8));
      err.flush();
    } catch (IOException e) {
      // There is nowhere left to say so, and the work itself can go on.
    }
  }
}
