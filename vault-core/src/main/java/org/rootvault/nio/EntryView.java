package org.rootvault.nio;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.ProviderMismatchException;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.FileOwnerAttributeView;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.UserPrincipal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The attributes of whatever a path leads to, by type and by name. The view {@code vault} adds to
 * {@code posix} what that cannot say: all twelve bits of a mode, and a link's exact target.
 */
record EntryView(BytePath path, boolean follow, String name) implements PosixFileAttributeView {
  static final Map<Class<?>, String> TYPES =
      Map.of(
          BasicFileAttributeView.class, "basic",
          FileOwnerAttributeView.class, "owner",
          PosixFileAttributeView.class, "posix");
  static final Set<String> NAMES = Set.of("basic", "owner", "posix", "vault");

  /** The view that {@code view:attributes} names. */
  static EntryView of(BytePath path, boolean follow, String qualified) {
    int colon = qualified.indexOf(':');
    String name = colon < 0 ? "basic" : qualified.substring(0, colon);
    if (!NAMES.contains(name)) {
      throw new UnsupportedOperationException("a vault has no attribute view '" + name + "'");
    }
    return new EntryView(path, follow, name);
  }

  @Override
  public EntryAttributes readAttributes() throws IOException {
    return new EntryAttributes(path.getFileSystem().scope().locate(path, follow).require());
  }

  /** Only the first is kept. */
  @Override
  public void setTimes(
      @Nullable FileTime modified, @Nullable FileTime accessed, @Nullable FileTime created)
      throws IOException {
    if (modified == null) {
      Operations.setNothing(path, follow);
    } else {
      Operations.setModified(path, follow, modified.toInstant());
    }
  }

  @Override
  public void setPermissions(Set<PosixFilePermission> permissions) throws IOException {
    Operations.setMode(path, follow, EntryAttributes.modeOf(permissions));
  }

  @Override
  public UserPrincipal getOwner() throws IOException {
    return readAttributes().owner();
  }

  @Override
  public void setOwner(UserPrincipal owner) throws IOException {
    if (!(requireNonNull(owner) instanceof EntryAttributes.Owner)) {
      throw new ProviderMismatchException("a vault keeps no owners or groups, so not " + owner);
    }
    Operations.setNothing(path, follow);
  }

  @Override
  public void setGroup(GroupPrincipal group) throws IOException {
    setOwner(group);
  }

  private Map<String, Function<EntryAttributes, @Nullable Object>> readers() {
    Map<String, Function<EntryAttributes, @Nullable Object>> readers = new HashMap<>();
    if (!name.equals("basic")) {
      readers.put("owner", EntryAttributes::owner);
    }
    if (!name.equals("owner")) {
      readers.put("lastModifiedTime", EntryAttributes::lastModifiedTime);
      readers.put("lastAccessTime", EntryAttributes::lastAccessTime);
      readers.put("creationTime", EntryAttributes::creationTime);
      readers.put("size", EntryAttributes::size);
      readers.put("isRegularFile", EntryAttributes::isRegularFile);
      readers.put("isDirectory", EntryAttributes::isDirectory);
      readers.put("isSymbolicLink", EntryAttributes::isSymbolicLink);
      readers.put("isOther", EntryAttributes::isOther);
      readers.put("fileKey", EntryAttributes::fileKey);
    }
    if (name.equals("posix") || name.equals("vault")) {
      readers.put("group", EntryAttributes::group);
      readers.put("permissions", EntryAttributes::permissions);
    }
    if (name.equals("vault")) {
      readers.put("mode", attributes -> attributes.entry().mode());
      readers.put("target", attributes -> attributes.entry().linkTarget());
    }
    return readers;
  }

  Map<String, Object> read(String qualified) throws IOException {
    Map<String, Function<EntryAttributes, @Nullable Object>> readers = readers();
    List<String> wanted = List.of(unqualified(qualified).split(",", -1));
    for (String attribute : wanted) {
      if (!attribute.equals("*") && !readers.containsKey(attribute)) {
        throw new IllegalArgumentException("'" + name + ":" + attribute + "' is no attribute");
      }
    }
    EntryAttributes attributes = readAttributes();
    Map<String, Object> values = new HashMap<>();
    for (String attribute : wanted.contains("*") ? readers.keySet() : wanted) {
      values.put(attribute, requireNonNull(readers.get(attribute)).apply(attributes));
    }
    return values;
  }

  @SuppressWarnings("unchecked") // The members are cast one by one when they are used.
  void write(String qualified, Object value) throws IOException {
    String attribute = unqualified(qualified);
    switch (readers().containsKey(attribute) ? attribute : "") {
      case "lastModifiedTime" -> setTimes((FileTime) requireNonNull(value), null, null);
      case "lastAccessTime", "creationTime" -> setTimes(null, (FileTime) value, null);
      case "permissions" -> setPermissions((Set<PosixFilePermission>) value);
      case "owner" -> setOwner((UserPrincipal) value);
      case "group" -> setGroup((GroupPrincipal) value);
      case "mode" -> Operations.setMode(path, follow, (Integer) value & 07777);
      default ->
          throw new IllegalArgumentException("'" + name + ":" + attribute + "' cannot be set");
    }
  }

  private static String unqualified(String qualified) {
    return qualified.substring(qualified.indexOf(':') + 1);
  }
}
