import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import org.rootvault.store.ObjectStore;

/** A store that costs no time, since the link is simulated. */
final class ObjectsInMemory implements ObjectStore {
  private final NavigableMap<String, byte[]> objects = new ConcurrentSkipListMap<>();

  @Override
  public Optional<byte[]> get(String key, int maxBytes) {
    return Optional.ofNullable(objects.get(key));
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
    return objects.keySet().stream()
        .filter(key -> key.startsWith(prefix) && key.compareTo(after) > 0)
        .limit(limit)
        .toList();
  }

  @Override
  public void delete(List<String> keys) {
    keys.forEach(objects::remove);
  }

  @Override
  public String location() {
    return "memory";
  }
}
