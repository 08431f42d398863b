package org.rootvault.nio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.rootvault.model.VaultPath;

class VaultUriTest {
  @ParameterizedTest
  @CsvSource({
    "vault:s3://bucket/prefix, s3://bucket/prefix, /",
    "VAULT:gs://bucket/my%20prefix/!/a%20b/c!d, gs://bucket/my prefix, /a b/c!d",
    "vault:s3://bucket/wow!x!, s3://bucket/wow!x, /",
    "vault:file:///my%20folder/!/a, file:///my%20folder, /a",
    "vault:file:/folder, file:///folder, /",
    "vault:/folder!/a, file:///folder, /a",
    "vault:///folder, file:///folder, /"
  })
  void namesAStoreAndAPath(URI uri, String location, String path) {
    VaultUri parsed = VaultUri.of(uri);
    assertThat(parsed.location()).isEqualTo(location);
    assertThat(VaultPath.of(parsed.path())).hasToString(path);
    VaultUri again = VaultUri.of(parsed.toUri());
    assertThat(again.key()).isEqualTo(parsed.key());
    assertThat(VaultPath.of(again.path())).hasToString(path);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "vault:s3://me:hunter2@bucket/x",
        "vault://me:hunter2@bucket/x",
        "vault:s3://bucket/x?password=hunter2",
        "vault:s3://bucket/x#hunter2",
        "vault:s3://bucket/x!/hunter2%00",
        "vault:hunter2",
        "s3://bucket/hunter2"
      })
  void refusesWithoutRepeatingIt(URI uri) {
    assertThatThrownBy(() -> VaultUri.of(uri).location())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageNotContaining("hunter2");
  }
}
