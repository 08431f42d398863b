package org.rootvault.nio;

import java.io.IOException;
import java.net.URI;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rootvault.PasswordSource;
import org.rootvault.Vault;
import org.rootvault.VaultBuilder;
import org.rootvault.error.NoVaultException;
import org.rootvault.model.VaultSettings;
import org.rootvault.store.StoreOptions;

/** The map that a file system is opened with. A misspelt key is refused, not passed over. */
final class Settings {
  private static final List<String> OF_FILE_SYSTEM = List.of("readOnly", "versions");
  private static final List<String> OF_VAULT =
      List.of(
          "password",
          "create",
          "home",
          "endpoint",
          "region",
          "connections",
          "waitAtMost",
          "refreshEvery",
          "cacheSize",
          "limitUpload",
          "limitDownload",
          "acceptRollback");

  private final Map<String, ?> values;
  private final boolean readOnly;
  private final boolean versions;

  private Settings(Map<String, ?> values, List<String> known) {
    for (String key : values.keySet()) {
      if (!known.contains(key)) {
        throw new IllegalArgumentException("'" + key + "' is none of the settings " + known);
      }
    }
    this.values = values;
    this.readOnly = flag("readOnly").orElse(false);
    this.versions = flag("versions").orElse(true);
  }

  static Settings ofOpenVault(Map<String, ?> values) {
    return new Settings(values, OF_FILE_SYSTEM);
  }

  static Settings ofUri(Map<String, ?> values) {
    return new Settings(values, Stream.concat(OF_VAULT.stream(), OF_FILE_SYSTEM.stream()).toList());
  }

  boolean readOnly() {
    return readOnly;
  }

  boolean versions() {
    return versions;
  }

  Path home() {
    return value("home", Path.class, Path::of, "a Path").orElseGet(VaultBuilder::defaultHome);
  }

  /** Opens the vault, or creates it if there is none and that was asked for. */
  Vault open(String location) throws IOException {
    VaultBuilder builder = Vault.at(location).home(home()).storeOptions(storeOptions());
    duration("waitAtMost").ifPresent(builder::waitAtMost);
    duration("refreshEvery").ifPresent(builder::refreshEvery);
    number("cacheSize").ifPresent(builder::cacheSize);
    number("limitUpload").ifPresent(builder::limitUpload);
    number("limitDownload").ifPresent(builder::limitDownload);
    flag("acceptRollback").ifPresent(builder::acceptRollback);
    PasswordSource password = password();
    Optional<VaultSettings> creation = creation();
    try {
      return builder.open(password);
    } catch (NoVaultException none) {
      try {
        return builder.create(password, creation.orElseThrow(() -> none));
      } catch (FileAlreadyExistsException anotherWasFirst) {
        return builder.open(password);
      }
    }
  }

  private Optional<VaultSettings> creation() {
    Optional<VaultSettings> creation =
        values.get("create") instanceof VaultSettings chosen
            ? Optional.of(chosen)
            : flag("create").filter(create -> create).map(create -> VaultSettings.defaults());
    if (readOnly && creation.isPresent()) {
      throw new IllegalArgumentException("the settings 'create' and 'readOnly' exclude each other");
    }
    return creation;
  }

  private StoreOptions storeOptions() {
    StoreOptions options = StoreOptions.defaults();
    options =
        value("endpoint", URI.class, URI::create, "a URL")
            .map(options::withEndpoint)
            .orElse(options);
    options =
        value("region", String.class, text -> text, "text")
            .map(options::withRegion)
            .orElse(options);
    return value("connections", Integer.class, Integer::valueOf, "an Integer")
        .map(options::withConnections)
        .orElse(options);
  }

  private PasswordSource password() {
    Object value = values.get("password");
    if (value instanceof PasswordSource source) {
      return source;
    } else if (value instanceof char[] password) {
      return password::clone;
    } else if (value instanceof String password) {
      return password::toCharArray;
    }
    throw wrong("password", "a char[], a String or a PasswordSource");
  }

  private Optional<Boolean> flag(String key) {
    Map<String, Boolean> words = Map.of("true", true, "false", false);
    return value(key, Boolean.class, words::get, "true or false");
  }

  private Optional<Long> number(String key) {
    return value(key, Number.class, Long::valueOf, "a number of bytes").map(Number::longValue);
  }

  private Optional<Duration> duration(String key) {
    return value(key, Duration.class, Duration::parse, "a Duration, or text like PT30S");
  }

  /** A value of its type, or that as text. */
  private <T> Optional<T> value(
      String key, Class<T> type, Function<String, @Nullable T> parser, String expected) {
    if (!values.containsKey(key)) {
      return Optional.empty();
    }
    Object value = values.get(key);
    try {
      value = value instanceof String text ? parser.apply(text) : value;
    } catch (IllegalArgumentException | DateTimeException malformed) {
      // The cause is dropped, since it repeats the value.
      throw wrong(key, expected);
    }
    if (!type.isInstance(value)) {
      throw wrong(key, expected);
    }
    return Optional.of(type.cast(value));
  }

  private static IllegalArgumentException wrong(String key, String expected) {
    return new IllegalArgumentException("the setting '" + key + "' must be " + expected);
  }
}
