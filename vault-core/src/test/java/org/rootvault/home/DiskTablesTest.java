package org.rootvault.home;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rootvault.crypto.MasterKey;
import org.rootvault.crypto.Sealer;

/** The tables on a real disk, where a commit often takes the space of an earlier one. */
class DiskTablesTest {
  private static final String TABLE = "t";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(ints = {3, 100})
  void aCrashAndARollbackReturnToTheLastCommit(int keys) throws Exception {
    Random random = new Random(keys);
    Sealer sealer = MasterKey.generate(random).local(random);
    Path file = folder.resolve("tables");
    Map<Byte, byte[]> committed = new HashMap<>();
    try (Tables tables = new DiskTables(file, sealer)) {
      for (int commit = 0; commit < 100; commit++) {
        for (int i = random.nextInt(keys); i >= 0; i--) {
          byte key = (byte) random.nextInt(keys);
          byte[] value = new byte[1 + random.nextInt(200)];
          random.nextBytes(value);
          tables.put(TABLE, new byte[] {key}, value);
          committed.put(key, value);
        }
        tables.commit();
        tables.put(TABLE, new byte[] {0}, new byte[0]);

        try (Tables crashed = new DiskTables(Files.copy(file, folder.resolve("copy")), sealer)) {
          assertThat(contentOf(crashed)).containsExactlyInAnyOrderEntriesOf(committed);
          crashed.wipe();
        }
        if (random.nextBoolean()) {
          tables.rollback();
          assertThat(contentOf(tables)).containsExactlyInAnyOrderEntriesOf(committed);
        } else {
          committed.put((byte) 0, new byte[0]);
        }
      }
    }
  }

  private static Map<Byte, byte[]> contentOf(Tables tables) {
    Map<Byte, byte[]> content = new HashMap<>();
    tables.rows(TABLE, new byte[0], 256).forEach(row -> content.put(row.key()[0], row.value()));
    return content;
  }
}
