package org.rootvault;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.rootvault.model.Entry;
import org.rootvault.model.Retention;
import org.rootvault.model.VaultPath;

/** Edits that are committed together, and calls from many threads that share rounds. */
@Timeout(60)
class TransactionTest {
  private final Rig rig = new Rig(5).untuned();
  private final SpyStore spy = new SpyStore(rig.store);
  private Vault vault;

  @BeforeEach
  void create() throws IOException {
    vault =
        rig.device("first", spy)
            .create(Rig.PASSWORD, Rig.SMALL.withBlockSize(1024).withCapacity(1 << 20));
  }

  @AfterEach
  void close() throws IOException {
    vault.close();
  }

  private static void put(Transaction edits, String path, byte[] content) throws IOException {
    edits.put(new ByteArrayInputStream(content), VaultPath.of(path), 0640, Instant.EPOCH);
  }

  @Test
  void editsSeeEachOtherAndNobodyElseDoesUntilTheCommit() throws IOException {
    Rig.put(vault, "old/a", new byte[] {1});
    Rig.put(vault, "old/b", new byte[] {2});
    byte[] content = rig.bytes(70_000);
    try (Transaction edits = vault.begin()) {
      List<SpyStore.Call> calls = spy.record();
      put(edits, "old/sub/c", content);
      edits.move(VaultPath.of("old"), VaultPath.of("new"));
      edits.remove(VaultPath.of("new/a"));
      edits.copy(VaultPath.of("new/sub/c"), VaultPath.of("old/copy"));
      edits.setMode(VaultPath.of("old/copy"), 0700);
      Entry copy = edits.find(VaultPath.of("old/copy")).orElseThrow();

      assertThat(edits.read(copy, 32_000, 40_000))
          .isEqualTo(Arrays.copyOfRange(content, 32_000, 70_000));
      assertThat(edits.list(VaultPath.of("new")))
          .map(entry -> entry.path().toString())
          .containsExactly("/new/b", "/new/sub");
      assertThat(edits.list(VaultPath.of("old"))).hasSize(1);
      assertThatThrownBy(() -> edits.remove(VaultPath.of("new/sub")))
          .isInstanceOf(DirectoryNotEmptyException.class);
      assertThat(calls).isEmpty();
      assertThat(Rig.files(vault)).containsExactly("/old/a", "/old/b");
      edits.commit();
    }

    try (Vault other = rig.open("second")) {
      assertThat(Rig.files(other)).containsExactly("/new/b", "/new/sub/c", "/old/copy");
      assertThat(Rig.read(other, "old/copy")).isEqualTo(content);
      assertThat(other.find(VaultPath.of("old/copy")).orElseThrow().mode()).isEqualTo(0700);
    }
  }

  @Test
  void aCommitThatIsRefusedChangesNothing() throws IOException {
    try (Transaction edits = vault.begin()) {
      put(edits, "first", rig.bytes(5000));
      edits.requireAbsent(VaultPath.of("lock"));
      Rig.put(vault, "lock", new byte[0]);

      assertThatThrownBy(edits::commit).isInstanceOf(FileAlreadyExistsException.class);
      assertThatThrownBy(edits::commit).isInstanceOf(IllegalStateException.class);
    }
    assertThat(Rig.files(vault)).containsExactly("/lock");
    assertThat(vault.info().contents().blocks()).isZero();
  }

  @Test
  void anEntryIsReadAsItWasUntilItsVersionIsDropped() throws IOException {
    byte[] content = rig.bytes(3000);
    Rig.put(vault, "file", content);
    Entry entry = vault.list(VaultPath.ROOT).get(0);
    Rig.put(vault, "file", rig.bytes(3000));

    assertThat(vault.read(entry, 0, 9999)).isEqualTo(content);
    vault.prune(Retention.NONE);
    assertThatThrownBy(() -> vault.read(entry, 0, 9999))
        .isInstanceOf(FileSystemException.class)
        .hasMessageContaining("changed");
  }

  @Test
  void lookupsWithinTheRefreshTimeMakeNoRequestAndShowOwnChanges() throws IOException {
    try (Vault lazy =
        rig.device("second", spy).refreshEvery(Duration.ofSeconds(5)).open(Rig.PASSWORD)) {
      Rig.put(lazy, "own", new byte[1]);
      Rig.put(vault, "other", new byte[1]);
      List<SpyStore.Call> calls = spy.record();

      assertThat(Rig.files(lazy)).containsExactly("/own");
      assertThat(calls).isEmpty();
      rig.timer.sleep(Duration.ofSeconds(5).toNanos());
      assertThat(Rig.files(lazy)).containsExactly("/other", "/own");
    }
  }

  @Test
  void commitsThatWaitTogetherShareARoundAndFailOneByOne() throws Exception {
    CompletableFuture<Boolean> release = new CompletableFuture<>();
    CountDownLatch held = new CountDownLatch(1);
    AtomicInteger records = new AtomicInteger();
    List<FutureTask<Boolean>> commits = new ArrayList<>();
    for (String name : List.of("leader", "a", "b", "c", "a")) {
      Transaction edits = vault.begin();
      edits.requireAbsent(VaultPath.of(name));
      put(edits, name, new byte[] {1});
      put(edits, "shared", new byte[commits.size()]);
      commits.add(
          new FutureTask<>(
              () -> {
                edits.commit();
                return true;
              }));
    }
    spy.hook =
        (call, request) -> {
          records.addAndGet(call.verb().equals("create") ? 1 : 0);
          held.countDown();
          release.join();
          return request.send();
        };
    for (FutureTask<Boolean> commit : commits) {
      Thread thread = new Thread(commit);
      thread.start();
      held.await();
      while (thread.getState() != Thread.State.WAITING) {
        Thread.onSpinWait();
      }
    }
    release.complete(true);

    for (FutureTask<Boolean> commit : commits.subList(0, 4)) {
      assertThat(commit.get()).isTrue();
    }
    assertThatThrownBy(commits.get(4)::get).hasCauseInstanceOf(FileAlreadyExistsException.class);
    assertThat(records).as("two rounds of an intent and a commit").hasValue(4);
    assertThat(Rig.files(vault)).containsExactly("/a", "/b", "/c", "/leader", "/shared");
    assertThat(vault.history(VaultPath.of("shared")))
        .map(version -> version.entry().size())
        .containsExactly(0L, 1L, 2L, 3L);
  }
}
