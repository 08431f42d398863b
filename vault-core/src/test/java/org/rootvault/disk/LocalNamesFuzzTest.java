package org.rootvault.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.rootvault.wire.ParserFuzzTest;

/** Names and link targets on their way to a local path and back. No file is made. */
@DisabledOnOs(OS.WINDOWS)
class LocalNamesFuzzTest extends ParserFuzzTest {
  @Override
  protected List<byte[]> seeds() {
    return Stream.of("name", "/a/b", "../a b%41?#", "folder/", "a//b", "ÿ/./þ", "/Ã©")
        .map(path -> path.getBytes(ISO_8859_1))
        .toList();
  }

  @Override
  protected boolean accepts(byte[] input) {
    String text = new String(input, ISO_8859_1);
    Path path;
    try {
      path = LocalNames.pathOf(input, Path.of(""));
    } catch (IllegalArgumentException refused) {
      assertThat(text).contains("\0");
      return false;
    }
    String back = new String(LocalNames.bytesOf(path), ISO_8859_1);
    // A local path cannot say every run of slashes, but it must keep all else.
    if (text.contains("///") || text.startsWith("//") || text.endsWith("//")) {
      assertThat(withSingleSlashes(back + "/")).isEqualTo(withSingleSlashes(text + "/"));
    } else {
      assertThat(back).isEqualTo(text);
    }
    return true;
  }

  private static String withSingleSlashes(String path) {
    return path.replaceAll("/+", "/");
  }

  /** Each name is joined to a copy of the path before it. */
  @Override
  protected long memoryFor(byte[] input) {
    return super.memoryFor(input) + (long) input.length * input.length;
  }
}
