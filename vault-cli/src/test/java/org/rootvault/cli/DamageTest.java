package org.rootvault.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class DamageTest extends VaultFixture {
  @Test
  void aNewerFormatIsNoDamage() throws Exception {
    String text = "root-vault\nformat 2\n";
    byte[] hash = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
    String check = HexFormat.of().formatHex(hash, 0, 8);
    Files.writeString(store.resolve("config"), text + "check " + check + "\n");

    device.run("check", "--repair").fails(1, "format 2", "upgrade");
  }

  @Test
  void lostBucketsAreNamedAndRepaired() throws IOException {
    byte[] content = Trees.noise(400_000, 1);
    device.write("d/large", content);
    device.write("d/empty", "");
    device.run("put", "d").ok();
    assertThat(device.run("check").ok().out()).contains("4 files", "all sound");

    // So many that the large file cannot have all its blocks elsewhere.
    List<Path> buckets = Trees.files(store.resolve("tree"));
    for (int i = 0; i < buckets.size(); i += 2) {
      Files.delete(buckets.get(i));
    }
    Result check = device.run("check").exits(13);
    assertThat(check.out()).contains("damaged object: ", "damaged file: /d/large");
    assertThat(check.err()).contains("--repair");

    assertThat(device.run("get", "d", "copy").exits(13).err()).contains("skipped /d/large");
    assertThat(Trees.describe(device.file("copy"))).containsOnlyKeys("", "empty");
    device.run("get", "d/large", "one").fails(13, "/d/large");
    assertThat(device.file("one")).doesNotExist();

    JsonObject repair = device.run("check", "--repair", "--json").exits(13).json();
    assertThat(repair.get("repaired").getAsBoolean()).isTrue();
    assertThat(repair.get("damagedFiles").toString()).contains("/d/large");

    device.run("rm", "-r", "docs").ok();
    device.run("put", "d").ok();
    device.run("check").ok();
    assertThat(device.run("cat", "d/large").ok().bytes()).isEqualTo(content);
  }

  @Test
  void repairSucceedsWhenNoFileIsLost() throws IOException {
    Files.delete(Trees.files(store.resolve("keys")).get(0));
    assertThat(device.run("check").exits(13).out()).contains("damaged object: keys/");
    assertThat(device.run("check", "--repair").ok().out()).contains("repaired");
    assertUnchanged();
  }

  @Test
  void rollbackIsRefusedUntilAccepted() throws IOException {
    Path old = scratch.resolve("old");
    Trees.copy(store, old);
    device.run("rm", "-r", "docs").ok();
    Trees.delete(store);
    Trees.copy(old, store);

    device.run("ls").fails(13, "rolled back", "--accept-rollback");
    device.run("ls", "--accept-rollback").ok();
    assertUnchanged();
  }

  @Test
  void deviceThatHoldsTheTurnMakesAnotherWaitAndGiveUp() throws Exception {
    CountDownLatch writing = new CountDownLatch(1);
    CountDownLatch release = new CountDownLatch(1);
    String held =
        HookedStores.locationOf(
            store,
            () -> {
              writing.countDown();
              release.await();
            });
    Device other = device.another(scratch.resolve("other"));
    other.run("ls").ok();
    CompletableFuture<Result> holder =
        CompletableFuture.supplyAsync(() -> device.run("rm", "docs/a.txt", "--store", held));
    try {
      writing.await();
      assertThat(other.run("rm", "-r", "docs", "--wait", "200ms").exits(11).err().lines())
          .satisfiesExactly(
              note -> assertThat(note).contains("waiting for another device"),
              error -> assertThat(error).contains("holds the turn"),
              remedy -> assertThat(remedy).contains("--wait"));
    } finally {
      release.countDown();
    }
    holder.get().ok();
    assertThat(listing()).containsExactly("/docs/", "/docs/sub/", "/docs/sub/b.txt");
  }

  @Test
  void theRemedyForDamageDoesNotDependOnTheFilesName() throws IOException {
    device.feed(Trees.noise(400_000, 1), "put", "-", "checklist").ok();
    List<Path> buckets = Trees.files(store.resolve("tree"));
    for (int i = 0; i < buckets.size(); i += 2) {
      Files.delete(buckets.get(i));
    }
    device.run("get", "checklist").fails(13, "/checklist", "`vault check");
  }
}
