package org.rootvault.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds each package to the ones below it. None may know the commands. */
class PackagesTest {
  private static final Path SOURCE = Path.of("src/main/java/org/rootvault/cli");
  private static final Pattern IMPORT =
      Pattern.compile("import (?:static )?org\\.rootvault\\.cli\\.(\\w+)");

  @ParameterizedTest
  @CsvSource({
    "text,",
    "convert,",
    "listen,",
    "pir, listen",
    "restic, listen",
    "failure, text",
    "host, text failure",
    "output, text failure host",
    "password, text failure host output",
    "mount, text failure output",
    "report, text failure output pir"
  })
  void aPackageKnowsOnlyThoseBelow(String name, String below) throws IOException {
    List<String> allowed = List.of((name + " " + Objects.toString(below, "")).split(" "));
    for (Path file : Trees.files(SOURCE.resolve(name))) {
      assertThat(IMPORT.matcher(Files.readString(file)).results().map(found -> found.group(1)))
          .as("what %s imports", file)
          .isSubsetOf(allowed);
    }
  }
}
