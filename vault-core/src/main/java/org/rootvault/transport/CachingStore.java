package org.rootvault.transport;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.List;
import java.util.Optional;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;

/**
 * Keeps sealed buckets that this device wrote. An object never changes, so the cache is never
 * stale; what it holds follows from the requests that the provider saw, so a hit tells it nothing.
 */
public final class CachingStore extends ForwardingStore {
  private final Cache<String, byte[]> buckets;

  public CachingStore(ObjectStore store, long maxBytes) {
    super(store);
    buckets =
        Caffeine.newBuilder()
            .maximumWeight(maxBytes)
            .weigher((String key, byte[] content) -> content.length)
            .executor(Runnable::run)
            .build();
  }

  @Override
  public Optional<byte[]> get(String key, int maxBytes) throws StoreException {
    byte[] cached = buckets.getIfPresent(key);
    return cached != null && cached.length <= maxBytes
        ? Optional.of(cached)
        : super.get(key, maxBytes);
  }

  /** A bucket that is read is about to be replaced, so only writes are worth keeping. */
  @Override
  public void put(String key, byte[] content) throws StoreException {
    super.put(key, content);
    if (key.startsWith("tree/")) {
      buckets.put(key, content);
    }
  }

  @Override
  public void delete(List<String> keys) throws StoreException {
    buckets.invalidateAll(keys);
    super.delete(keys);
  }
}
