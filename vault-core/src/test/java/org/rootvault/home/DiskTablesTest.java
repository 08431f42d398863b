package org.rootvault.home;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rootvault.crypto.MasterKey;
import org.rootvault.crypto.Sealer;

/** The tables on a real disk, where a commit often takes the space of an earlier one. */
class DiskTablesTest {
  private static final String TABLE = "t";
  private static final int BLOCK = 4096;
  private static final int HEADER = 2 * BLOCK;

  @TempDir Path folder;

  private final Random random = new Random(1);
  private final Sealer sealer = MasterKey.generate(random).local(random);

  @ParameterizedTest
  @ValueSource(ints = {3, 100})
  void aCrashAndARollbackReturnToTheLastCommit(int keys) throws Exception {
    Path file = folder.resolve("tables");
    Map<Byte, byte[]> committed = new HashMap<>();
    try (Tables tables = new DiskTables(file, sealer)) {
      for (int commit = 0; commit < 100; commit++) {
        commitSome(tables, keys, committed);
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

  @Test
  void aCrashInACommitKeepsOneOfTwoCommitsAndSpaceIsStillUsedAgain() throws Exception {
    Path file = folder.resolve("tables");
    Map<Byte, byte[]> committed = new HashMap<>();
    try (Tables tables = new DiskTables(file, sealer)) {
      commitSome(tables, 100, committed);
      for (int commit = 0; commit < 150; commit++) {
        Map<Byte, byte[]> before = Map.copyOf(committed);
        byte[] old = Files.readAllBytes(file);
        commitSome(tables, 100, committed);
        tables.close();
        Files.write(file, crashed(old, Files.readAllBytes(file), random.nextBoolean()));

        Map<Byte, byte[]> found = contentOf(tables);
        assertThat(found)
            .satisfiesAnyOf(
                rows -> assertThat(rows).containsExactlyInAnyOrderEntriesOf(before),
                rows -> assertThat(rows).containsExactlyInAnyOrderEntriesOf(committed));
        committed.clear();
        committed.putAll(found);
        commitSome(tables, 100, committed);
        assertThat(Files.size(file)).isLessThan(192 << 10);
      }
    }
  }

  @Test
  void aFileThatHasLostItsLastCommitIsDamagedAndNotJustOlder() throws Exception {
    Path file = folder.resolve("tables");
    try (Tables tables = new DiskTables(file, sealer)) {
      commitSome(tables, 3, new HashMap<>());
      int length = (int) Files.size(file);
      commitSome(tables, 3, new HashMap<>());
      tables.close();
      Files.write(file, Arrays.copyOf(Files.readAllBytes(file), length));

      assertThatThrownBy(() -> contentOf(tables)).isInstanceOf(LocalDamageException.class);
      tables.wipe();
      assertThat(contentOf(tables)).isEmpty();
    }
  }

  /** The old file and header, with what a commit has written or only the first block of that. */
  private static byte[] crashed(byte[] old, byte[] next, boolean torn) {
    int first = HEADER + Arrays.mismatch(old, HEADER, old.length, next, HEADER, next.length);
    int end = torn ? Math.min(next.length, (first / BLOCK + 1) * BLOCK) : next.length;
    byte[] crashed = Arrays.copyOf(old, Math.max(old.length, end));
    System.arraycopy(next, HEADER, crashed, HEADER, end - HEADER);
    return crashed;
  }

  private void commitSome(Tables tables, int keys, Map<Byte, byte[]> committed) {
    for (int i = random.nextInt(keys); i >= 0; i--) {
      byte key = (byte) random.nextInt(keys);
      byte[] value = new byte[1 + random.nextInt(200)];
      random.nextBytes(value);
      tables.put(TABLE, new byte[] {key}, value);
      committed.put(key, value);
    }
    tables.commit();
  }

  private static Map<Byte, byte[]> contentOf(Tables tables) {
    Map<Byte, byte[]> content = new HashMap<>();
    tables.rows(TABLE, new byte[0], 256).forEach(row -> content.put(row.key()[0], row.value()));
    return content;
  }
}
