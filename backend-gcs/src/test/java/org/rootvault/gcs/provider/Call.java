package org.rootvault.gcs.provider;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;

/** Each operation of a store, so that a fault can be tried on all of them. */
enum Call {
  GET,
  PUT,
  CREATE,
  LIST,
  DELETE;

  static final String KEY = "log/1";

  void on(ObjectStore store) throws StoreException {
    switch (this) {
      case GET -> store.get(KEY, 1 << 20);
      case PUT -> store.put(KEY, new byte[1000]);
      case CREATE -> store.create(KEY, new byte[1000]);
      case LIST -> store.list("", "", 10);
      case DELETE -> store.delete(List.of(KEY, "log/2"));
    }
  }

  StoreException failsOn(ObjectStore store, StoreException.Kind kind) {
    StoreException failure = assertThrows(StoreException.class, () -> on(store));
    assertThat(failure.kind()).as("%s: %s (%s)", this, failure, failure.getCause()).isEqualTo(kind);
    return failure;
  }
}
