package org.rootvault;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rootvault.crypto.KeyedHash;
import org.rootvault.crypto.Passwords;
import org.rootvault.crypto.WrappedKey;
import org.rootvault.error.NewerFormatException;
import org.rootvault.error.WrongPasswordException;
import org.rootvault.model.Adjustment;
import org.rootvault.model.BlockStoreInfo;
import org.rootvault.model.Retention;
import org.rootvault.model.VaultInfo;
import org.rootvault.model.VaultPath;
import org.rootvault.wire.Encoder;

/** What a release has stored opens for ever, and what a later one has stored is left alone. */
class FormatTest {
  private final Rig rig = new Rig(9).untuned();

  private Fixture load(String name) throws IOException {
    Fixture fixture = Fixture.load(name);
    rig.store.objects().putAll(fixture.objects());
    return fixture;
  }

  private Vault open(String device, String secret) throws IOException {
    return rig.device(device, rig.store).open(secret.toCharArray());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "format-1/defaults",
        "format-1/strict",
        "format-1/epsilon",
        "format-1/redrawn",
        "format-1/grown",
        "format-1/versions",
        "format-1/repacked",
        "format-1/edited",
        "format-1/stashed",
        "format-1/repaired",
        "format-1/interruptedRound",
        "format-1/interruptedSweep",
        "format-1/interruptedCover"
      })
  void aReleasedVaultOpensWholeAndTakesWrites(String name) throws IOException {
    Fixture fixture = load(name);
    List<String> expected = fixture.description();
    List<String> files = expected.subList(1, expected.size());
    byte[] added = rig.bytes(3000);
    try (Vault vault = open("one", fixture.secrets().get(0))) {
      VaultInfo info = vault.info();
      assertThat(Fixture.describeSettings(info.tree(), info.privacy())).isEqualTo(expected.get(0));
      assertThat(Fixture.describeFiles(vault)).isNotEmpty().isEqualTo(files);
      Rig.put(vault, "added", added);
    }
    try (Vault vault = open("two", fixture.secrets().get(fixture.secrets().size() - 1))) {
      assertThat(Rig.read(vault, "added")).isEqualTo(added);
      assertThat(Fixture.describeFiles(vault))
          .filteredOn(line -> !line.startsWith("/added "))
          .isEqualTo(files);
      assertThat(vault.check().damagedObjects()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"format-1/flatBlocks", "format-1/recursiveBlocks", "format-1/loadedBlocks"})
  void aReleasedBlockStoreOpensWholeAndTakesWrites(String name) throws IOException {
    Fixture fixture = load(name);
    PasswordSource secret = fixture.secrets().get(0)::toCharArray;
    byte[] added = rig.bytes(Rig.BLOCK);
    try (BlockStore blocks = rig.device("one", rig.store).openBlocks(secret)) {
      BlockStoreInfo info = blocks.info();
      assertThat(fixture.description())
          .containsExactly(
              Fixture.describeSettings(info.tree(), info.privacy()),
              Fixture.describeBlocks(blocks));
      blocks.write(2, added);
    }
    try (BlockStore blocks = rig.device("two", rig.store).openBlocks(secret)) {
      assertThat(blocks.read(2)).isEqualTo(added);
    }
  }

  @Test
  void aReleasedLedgerKeepsItsCharge() throws IOException {
    try (Vault vault = open("one", load("format-1/epsilon").secrets().get(0))) {
      VaultInfo.Ledger ledger = vault.info().privacy().ledger();
      assertThat(ledger.perAccess()).isEqualTo(2);
      assertThat(ledger.spent()).isPositive().isEqualTo(2.0 * ledger.chargedAccesses());
    }
  }

  @Test
  void aPasswordThatAReleaseRemovedStaysRemoved() throws IOException {
    load("format-1/defaults");

    assertThatThrownBy(() -> open("one", "removed")).isInstanceOf(WrongPasswordException.class);
  }

  @Test
  void aNewerConfigIsRefusedBeforeAPasswordIsAskedFor() throws IOException {
    load("format-1/strict");
    String text = "root-vault\nformat 2\nanything at all\n";
    String check = HexFormat.of().formatHex(KeyedHash.unkeyed(text.getBytes(UTF_8)), 0, 8);
    rig.store.put("config", (text + "check " + check + "\n").getBytes(UTF_8));
    PasswordSource unasked =
        () -> {
          throw new AssertionError("asked");
        };

    assertThatThrownBy(() -> rig.device("one", rig.store).open(unasked))
        .isInstanceOf(NewerFormatException.class)
        .hasMessageContainingAll("format 2", "upgrade");
  }

  @Test
  void aNewerRecordStopsAnOpenVaultBeforeItWritesOrDeletes() throws IOException {
    try (Vault vault = rig.create(Rig.SMALL)) {
      Rig.put(vault, "file", new byte[1]);
      appendRecordOfKind(5);
      Map<String, byte[]> before = new TreeMap<>(rig.store.objects());

      for (VaultAction action :
          List.<VaultAction>of(
              old -> Rig.read(old, "file"),
              old -> Rig.put(old, "other", new byte[1]),
              old -> old.prune(Retention.NONE),
              Vault::repair)) {
        assertThatThrownBy(() -> action.run(vault))
            .isInstanceOf(NewerFormatException.class)
            .hasMessageContaining("upgrade");
      }
      assertThat(rig.store.objects()).isEqualTo(before);
    }
  }

  @Test
  void aChangeThatAMigrationFollowsAtOnceSaysThatItMayHaveBeenMade() throws IOException {
    SpyStore spy = new SpyStore(rig.store);
    try (Vault vault = rig.device("one", spy).create(Rig.PASSWORD, Rig.SMALL)) {
      Rig.put(vault, "file", new byte[1]);
      AtomicInteger records = new AtomicInteger();
      spy.hook =
          (call, request) -> {
            Object reply = request.send();
            if (call.verb().equals("create") && records.incrementAndGet() == 2) {
              assertThatCode(() -> appendRecordOfKind(5)).doesNotThrowAnyException();
            }
            return reply;
          };

      assertThatThrownBy(() -> vault.remove(VaultPath.of("file")))
          .isInstanceOf(NewerFormatException.class)
          .hasMessageContaining("may or may not");
    }
  }

  @Test
  void aRewriteThatMeetsANewerRecordDoesNotEvenClearUp() throws IOException {
    SpyStore spy = new SpyStore(rig.store);
    try (Vault vault = rig.device("one", spy).create(Rig.PASSWORD, Rig.SMALL)) {
      Rig.put(vault, "file", new byte[1]);
      List<String> verbs = new ArrayList<>();
      spy.hook =
          (call, request) -> {
            if (!verbs.isEmpty()) {
              verbs.add(call.verb());
            } else if (call.verb().equals("put") && call.key().startsWith("tree/")) {
              assertThatCode(() -> appendRecordOfKind(5)).doesNotThrowAnyException();
              verbs.add("migrate");
              rig.timer.sleep(Duration.ofMinutes(1).toNanos());
            }
            return request.send();
          };

      assertThatThrownBy(() -> vault.tune(Adjustment.none().withRedraw(true)))
          .isInstanceOf(NewerFormatException.class);
      assertThat(verbs).contains("create").doesNotContain("delete");
    }
  }

  private void appendRecordOfKind(int kind) throws IOException {
    Map.Entry<String, byte[]> key = rig.store.objects().ceilingEntry("keys/");
    String top = rig.store.objects().lowerKey("log/records0").substring("log/records/".length());
    String name = String.format("log/records/%018d", Long.parseLong(top.substring(0, 18)) + 1);
    byte[] plain =
        new Encoder().raw(new byte[32]).i64(0).i64(0).i64(0).i32(1).i64(0).u8(kind).toBytes();
    rig.store.put(
        name,
        WrappedKey.parse(key.getKey(), key.getValue())
            .unwrap(Passwords.encode(Rig.PASSWORD))
            .orElseThrow()
            .objects(rig.random)
            .seal(name, plain));
  }
}
