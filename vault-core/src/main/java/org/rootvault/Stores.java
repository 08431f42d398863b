package org.rootvault;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.ServiceLoader;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;
import org.rootvault.store.StoreOptions;
import org.rootvault.store.StoreProvider;

/** Finds the backend for a location by its URL scheme. */
final class Stores {
  private static final Pattern SCHEME =
      Pattern.compile("([a-zA-Z][a-zA-Z0-9+.-]+):/.*", Pattern.DOTALL);

  private Stores() {}

  static ObjectStore open(String location, StoreOptions options) throws StoreException {
    Matcher url = SCHEME.matcher(location);
    String scheme = url.matches() ? url.group(1).toLowerCase(Locale.ROOT) : "file";
    List<String> known = new ArrayList<>();
    for (StoreProvider provider : ServiceLoader.load(StoreProvider.class)) {
      if (provider.scheme().equals(scheme)) {
        return provider.open(location, options);
      }
      known.add(provider.scheme());
    }
    throw new IllegalArgumentException(
        "no backend handles the scheme '" + scheme + "'; those installed handle " + known);
  }
}
