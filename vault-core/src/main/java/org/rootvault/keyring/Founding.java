package org.rootvault.keyring;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import org.rootvault.crypto.MasterKey;
import org.rootvault.crypto.Passwords;
import org.rootvault.crypto.Stretching;
import org.rootvault.crypto.WrappedKey;
import org.rootvault.model.VaultSettings;
import org.rootvault.rounds.Layout;
import org.rootvault.rounds.Origin;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;
import org.rootvault.transport.Workers;
import org.rootvault.wire.Id;

/**
 * Creates a vault: its key, then record 0, then the configuration. The vault exists once record 0
 * does, so a crash leaves either a vault that opens or a place where one can still be created.
 */
public record Founding(ObjectStore store, Workers workers, RandomGenerator random) {
  /** Refuses a place that is taken, or that cannot hold a vault with these settings. */
  public void check(VaultSettings settings) throws IOException {
    if (Origin.existsIn(store) || hasConfig()) {
      throw taken();
    }
    if (!settings.singleDevice() && !honoursCreate()) {
      throw new StoreException(
          StoreException.Kind.UNSUPPORTED,
          store.location()
              + " does not honour create-if-absent, which lets devices take turns; if only one"
              + " device will use the vault, create it with --single-device");
    }
  }

  private boolean hasConfig() throws IOException {
    try {
      return store.get(Config.KEY, 0).isPresent();
    } catch (StoreException e) {
      if (e.kind() != StoreException.Kind.TOO_LARGE) {
        throw e;
      }
      return true;
    }
  }

  private FileAlreadyExistsException taken() {
    return new FileAlreadyExistsException(
        store.location(),
        null,
        "holds a vault already, or other data under its names; choose another place");
  }

  private boolean honoursCreate() throws IOException {
    String key = "keys/probe-" + Id.random(random);
    byte[] first = {1};
    boolean honoured;
    try {
      honoured =
          store.create(key, first)
              && !store.create(key, new byte[] {2})
              && Arrays.equals(store.get(key, 1).orElse(null), first);
    } catch (StoreException e) {
      if (e.kind() != StoreException.Kind.UNSUPPORTED) {
        throw e;
      }
      honoured = false;
    }
    store.delete(List.of(key));
    return honoured;
  }

  public Unlocked create(
      char[] password, Layout layout, double epsilon, Stretching cost, Instant now)
      throws IOException {
    KeyObjects objects = new KeyObjects(store, workers);
    MasterKey master = MasterKey.generate(random);
    WrappedKey key = WrappedKey.wrap(master, Passwords.encode(password), false, cost, now, random);
    objects.write(key);
    if (!Origin.create(store, master.objects(random), layout, epsilon)) {
      objects.delete(key.id());
      throw taken();
    }
    store.put(Config.KEY, Config.of(master.vault()));
    for (KeyObjects.Found found : objects.read(objects.ids(), false)) {
      if (found.key().filter(other -> !other.vault().equals(master.vault())).isPresent()) {
        objects.delete(found.id());
      }
    }
    return new Unlocked(master, key.id());
  }
}
