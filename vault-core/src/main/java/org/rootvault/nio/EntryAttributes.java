package org.rootvault.nio;

import static java.util.Objects.requireNonNull;

import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.UserPrincipal;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.rootvault.model.Entry;

/** An entry as the JDK describes files. A vault keeps one time, and no owner. */
record EntryAttributes(Entry entry) implements PosixFileAttributes {
  /** Stands for both the owner and the group. */
  record Owner(String name) implements GroupPrincipal {
    static final Owner USER = new Owner(System.getProperty("user.name", "vault"));

    @Override
    public String getName() {
      return name;
    }

    @Override
    public String toString() {
      return name;
    }
  }

  /** From the highest bit of a mode to the lowest. */
  private static final List<PosixFilePermission> BITS = List.of(PosixFilePermission.values());

  private static int bit(PosixFilePermission permission) {
    return 0400 >> BITS.indexOf(permission);
  }

  static int modeOf(Set<?> permissions) {
    int mode = 0;
    for (Object permission : permissions) {
      mode |= bit((PosixFilePermission) requireNonNull(permission));
    }
    return mode;
  }

  @Override
  public Set<PosixFilePermission> permissions() {
    Set<PosixFilePermission> permissions = EnumSet.allOf(PosixFilePermission.class);
    permissions.removeIf(permission -> (entry.mode() & bit(permission)) == 0);
    return permissions;
  }

  @Override
  public UserPrincipal owner() {
    return Owner.USER;
  }

  @Override
  public GroupPrincipal group() {
    return Owner.USER;
  }

  @Override
  public FileTime lastModifiedTime() {
    return FileTime.from(entry.modified());
  }

  @Override
  public FileTime lastAccessTime() {
    return lastModifiedTime();
  }

  @Override
  public FileTime creationTime() {
    return lastModifiedTime();
  }

  @Override
  public boolean isRegularFile() {
    return entry.type() == Entry.Type.FILE;
  }

  @Override
  public boolean isDirectory() {
    return entry.type() == Entry.Type.FOLDER;
  }

  @Override
  public boolean isSymbolicLink() {
    return entry.type() == Entry.Type.LINK;
  }

  @Override
  public boolean isOther() {
    return false;
  }

  @Override
  public long size() {
    return isSymbolicLink() ? entry.linkTarget().length : entry.size();
  }

  @Override
  public @Nullable Object fileKey() {
    return null;
  }
}
