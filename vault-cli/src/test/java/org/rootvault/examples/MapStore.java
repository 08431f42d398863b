package org.rootvault.examples;

import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;

// shown
final class MapStore implements ObjectStore {
  private final NavigableMap<String, byte[]> objects = new ConcurrentSkipListMap<>();

  @Override
  public Optional<byte[]> get(String key, int maxBytes) throws StoreException {
    Optional<byte[]> found = Optional.ofNullable(objects.get(key));
    if (found.isPresent() && found.get().length > maxBytes) {
      throw new StoreException(StoreException.Kind.TOO_LARGE, key + " is too large");
    }
    return found;
  }

  @Override
  public void put(String key, byte[] content) {
    objects.put(key, content);
  }

  @Override
  public boolean create(String key, byte[] content) {
    return objects.putIfAbsent(key, content) == null;
  }

  @Override
  public List<String> list(String prefix, String after, int limit) {
    return objects.subMap(prefix, prefix + Character.MAX_VALUE).keySet().stream()
        .filter(key -> key.compareTo(after) > 0)
        .limit(limit)
        .toList();
  }

  @Override
  public void delete(List<String> keys) {
    keys.forEach(objects::remove);
  }

  @Override
  public String location() {
    return "map://";
  }
}
// end
