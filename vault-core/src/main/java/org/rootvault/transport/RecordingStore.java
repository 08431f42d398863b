package org.rootvault.transport;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;

/** Notes, while asked to, each request that succeeds, as the provider could. */
public final class RecordingStore extends ForwardingStore {
  /** What a request asks for. */
  public enum Verb {
    GET,
    PUT,
    CREATE,
    LIST,
    DELETE
  }

  /** A batch of deletions has its first key, and a listing its prefix. */
  public record Request(Verb verb, String key, int bytes) {}

  private @Nullable List<Request> requests;

  public RecordingStore(ObjectStore store) {
    super(store);
  }

  public synchronized void startRecording() {
    requests = new ArrayList<>();
  }

  /** Returns the requests since {@link #startRecording}, in the order in which they ended. */
  public synchronized List<Request> stopRecording() {
    List<Request> noted = requireNonNullElse(requests, List.of());
    requests = null;
    return noted;
  }

  private synchronized void note(Verb verb, String key, int bytes) {
    if (requests != null) {
      requests.add(new Request(verb, key, bytes));
    }
  }

  @Override
  public Optional<byte[]> get(String key, int maxBytes) throws StoreException {
    Optional<byte[]> content = super.get(key, maxBytes);
    note(Verb.GET, key, content.map(bytes -> bytes.length).orElse(0));
    return content;
  }

  @Override
  public void put(String key, byte[] content) throws StoreException {
    super.put(key, content);
    note(Verb.PUT, key, content.length);
  }

  @Override
  public boolean create(String key, byte[] content) throws StoreException {
    boolean created = super.create(key, content);
    note(Verb.CREATE, key, content.length);
    return created;
  }

  @Override
  public List<String> list(String prefix, String after, int limit) throws StoreException {
    List<String> keys = super.list(prefix, after, limit);
    note(Verb.LIST, prefix, 0);
    return keys;
  }

  @Override
  public void delete(List<String> keys) throws StoreException {
    super.delete(keys);
    note(Verb.DELETE, keys.get(0), 0);
  }
}
