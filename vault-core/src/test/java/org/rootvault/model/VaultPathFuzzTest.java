package org.rootvault.model;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.rootvault.wire.ParserFuzzTest;

class VaultPathFuzzTest extends ParserFuzzTest {
  @Override
  protected List<byte[]> seeds() {
    return Stream.of(
            "/", "a/b.txt", "//a/./.../é/", ("/" + "n".repeat(1023)).repeat(8), "n".repeat(1024))
        .map(path -> path.getBytes(UTF_8))
        .toList();
  }

  @Override
  protected boolean accepts(byte[] input) {
    List<String> names =
        Arrays.stream(new String(input, ISO_8859_1).split("/"))
            .filter(name -> !name.isEmpty() && !name.equals("."))
            .toList();
    String expected = "/" + String.join("/", names);
    boolean valid =
        expected.length() <= 8192
            && expected.indexOf(0) < 0
            && names.stream().noneMatch(name -> name.equals("..") || name.length() > 1024);
    VaultPath path;
    try {
      path = VaultPath.of(input);
    } catch (IllegalArgumentException refused) {
      assertThat(valid).isFalse();
      return false;
    }
    assertThat(valid).isTrue();
    assertThat(new String(path.toBytes(), ISO_8859_1)).isEqualTo(expected);
    assertThat(VaultPath.of(path.toBytes())).isEqualTo(path);
    assertThat(path.isRoot() ? path.parent() : path.parent().child(path.name())).isEqualTo(path);
    return true;
  }
}
