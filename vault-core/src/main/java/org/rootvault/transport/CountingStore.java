package org.rootvault.transport;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.rootvault.model.Traffic;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;

/** Counts requests, failed ones too, and the bytes of those that succeed. */
public final class CountingStore extends ForwardingStore {
  private final Map<Traffic.Kind, Traffic.Count> counts = new EnumMap<>(Traffic.Kind.class);

  private long bytesMoved;

  public CountingStore(ObjectStore store) {
    super(store);
  }

  public synchronized long bytesMoved() {
    return bytesMoved;
  }

  public synchronized Traffic traffic() {
    return new Traffic(counts);
  }

  private synchronized void add(String key, Traffic.Count count) {
    bytesMoved += count.bytes();
    counts.merge(kindOf(key), count, Traffic.Count::plus);
  }

  private static Traffic.Kind kindOf(String key) {
    if (key.startsWith("tree/")) {
      return Traffic.Kind.BUCKETS;
    }
    if (key.startsWith("log/spills/")) {
      return Traffic.Kind.SPILLS;
    }
    return key.startsWith("log/") ? Traffic.Kind.LOG : Traffic.Kind.KEYS;
  }

  @Override
  public Optional<byte[]> get(String key, int maxBytes) throws StoreException {
    add(key, new Traffic.Count(1, 0, 0, 0, 0, 0));
    Optional<byte[]> content = super.get(key, maxBytes);
    content.ifPresent(bytes -> add(key, new Traffic.Count(0, 0, 0, 0, bytes.length, 0)));
    return content;
  }

  @Override
  public void put(String key, byte[] content) throws StoreException {
    add(key, new Traffic.Count(0, 1, 0, 0, 0, 0));
    super.put(key, content);
    add(key, new Traffic.Count(0, 0, 0, 0, 0, content.length));
  }

  @Override
  public boolean create(String key, byte[] content) throws StoreException {
    add(key, new Traffic.Count(0, 1, 0, 0, 0, 0));
    boolean created = super.create(key, content);
    add(key, new Traffic.Count(0, 0, 0, 0, 0, content.length));
    return created;
  }

  @Override
  public List<String> list(String prefix, String after, int limit) throws StoreException {
    add(prefix, new Traffic.Count(0, 0, 1, 0, 0, 0));
    return super.list(prefix, after, limit);
  }

  /** A batch counts for the kind of its first key. */
  @Override
  public void delete(List<String> keys) throws StoreException {
    add(keys.get(0), new Traffic.Count(0, 0, 0, 1, 0, 0));
    super.delete(keys);
  }
}
