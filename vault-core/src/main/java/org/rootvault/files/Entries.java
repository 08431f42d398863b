package org.rootvault.files;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.rootvault.home.Tables;
import org.rootvault.model.VaultPath;
import org.rootvault.wire.Encoder;

/** Entries by folder and then name, so that a folder's are neighbours. */
final class Entries {
  static final String TABLE = "entries";

  /** Is shown each entry. */
  interface Visitor {
    void visit(Node node) throws IOException;
  }

  private record Level(VaultPath folder, int prefix, Rows rows) {}

  private final Tables tables;

  Entries(Tables tables) {
    this.tables = tables;
  }

  private static byte[] keyOf(VaultPath folder, byte[] name) {
    return new Encoder().raw(folder.toBytes()).u8(0).raw(name).toBytes();
  }

  @Nullable Node find(VaultPath path) {
    if (path.isRoot()) {
      return Node.ROOT;
    }
    byte[] value = tables.get(TABLE, keyOf(path.parent(), path.name()));
    return value == null ? null : Rows.decode(value, in -> Node.decodeValue(path, in));
  }

  Node require(VaultPath path) throws NoSuchFileException {
    Node node = find(path);
    if (node == null) {
      throw new NoSuchFileException(path.toString(), null, "no such file or folder in the vault");
    }
    return node;
  }

  void put(Node node) {
    tables.put(TABLE, keyOf(node.path().parent(), node.path().name()), node.value());
  }

  void remove(VaultPath path) {
    tables.remove(TABLE, keyOf(path.parent(), path.name()));
  }

  boolean hasChildren(VaultPath folder) {
    return levelOf(folder).rows.next() != null;
  }

  private Level levelOf(VaultPath folder) {
    byte[] prefix = keyOf(folder, new byte[0]);
    return new Level(folder, prefix.length, new Rows(tables, TABLE, prefix));
  }

  /** Visits what is in a folder by name, each folder before its entries. Those may be removed. */
  void below(VaultPath folder, boolean recursive, Visitor visitor) throws IOException {
    Deque<Level> levels = new ArrayDeque<>(List.of(levelOf(folder)));
    while (!levels.isEmpty()) {
      Level level = levels.getFirst();
      Tables.Row row = level.rows.next();
      if (row == null) {
        levels.removeFirst();
        continue;
      }
      VaultPath path =
          level.folder.child(Arrays.copyOfRange(row.key(), level.prefix, row.key().length));
      Node node = Rows.decode(row.value(), in -> Node.decodeValue(path, in));
      visitor.visit(node);
      if (recursive && node.isFolder()) {
        levels.addFirst(levelOf(path));
      }
    }
  }

  /** Visits an entry and all below it. */
  void walk(Node top, Visitor visitor) throws IOException {
    visitor.visit(top);
    if (top.isFolder()) {
      below(top.path(), true, visitor);
    }
  }
}
