package org.rootvault.ignore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Patterns, against git's own reading of them and as editors save them. */
class IgnoresTest {
  private static boolean excludes(Ignores top, String path, boolean folder) {
    Ignores ignores = top;
    String[] names = path.split("/", -1);
    for (int i = 0; i < names.length; i++) {
      if (ignores.excludes(names[i].getBytes(UTF_8), folder || i < names.length - 1)) {
        return true;
      }
      ignores = ignores.below(names[i].getBytes(UTF_8));
    }
    return false;
  }

  private static Ignores of(byte[] file) {
    return Ignores.of(List.of()).with(file);
  }

  @Test
  void agreesWithGit(@TempDir Path folder) throws Exception {
    List<String> names = List.of("a", "ab", "b.c", "-");
    List<String> globs =
        List.of(
            "a",
            "ab",
            "*",
            "**",
            "**",
            "a*",
            "*b*",
            "?",
            "*.c",
            "[ab]",
            "[!a]*",
            "[a-c].?",
            "[[:alpha:]]b",
            "\\a",
            "[]-]");
    List<String> files = new ArrayList<>();
    for (String first : names) {
      for (String second : names.subList(0, 2)) {
        names.forEach(third -> files.add(first + "/" + second + "/" + third));
      }
      files.add(first + "/b.c");
    }
    Random random = new Random(1);
    List<String> ours = new ArrayList<>();
    List<String> asked = new ArrayList<>();
    for (int run = 0; run < 300; run++) {
      StringBuilder text = new StringBuilder();
      for (int line = random.nextInt(3); line >= 0; line--) {
        text.append(random.nextInt(4) == 0 ? "!" : "").append(random.nextInt(4) == 0 ? "/" : "");
        text.append(
            random
                .ints(1 + random.nextInt(3), 0, globs.size())
                .mapToObj(globs::get)
                .collect(Collectors.joining("/")));
        text.append(List.of("", "", "/", " ").get(random.nextInt(4))).append('\n');
      }
      Files.writeString(
          Files.createDirectory(folder.resolve("run" + run)).resolve(".gitignore"), text);
      Ignores ignores = of(text.toString().getBytes(UTF_8));
      for (String file : files) {
        asked.add("run" + run + "/" + file);
        if (excludes(ignores, file, false)) {
          ours.add("run" + run + "/" + file);
        }
      }
    }
    Files.write(folder.resolve("asked"), asked);
    ProcessBuilder builder =
        new ProcessBuilder(
                "sh",
                "-c",
                "command -v git >/dev/null || exit 77; git init -q . && git check-ignore --stdin"
                    + " <asked")
            .directory(folder.toFile());
    builder.environment().keySet().retainAll(Set.of("PATH"));
    Process git = builder.start();
    List<String> theirs = new String(git.getInputStream().readAllBytes(), UTF_8).lines().toList();
    Assumptions.assumeTrue(git.waitFor() != 77, "git is not installed");

    assertThat(theirs.size()).isBetween(asked.size() / 10, asked.size() / 2);
    assertThat(ours).isEqualTo(theirs);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, true",
    "UTF-8, false",
    "UTF-16LE, true",
    "UTF-16BE, true",
    "UTF-16LE, false",
    "UTF-16BE, false",
    "windows-1252, false"
  })
  void aFileMeansTheSameHoweverItWasSaved(String encoding, boolean marked) {
    for (String end : List.of("\n", "\r\n", "\r", " \t\r\n")) {
      String text =
          (marked ? "\ufeff" : "") + String.join(end, "*.log", "# note", "", "caf\u00e9/", "last");
      Ignores ignores = of(text.getBytes(Charset.forName(encoding)));

      assertThat(List.of("x.log", "caf\u00e9/menu", "cafe\u0301/menu", "d/last"))
          .allMatch(path -> excludes(ignores, path, false));
      assertThat(List.of("# note", "cafe/menu", "x.logs"))
          .noneMatch(path -> excludes(ignores, path, false));
    }
  }

  @Test
  void whatCannotBeMeantIsRefusedByLine() {
    assertThatThrownBy(() -> of("a\nbuild\\\n".getBytes(UTF_8)))
        .hasMessageContaining("line 2 ends in a backslash");
    assertThatThrownBy(() -> of(new byte[] {0, 0, 1, 2})).hasMessageContaining("not text");
    assertThatThrownBy(() -> of(new byte[Ignores.MAX_FILE_BYTES + 1]))
        .hasMessageContaining("1 MiB");
    assertThatThrownBy(() -> Ignores.of(List.of("[a"))).hasMessageContaining("'[a' has a [");
  }

  @Test
  @Timeout(60)
  void noPatternTakesForEver() {
    Ignores ignores = Ignores.of(List.of("*a".repeat(100) + "b", "**/a/".repeat(100) + "b"));

    assertThat(excludes(ignores, "a".repeat(255), false)).isFalse();
    assertThat(excludes(ignores, "a/".repeat(200) + "c", false)).isFalse();
  }
}
