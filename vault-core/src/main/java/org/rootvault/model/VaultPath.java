package org.rootvault.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An absolute path in a vault. Names are bytes, as on a POSIX disk: any but {@code /} and zero, up
 * to 1,024 a name and 8,192 a path. Nothing is folded or normalized.
 */
public final class VaultPath implements Comparable<VaultPath> {
  /** The top folder. */
  public static final VaultPath ROOT = new VaultPath(new byte[0]);

  private static final int MAX_NAME = 1024;
  private static final int MAX_PATH = 8192;

  /** A slash before each name. */
  private final byte[] bytes;

  private VaultPath(byte[] bytes) {
    this.bytes = bytes;
  }

  /**
   * Parses a path. Leading, trailing and doubled slashes and {@code .} mean nothing.
   *
   * @throws IllegalArgumentException if it holds {@code ..} or a zero, or is too long
   */
  public static VaultPath of(String path) {
    return of(path.getBytes(UTF_8));
  }

  /** Parses a path whose names need not be text, as {@link #of(String)} does. */
  public static VaultPath of(byte[] path) {
    byte[] out = new byte[path.length + 1];
    int length = 0;
    for (int start = 0, end = 0; start < path.length; start = ++end) {
      while (end < path.length && path[end] != '/') {
        end++;
      }
      if (end > start && !(end == start + 1 && path[start] == '.')) {
        checkName(path, start, end);
        out[length++] = '/';
        System.arraycopy(path, start, out, length, end - start);
        length += end - start;
      }
    }
    return checked(Arrays.copyOf(out, length));
  }

  private static VaultPath checked(byte[] bytes) {
    if (bytes.length > MAX_PATH) {
      throw new IllegalArgumentException(
          "a path in a vault is at most " + MAX_PATH + " bytes long");
    }
    return new VaultPath(bytes);
  }

  private static void checkName(byte[] name, int start, int end) {
    int length = end - start;
    if (length > MAX_NAME) {
      throw new IllegalArgumentException(
          "a name in a vault is at most " + MAX_NAME + " bytes long");
    }
    boolean valid = length > 2 || (length > 0 && !(name[start] == '.' && name[end - 1] == '.'));
    for (int i = start; i < end; i++) {
      valid &= name[i] != 0 && name[i] != '/';
    }
    if (!valid) {
      throw new IllegalArgumentException(
          "'" + new String(name, start, length, UTF_8) + "' cannot be a name in a vault");
    }
  }

  /** The path of an entry in this folder. */
  public VaultPath child(byte[] name) {
    checkName(name, 0, name.length);
    byte[] longer = Arrays.copyOf(bytes, bytes.length + 1 + name.length);
    longer[bytes.length] = '/';
    System.arraycopy(name, 0, longer, bytes.length + 1, name.length);
    return checked(longer);
  }

  /** The path that this one has once {@code from}, which it starts with, has become {@code to}. */
  public VaultPath moved(VaultPath from, VaultPath to) {
    if (!startsWith(from)) {
      throw new IllegalArgumentException(this + " is not in " + from);
    }
    int rest = bytes.length - from.bytes.length;
    byte[] moved = Arrays.copyOf(to.bytes, to.bytes.length + rest);
    System.arraycopy(bytes, from.bytes.length, moved, to.bytes.length, rest);
    return checked(moved);
  }

  /** Whether this is the top folder. */
  public boolean isRoot() {
    return bytes.length == 0;
  }

  /** The folder that holds this path. The top folder is its own parent. */
  public VaultPath parent() {
    return new VaultPath(Arrays.copyOf(bytes, lastSlash()));
  }

  /** The last name; empty for the top folder. */
  public byte[] name() {
    return isRoot() ? new byte[0] : Arrays.copyOfRange(bytes, lastSlash() + 1, bytes.length);
  }

  private int lastSlash() {
    int index = Math.max(bytes.length - 1, 0);
    while (index > 0 && bytes[index] != '/') {
      index--;
    }
    return index;
  }

  /** Whether this is {@code folder} or lies below it. */
  public boolean startsWith(VaultPath folder) {
    int length = folder.bytes.length;
    return bytes.length >= length
        && Arrays.equals(bytes, 0, length, folder.bytes, 0, length)
        && (bytes.length == length || bytes[length] == '/');
  }

  /** The exact path, with a slash before each name. */
  public byte[] toBytes() {
    return isRoot() ? new byte[] {'/'} : bytes.clone();
  }

  /** Orders by bytes. */
  @Override
  public int compareTo(VaultPath other) {
    return Arrays.compareUnsigned(bytes, other.bytes);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof VaultPath path && Arrays.equals(bytes, path.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }

  /** The path as text; bytes that are not UTF-8 become U+FFFD. */
  @Override
  public String toString() {
    return new String(toBytes(), UTF_8);
  }
}
