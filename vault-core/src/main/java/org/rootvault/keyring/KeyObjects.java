package org.rootvault.keyring;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.rootvault.crypto.WrappedKey;
import org.rootvault.error.IntegrityException;
import org.rootvault.store.ObjectStore;
import org.rootvault.transport.Transfers;
import org.rootvault.transport.Workers;

/** The wrapped keys in a store, each in two copies. */
record KeyObjects(ObjectStore store, Workers workers) {
  static final int MOST_KEYS = 32;

  private static final String FOLDER = "keys/";
  private static final Pattern NAME = Pattern.compile(FOLDER + "([0-9a-f]{16})-[ab]");

  /** One key: empty if neither copy is sound. */
  record Found(long id, Optional<WrappedKey> key, List<String> damage) {}

  static String nameOf(long id) {
    return HexFormat.of().toHexDigits(id);
  }

  private static List<String> copiesOf(long id) {
    return List.of(FOLDER + nameOf(id) + "-a", FOLDER + nameOf(id) + "-b");
  }

  List<Long> ids() throws IOException {
    List<Long> ids =
        store.list(FOLDER, "", 1000).stream()
            .map(NAME::matcher)
            .filter(Matcher::matches)
            .map(name -> HexFormat.fromHexDigitsToLong(name.group(1)))
            .distinct()
            .toList();
    // Devices that add keys at the same moment can pass the limit, and must not be locked out.
    if (ids.size() > 2 * MOST_KEYS) {
      throw new IntegrityException(
          "the store lists " + ids.size() + " keys, and a vault has at most " + MOST_KEYS);
    }
    return ids;
  }

  /** Reads copies until one is sound or, with {@code both}, all. */
  Found read(long id, boolean both) throws IOException {
    Optional<WrappedKey> sound = Optional.empty();
    List<String> damage = new ArrayList<>();
    for (String name : copiesOf(id)) {
      if (both || sound.isEmpty()) {
        try {
          WrappedKey key =
              WrappedKey.parse(name, Transfers.fetch(store, name, WrappedKey.MAX_BYTES));
          if (key.id() != id) {
            throw new IntegrityException(name + " holds another key");
          }
          sound = sound.or(() -> Optional.of(key));
        } catch (IntegrityException e) {
          damage.add(String.valueOf(e.getMessage()));
        }
      }
    }
    return new Found(id, sound, damage);
  }

  List<Found> read(List<Long> ids, boolean both) throws IOException {
    return workers.map(ids.size(), i -> read(ids.get(i), both), Workers.Tick.NONE);
  }

  void write(WrappedKey key) throws IOException {
    List<String> copies = copiesOf(key.id());
    workers.run(copies.size(), i -> store.put(copies.get(i), key.toBytes()), Workers.Tick.NONE);
  }

  void delete(long id) throws IOException {
    Transfers.delete(store, copiesOf(id), workers);
  }
}
