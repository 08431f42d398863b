package org.rootvault;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.rootvault.error.IntegrityException;
import org.rootvault.model.Adjustment;
import org.rootvault.model.FileVersion;
import org.rootvault.model.Moment;
import org.rootvault.model.PruneReport;
import org.rootvault.model.Retention;
import org.rootvault.model.VaultPath;

/** Old versions: listing them, reading them, restoring them and dropping them. */
class VersionsTest {
  private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");
  private static final VaultPath FILE = VaultPath.of("d/file");

  private final Rig rig = new Rig(4);
  private Instant now = START;
  private Vault vault;
  private int gets;

  @BeforeEach
  void create() throws IOException {
    rig.create(Rig.SMALL).close();
    vault = open("first");
  }

  @AfterEach
  void close() throws IOException {
    vault.close();
  }

  private Vault open(String device) throws IOException {
    return rig.device(device, rig.store, rig.timer, () -> now).open(Rig.PASSWORD);
  }

  private void put(int day, String path, String text) throws IOException {
    now = day(day);
    Rig.put(vault, path, text.getBytes(UTF_8));
  }

  private static Instant day(double day) {
    return START.plusSeconds((long) (day * 86_400));
  }

  private Map<String, String> get(Vault from, String path, Moment moment) throws IOException {
    Path target = rig.disk.resolve("got" + gets++);
    from.get(VaultPath.of(path), target, moment);
    return Files.isDirectory(target) ? Disk.contents(target) : Map.of("", Files.readString(target));
  }

  private List<String> deleted(boolean recursive) throws IOException {
    List<String> paths = new ArrayList<>();
    vault.walkDeleted(VaultPath.ROOT, recursive, entry -> paths.add(entry.path().toString()));
    return paths;
  }

  @Test
  void historyTellsWhatBecameOfEachVersion() throws IOException {
    put(1, "d/file", "one");
    put(2, "d/file", "two");
    now = day(3);
    vault.remove(FILE);
    put(4, "d/file", "three");
    vault.move(FILE, VaultPath.of("moved"));
    put(5, "d/file", "four");

    List<FileVersion> history = vault.history(FILE);

    assertThat(history)
        .map(FileVersion::fate)
        .containsExactly(
            FileVersion.Fate.REPLACED,
            FileVersion.Fate.DELETED,
            FileVersion.Fate.MOVED,
            FileVersion.Fate.CURRENT);
    assertThat(history).map(FileVersion::stored).containsExactly(day(1), day(2), day(4), day(5));
    assertThat(history.get(1).ended()).contains(day(3));
    assertThat(vault.read(history.get(2).entry(), 1, 99)).asString().isEqualTo("hree");
    assertThat(get(vault, "d/file", new Moment.Numbered(1))).containsValue("one");
    assertThatThrownBy(() -> get(vault, "d/file", new Moment.Numbered(5)))
        .hasMessageContaining("its newest is 4");
    assertThatThrownBy(() -> get(vault, "d/file", new Moment.At(day(3.5))))
        .isInstanceOf(NoSuchFileException.class);
    assertThatThrownBy(() -> vault.history(VaultPath.of("d/fil")))
        .isInstanceOf(NoSuchFileException.class);
  }

  @Test
  void anyPastStateComesBackAlsoAfterACompactionAndOnANewDevice() throws IOException {
    List<Map<String, String>> states = new ArrayList<>();
    for (int step = 0; step < 80; step++) {
      now = day(step);
      String path = "/" + anyName() + (rig.random.nextBoolean() ? "/" + anyName() : "");
      try {
        switch (rig.random.nextInt(4)) {
          case 0 -> vault.removeRecursively(VaultPath.of(path));
          case 1 -> vault.move(VaultPath.of(path), VaultPath.of(anyName() + "/" + anyName()));
          default -> put(step, path, "content " + step);
        }
      } catch (FileSystemException refused) {
        assertThat(refused.getFile()).startsWith("/");
      }
      states.add(get(vault, "/", Moment.NOW));
    }
    Rig.put(vault, "ballast", rig.bytes(30_000));
    try (Transaction edits = vault.begin().withoutVersions()) {
      edits.remove(VaultPath.of("ballast"));
      edits.commit();
    }
    PruneReport report = vault.prune(new Retention(1, Duration.ofDays(999), true));
    assertThat(report.after().depth()).isLessThan(report.before().depth());

    try (Vault fresh = open("new")) {
      for (int step = 0; step < states.size() - 1; step++) {
        assertThat(get(fresh, "/", new Moment.At(day(step + 0.5)))).isEqualTo(states.get(step));
      }
    }
    assertThat(new HashSet<>(states)).hasSizeGreaterThan(30);
  }

  private String anyName() {
    return List.of("a", "a.b", "ab").get(rig.random.nextInt(3));
  }

  @Test
  void aDeletedFolderIsListedAndComesBackWithoutMovingContent() throws IOException {
    put(1, "d/sub/gone-before", "x");
    put(1, "d/sub/file", "y".repeat(5000));
    put(1, "d/renamed", "z");
    vault.remove(VaultPath.of("d/sub/gone-before"));
    vault.move(VaultPath.of("d/renamed"), VaultPath.of("elsewhere"));
    vault.removeRecursively(VaultPath.of("d"));
    long blocks = vault.info().contents().blocks();

    assertThat(deleted(false)).containsExactly("/d");
    assertThat(deleted(true)).containsExactly("/d", "/d/sub", "/d/sub/file", "/d/sub/gone-before");
    assertThat(vault.restore(VaultPath.of("d"), Moment.LAST).files()).isEqualTo(1);
    assertThat(Rig.files(vault)).containsExactly("/d/sub/file", "/elsewhere");
    assertThat(deleted(true)).containsExactly("/d/sub/gone-before");
    assertThat(vault.info().contents().blocks()).isEqualTo(blocks);
  }

  @Test
  void aRestoreKeepsWhatItReplacesAndWhatIsNew() throws IOException {
    put(1, "d/file", "one");
    put(2, "d/file", "two");
    put(2, "d/new", "new");

    vault.restore(VaultPath.of("d"), new Moment.At(day(1)));

    assertThat(get(vault, "d", Moment.NOW)).isEqualTo(Map.of("file", "one", "new", "new"));
    assertThat(get(vault, "d/file", new Moment.Numbered(2))).containsValue("two");
  }

  @ParameterizedTest
  @CsvSource({
    "1, 30, 2",
    "1, 35, 3",
    "1, 0, 1",
    "3, 0, 3",
    "2, 35, 3",
    "4, 1, 4",
    "1, 99999999, 4"
  })
  void aPruneKeepsWhatEitherRuleNames(int last, int days, int left) throws IOException {
    for (int day : new int[] {0, 1, 7, 20}) {
      put(day, "d/file", "day " + day);
    }
    now = day(40);
    Retention retention = new Retention(last, Duration.ofDays(days), true);

    assertThat(vault.previewPrune(retention).versions()).isEqualTo(4 - left);
    assertThat(vault.history(FILE)).hasSize(4);
    assertThat(vault.prune(retention).versions()).isEqualTo(4 - left);
    assertThat(vault.history(FILE)).hasSize(left);
    assertThat(get(vault, "d/file", new Moment.Numbered(left))).containsValue("day 20");
  }

  @Test
  void aVersionStaysWithinReachWhenItsFolderWasDatedByASlowClock() throws IOException {
    put(100, "d/sub/file", "kept");
    vault.remove(VaultPath.of("d/sub/file"));
    now = day(0);
    vault.removeRecursively(VaultPath.of("d"));
    put(100, "d", "a file now");
    vault.remove(VaultPath.of("d"));

    vault.prune(Retention.DEFAULT);

    assertThat(deleted(true)).contains("/d/sub/file");
    vault.prune(Retention.NONE);
    assertThat(deleted(true)).isEmpty();
  }

  private long storedBytes() {
    return rig.store.objects().values().stream().mapToLong(object -> object.length).sum();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 20})
  void aPruneRepacksAndShrinksSoThatTheStoreFalls(int subtreeBits) throws IOException {
    if (subtreeBits < 20) {
      vault.tune(Adjustment.none().withSubtreeBits(subtreeBits));
    }
    Path source = rig.disk.resolve("source");
    for (int i = 0; i < 900; i++) {
      Disk.write(source, (i % 4 == 0 ? "keep/" : "drop/") + i, rig.bytes(60));
      Disk.write(source, "mixed/" + i + (i % 4 == 0 ? "k" : "d"), rig.bytes(i < 400 ? 60 : 0));
    }
    Disk.write(source, "keep/large", rig.bytes(150 * Rig.BLOCK));
    Disk.write(source, "drop/large", rig.bytes(1500 * Rig.BLOCK));
    vault.put(source, VaultPath.of("s"));
    try (Vault other = open("second");
        Transaction edits = vault.begin()) {
      assertThat(Rig.files(other)).isNotEmpty();
      for (Path path : Disk.all(source)) {
        if (path.toString().endsWith("d") && !Files.isDirectory(path)) {
          edits.remove(VaultPath.of("s/" + source.relativize(path)));
          Files.delete(path);
        }
      }
      edits.removeRecursively(VaultPath.of("s/drop"));
      Disk.delete(source.resolve("drop"));
      edits.commit();
      long before = storedBytes();
      PruneReport foreseen = vault.previewPrune(Retention.NONE);

      PruneReport report = vault.prune(Retention.NONE);

      assertThat(report.repacked()).isGreaterThan(60).isEqualTo(foreseen.repacked());
      assertThat(report.after().blocks()).isLessThan(150 + 325 * 60 / Rig.BLOCK + 12);
      assertThat(report.after().depth()).isLessThan(report.before().depth() - 1);
      assertThat(storedBytes()).isLessThan(before / 2);
      assertThat(get(other, "s", Moment.NOW)).isEqualTo(Disk.contents(source));
      assertThat(other.check().isSound()).isTrue();
      assertThat(other.info().privacy().stashOverflows()).isZero();
    }
  }

  @Test
  void aTreeThatWasSizedInAdvanceKeepsItsSize() throws IOException {
    try (Vault sized = new Rig(1).create(Rig.SMALL.withCapacity(100_000))) {
      Rig.put(sized, "file", rig.bytes(10));
      PruneReport report = sized.prune(Retention.NONE);
      assertThat(report.after().depth()).isEqualTo(report.before().depth()).isEqualTo(7);
    }
  }

  @Test
  void aShrinkThatMeetsDamageChangesNothing() throws IOException {
    Rig.put(vault, "large", rig.bytes(200 * Rig.BLOCK));
    put(0, "kept", "kept");
    vault.remove(VaultPath.of("large"));
    vault.prune(new Retention(1, Duration.ZERO, false));
    SpyStore spy = new SpyStore(rig.store);
    String hidden = rig.store.objects().lastKey();
    spy.hook =
        (call, request) ->
            call.key().equals(hidden) && !call.writes() ? Optional.empty() : request.send();

    try (Vault blind = rig.device("first", spy).open(Rig.PASSWORD)) {
      assertThatThrownBy(() -> blind.prune(Retention.NONE)).isInstanceOf(IntegrityException.class);
    }

    assertThat(vault.info().tree().depth()).isEqualTo(6);
    assertThat(get(vault, "kept", Moment.NOW)).containsValue("kept");
    assertThat(vault.check().isSound()).isTrue();
  }

  @Test
  void whatAnAbandonedPutHoldsIsFreedADayLater() throws IOException {
    InputStream broken =
        new SequenceInputStream(
            new ByteArrayInputStream(rig.bytes(300 * Rig.BLOCK)),
            new InputStream() {
              @Override
              public int read() throws IOException {
                throw new IOException("broken");
              }

              @Override
              public int read(byte[] bytes, int offset, int length) throws IOException {
                return read();
              }
            });
    assertThatThrownBy(() -> vault.put(broken, FILE)).hasMessage("broken");

    assertThat(vault.prune(Retention.NONE).after().blocks()).isPositive();
    now = day(2);
    assertThat(vault.prune(Retention.DEFAULT).after().blocks()).isZero();
  }
}
