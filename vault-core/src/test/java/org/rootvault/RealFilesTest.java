package org.rootvault;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rootvault.model.Excludes;
import org.rootvault.model.Outcome;
import org.rootvault.model.Progress;
import org.rootvault.model.SyncOptions;
import org.rootvault.model.VaultPath;

/** What disks really hold, and disks that cannot hold all that a vault does. */
class RealFilesTest {
  private static final VaultPath TOP = VaultPath.of("top");

  @TempDir Path scratch;

  private final Rig rig = new Rig(11).untuned();

  private Vault create(boolean strict) throws IOException {
    return rig.create(Rig.SMALL.withBlockSize(65_536).withStrict(strict));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSparseFileIsSparseAgain(boolean strict) throws Exception {
    Disk.shell(
        scratch,
        "printf x | dd of=sparse bs=1 seek=1000000 2>/dev/null && dd if=/dev/null of=sparse bs=1"
            + " seek=2500000 2>/dev/null");
    try (Vault vault = create(strict)) {
      vault.put(scratch.resolve("sparse"), TOP);
      vault.get(TOP, scratch.resolve("copy"));

      assertThat(vault.info().contents().blocks()).isEqualTo(strict ? 39 : 1);
    }
    assertThat(Files.mismatch(scratch.resolve("copy"), scratch.resolve("sparse"))).isEqualTo(-1);
    assertThat(Integer.parseInt(Disk.shell(scratch, "du -k copy | cut -f1").strip()))
        .isLessThan(200);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1902-01-01T00:00:00Z",
        "1969-12-31T23:59:58.5Z",
        "1970-01-01T00:00:00Z",
        "2106-03-01T00:00:00.123456789Z",
        "2400-01-01T00:00:00.25Z",
        "1601-01-01T00:00:00Z",
        "9999-01-01T00:00:00Z"
      })
  void aTimeComesBackExactlyOrIsNamed(Instant time) throws IOException {
    try (Vault vault = create(false);
        Transaction edits = vault.begin()) {
      edits.put(new ByteArrayInputStream(new byte[] {1}), VaultPath.of("top/file"), 0644, time);
      edits.commit();

      Outcome outcome = vault.get(TOP, scratch.resolve("copy"));

      Instant found = Files.getLastModifiedTime(scratch.resolve("copy/file")).toInstant();
      assertThat(scratch.resolve("copy/file")).hasBinaryContent(new byte[] {1});
      assertThat(outcome.skipped()).hasSize(found.equals(time) ? 0 : 1);
      if (time.toString().matches("19.*:00Z|2.*")) {
        assertThat(found).isEqualTo(time);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"shrinks", "vanishes", "keeps its size and time"})
  void aFileThatChangesWhileItIsReadIsSkipped(String how) throws IOException {
    Path file = Disk.write(scratch, "source/file", rig.bytes(200_000));
    Disk.write(scratch, "source/other", "fine");
    FileTime time = Files.getLastModifiedTime(file);
    Object changed = Files.getAttribute(file, "unix:ctime");
    Progress meddling =
        new Progress() {
          @Override
          public void advanced(Progress.Stage stage, long done, long total) {
            try {
              while (Files.exists(file) && Files.getAttribute(file, "unix:ctime").equals(changed)) {
                Files.setLastModifiedTime(
                    Files.write(file, rig.bytes(how.equals("shrinks") ? 9 : 200_000)), time);
                if (how.equals("vanishes")) {
                  Files.delete(file);
                }
              }
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          }
        };

    try (Vault vault = create(false)) {
      Outcome outcome = vault.reportingTo(meddling).put(scratch.resolve("source"), TOP);

      assertThat(outcome.skipped())
          .map(skip -> skip.path().toString())
          .containsExactly("/top/file");
      assertThat(Rig.files(vault)).containsExactly("/top/other");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"get", "get over", "sync"})
  void onADiskThatFoldsNamesNoneReplacesAnotherOrLeadsOutside(String how) throws IOException {
    Path disk = Disk.folding();
    Path target = Files.createDirectories(disk.resolve("target"));
    Path outside = Files.createDirectories(disk.resolve("outside"));
    List<String> names =
        List.of("File", "file", "caf\u00e9", "cafe\u0301", "Dir/x", "dir/x", "link/x", "WAS/x");
    try (Vault vault = create(false);
        Transaction edits = vault.begin()) {
      for (String name : names) {
        edits.put(
            new ByteArrayInputStream(name.getBytes(UTF_8)),
            VaultPath.of("top/" + name),
            0644,
            Instant.EPOCH);
      }
      edits.putLink(VaultPath.of("top/LINK"), "/outside".getBytes(UTF_8), Instant.EPOCH);
      edits.putLink(VaultPath.of("top/was"), "/outside".getBytes(UTF_8), Instant.EPOCH);
      edits.commit();
      List<String> before = Rig.files(vault);

      for (int run = how.equals("get") ? 1 : 0; run < 2; run++) {
        List<Outcome.Skipped> skipped =
            switch (how) {
              case "get" -> vault.get(TOP, target).skipped();
              case "sync" -> vault.sync(target, TOP, SyncOptions.defaults()).skipped();
              default -> vault.get(TOP, target, StandardCopyOption.REPLACE_EXISTING).skipped();
            };

        assertThat(skipped).hasSize(5).allMatch(skip -> skip.reason().contains("same name"));
        assertThat(outside).isEmptyDirectory();
        for (Path file : Disk.all(target)) {
          if (Files.isRegularFile(file, NOFOLLOW_LINKS)) {
            assertThat(Files.readString(file)).isEqualTo(target.relativize(file).toString());
          }
        }
        assertThat(Rig.files(vault)).isEqualTo(before);
      }
    }
  }

  @Test
  void aRenameOfCaseAloneIsSyncedToADiskThatFoldsNames() throws IOException {
    Path target = Disk.folding().resolve("target");
    try (Vault vault = create(false)) {
      Rig.put(vault, "top/docs/a", new byte[] {'a'});
      Rig.put(vault, "top/file", new byte[] {'f'});
      vault.sync(target, TOP, SyncOptions.defaults());
      Disk.write(target, "docs/new", "n");
      vault.move(VaultPath.of("top/docs"), VaultPath.of("top/Docs"));
      vault.move(VaultPath.of("top/file"), VaultPath.of("top/File"));

      assertThat(vault.sync(target, TOP, SyncOptions.defaults()).skipped()).isEmpty();

      assertThat(Disk.contents(target))
          .isEqualTo(Map.of("Docs", "/", "Docs/a", "a", "Docs/new", "n", "File", "f"));
    }
  }

  @Test
  void aPutLeavesOutWhatItIsToldToAndAFolderWhosePatternsAreBroken() throws IOException {
    Path source = scratch.resolve("source");
    for (String name :
        List.of(
            "a.log",
            "keep.log",
            "build/x",
            "sub/build",
            "sub/b.log",
            "sub/tmp",
            "tmp",
            "bad/secret")) {
      Disk.write(source, name, "x");
    }
    Disk.write(source, ".vaultignore", "*.log\n!keep.log\nbuild/\n");
    Disk.write(source, "sub/.vaultignore", "!b.log\n.vaultignore\n");
    Disk.write(source, "bad/.vaultignore", "ok\nsecre[t\n");
    try (Vault vault = create(false)) {
      Outcome outcome = vault.put(source, VaultPath.ROOT, new Excludes(List.of("./tmp")));

      assertThat(Rig.files(vault))
          .containsExactly("/.vaultignore", "/keep.log", "/sub/b.log", "/sub/build", "/sub/tmp");
      assertThat(outcome.skipped()).singleElement().asString().contains("/bad", "line 2 has a [");
    }
  }
}
