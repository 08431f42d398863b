package org.rootvault.testkit;

import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;

/** The shortest store that keeps the contract. */
public class MemoryStore implements ObjectStore {
  private final NavigableMap<String, byte[]> objects = new ConcurrentSkipListMap<>();

  /** The live contents, for a test to inspect or damage. */
  public NavigableMap<String, byte[]> objects() {
    return objects;
  }

  @Override
  public Optional<byte[]> get(String key, int maxBytes) throws StoreException {
    byte[] content = objects.get(key);
    if (content != null && content.length > maxBytes) {
      throw new StoreException(StoreException.Kind.TOO_LARGE, key + " is too large");
    }
    return Optional.ofNullable(content);
  }

  @Override
  public void put(String key, byte[] content) throws StoreException {
    objects.put(key, content);
  }

  @Override
  public boolean create(String key, byte[] content) throws StoreException {
    return objects.putIfAbsent(key, content) == null;
  }

  @Override
  public List<String> list(String prefix, String after, int limit) throws StoreException {
    return objects.tailMap(prefix, true).keySet().stream()
        .takeWhile(key -> key.startsWith(prefix))
        .filter(key -> key.compareTo(after) > 0)
        .limit(limit)
        .toList();
  }

  @Override
  public void delete(List<String> keys) throws StoreException {
    keys.forEach(objects::remove);
  }

  @Override
  public String location() {
    return "memory";
  }
}
