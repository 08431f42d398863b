package org.rootvault;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.rootvault.error.NoVaultException;
import org.rootvault.error.WrongPasswordException;
import org.rootvault.model.KeyInfo;
import org.rootvault.store.StoreException;
import org.rootvault.testkit.MemoryStore;

class KeysTest {
  private final Rig rig = new Rig(6);

  private Vault open(String password) throws IOException {
    return rig.device("other", rig.store).open(password.toCharArray());
  }

  @Test
  void aWrongPasswordChangesNothing() throws IOException {
    rig.create(Rig.SMALL).close();
    Map<String, byte[]> before = Map.copyOf(rig.store.objects());

    assertThatThrownBy(() -> open("correct horse ")).isInstanceOf(WrongPasswordException.class);
    assertThat(rig.store.objects()).isEqualTo(before);
  }

  @Test
  void noPasswordIsAskedForWhereThereIsNoVault() {
    PasswordSource never =
        () -> {
          throw new AssertionError("asked");
        };

    assertThatThrownBy(() -> rig.device("first", rig.store).open(never))
        .isInstanceOf(NoVaultException.class);
    assertThatThrownBy(
            () -> rig.device("first", rig.store).create(never, Rig.SMALL.withBucketSize(2)))
        .hasMessageContaining("bucket size 2");
    assertThat(rig.store.objects()).isEmpty();
  }

  @Test
  void accentsMayBeComposedOrNot() throws IOException {
    try (Vault vault = rig.create(Rig.SMALL)) {
      KeyInfo added = vault.keys().addPassword("café".toCharArray());

      try (Vault other = open(Normalizer.normalize("café", Normalizer.Form.NFD))) {
        assertThat(other.keys().list())
            .filteredOn(KeyInfo::current)
            .map(KeyInfo::id)
            .containsExactly(added.id());
      }
    }
  }

  @Test
  void changingThePasswordShutsOutTheOldOne() throws IOException {
    try (Vault vault = rig.create(Rig.SMALL)) {
      Rig.put(vault, "file", new byte[] {9});
      vault.keys().changePassword("second".toCharArray());
      vault.keys().changePassword("third".toCharArray());
      assertThat(vault.keys().list()).hasSize(1);
    }

    assertThatThrownBy(() -> open("correct horse")).isInstanceOf(WrongPasswordException.class);
    assertThatThrownBy(() -> open("second")).isInstanceOf(WrongPasswordException.class);
    try (Vault vault = open("third")) {
      assertThat(Rig.read(vault, "file")).containsExactly(9);
    }
  }

  @Test
  void aRecoveryKeyForgivesFormAndNamesATypo() throws IOException {
    String key;
    try (Vault vault = rig.create(Rig.SMALL)) {
      key = vault.keys().addRecoveryKey();
    }

    try (Vault vault = open(key.toLowerCase(Locale.ROOT).replace('-', ' ').replace('0', 'o'))) {
      vault.keys().changePassword("new".toCharArray());
      assertThat(vault.keys().list()).filteredOn(KeyInfo::recovery).hasSize(1);
    }
    String typo = key.substring(0, 6) + (key.charAt(6) == 'A' ? 'B' : 'A') + key.substring(7);
    assertThatThrownBy(() -> open(typo))
        .isInstanceOf(WrongPasswordException.class)
        .hasMessageContaining("typo");
  }

  @Test
  void theLastKeyStays() throws IOException {
    try (Vault vault = rig.create(Rig.SMALL)) {
      assertThatThrownBy(() -> vault.keys().remove(vault.keys().list().get(0).id()))
          .hasMessageContaining("last");
      assertThatThrownBy(() -> vault.keys().remove("nonsense"))
          .isInstanceOf(NoSuchFileException.class);
      assertThat(vault.keys().list()).hasSize(1);
    }
  }

  @Test
  void twoDevicesCannotRemoveEachOthersKey() throws IOException {
    for (int meanwhileAt = 1; meanwhileAt <= 8; meanwhileAt++) {
      Rig own = new Rig(meanwhileAt);
      SpyStore spy = new SpyStore(own.store);
      try (Vault first = own.device("first", spy).create(Rig.PASSWORD, Rig.SMALL);
          Vault second = own.open("second")) {
        String one = first.keys().list().get(0).id();
        String other = first.keys().addPassword("other".toCharArray()).id();
        AtomicInteger calls = new AtomicInteger(-meanwhileAt);
        List<Boolean> removed = new ArrayList<>();
        spy.hook =
            (call, request) -> {
              if (calls.incrementAndGet() == 0) {
                removed.add(tryToRemove(second, other));
              }
              return request.send();
            };
        boolean mine = tryToRemove(first, one);

        assertThat(removed).containsExactly(!mine);
        assertThat(second.keys().list()).hasSize(1);
      }
    }
  }

  private static boolean tryToRemove(Vault vault, String key) {
    try {
      vault.keys().remove(key);
      return true;
    } catch (IOException e) {
      assertThat(e).hasMessageContaining("last");
      return false;
    }
  }

  @Test
  void aStoreThatIgnoresCreateIfAbsentServesOnlyASingleDevice() throws IOException {
    MemoryStore careless =
        new MemoryStore() {
          @Override
          public boolean create(String key, byte[] content) throws StoreException {
            put(key, content);
            return true;
          }
        };

    assertThatThrownBy(() -> rig.device("first", careless).create(Rig.PASSWORD, Rig.SMALL))
        .hasMessageContaining("--single-device");
    assertThat(careless.objects()).isEmpty();
    try (Vault vault =
        rig.device("first", careless).create(Rig.PASSWORD, Rig.SMALL.withSingleDevice(true))) {
      Rig.put(vault, "file", new byte[] {1});
      assertThat(Rig.read(vault, "file")).containsExactly(1);
    }
  }
}
