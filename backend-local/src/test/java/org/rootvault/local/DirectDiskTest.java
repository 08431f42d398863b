package org.rootvault.local;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rootvault.store.ObjectStore;

class DirectDiskTest {
  @TempDir Path root;

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 4095, 4096, 4097, 266_239, 266_240, 266_241, 3_000_000})
  void objectsOfAnyLengthAreTheSameOnBothDisks(int length) throws IOException {
    byte[] content = new byte[length];
    new Random(length).nextBytes(content);
    ObjectStore direct = new FolderStore(root, new DirectDisk(), Clock.systemUTC());
    ObjectStore plain = new FolderStore(root, new Disk(), Clock.systemUTC());

    direct.put("a", content);
    plain.put("b", content);

    assertThat(plain.get("a", length).orElseThrow()).isEqualTo(content);
    assertThat(direct.get("b", length).orElseThrow()).isEqualTo(content);
  }
}
