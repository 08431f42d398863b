package org.rootvault.catalog;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.rootvault.error.IntegrityException;
import org.rootvault.model.Entry;
import org.rootvault.model.VaultPath;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;

/**
 * An entry of the catalog.
 *
 * @param parts a file's pieces in order or, if it has more than {@link #RUN}, its runs of pieces; a
 *     zero id is a piece of zeros, which is not stored
 * @param extra a link's target; for a file in a strict vault, the digest of its content
 * @param stored the change that gave it its path; known only in the index
 */
public record Node(
    VaultPath path,
    Entry.Type type,
    int mode,
    Instant modified,
    long size,
    List<Id> parts,
    byte[] extra,
    Stamp stored)
    implements Entry {
  /**
   * Pieces in a run. A large file's list is cut into runs so that an edit logs only one of them.
   */
  public static final int RUN = 256;

  public static final Node ROOT = folder(VaultPath.ROOT, 0755, Instant.EPOCH);

  public static final List<Entry.Type> TYPES =
      List.of(Entry.Type.FILE, Entry.Type.FOLDER, Entry.Type.LINK);

  public static Node folder(VaultPath path, int mode, Instant modified) {
    return new Node(path, Entry.Type.FOLDER, mode, modified, 0, List.of(), new byte[0], Stamp.NONE);
  }

  public static Node link(VaultPath path, Instant modified, byte[] target) {
    return new Node(path, Entry.Type.LINK, 0777, modified, 0, List.of(), target, Stamp.NONE);
  }

  public static Node emptyFile(VaultPath path, int mode, Instant modified) {
    return new Node(path, Entry.Type.FILE, mode, modified, 0, List.of(), new byte[0], Stamp.NONE);
  }

  /** An entry that a caller hands back. */
  public static Node of(Entry entry) {
    if (entry instanceof Node node) {
      return node;
    }
    throw new IllegalArgumentException("the entry of " + entry.path() + " is not from a vault");
  }

  public Node withContent(long newSize, List<Id> newParts) {
    return new Node(path, type, mode, modified, newSize, newParts, extra, stored);
  }

  public Node withDigest(Id digest) {
    return new Node(path, type, mode, modified, size, parts, digest.toBytes(), stored);
  }

  public Node withAttributes(int newMode, Instant newModified) {
    return new Node(path, type, newMode, newModified, size, parts, extra, stored);
  }

  public Node at(VaultPath newPath) {
    return new Node(newPath, type, mode, modified, size, parts, extra, stored);
  }

  Node storedBy(Stamp change) {
    return new Node(path, type, mode, modified, size, parts, extra, change);
  }

  /** Whether the two differ in no more than their paths and stamps. */
  public boolean isAlike(Node other) {
    return Arrays.equals(value(), other.value());
  }

  public boolean isFolder() {
    return type == Entry.Type.FOLDER;
  }

  boolean hasRuns(int pieceSize) {
    return size > (long) RUN * pieceSize;
  }

  @Override
  public byte[] linkTarget() {
    return type == Entry.Type.LINK ? extra.clone() : new byte[0];
  }

  /** Everything but the path and the stamp. */
  byte[] value() {
    Encoder out = Stamp.encodeTime(modified, new Encoder().u8(TYPES.indexOf(type)).varint(mode));
    return encodeIds(parts, out.varint(size)).varint(extra.length).raw(extra).toBytes();
  }

  static Node decodeValue(VaultPath path, Decoder in) throws IntegrityException {
    Entry.Type type = in.oneOf(TYPES);
    int mode = in.varint(07777);
    Instant modified = Stamp.decodeTime(in);
    long size = in.varint();
    in.require(size >= 0);
    List<Id> parts = decodeIds(in);
    return new Node(
        path, type, mode, modified, size, parts, in.raw(in.varint(Integer.MAX_VALUE)), Stamp.NONE);
  }

  /** Everything but the path. */
  byte[] row() {
    return stored.encode(new Encoder().raw(value())).toBytes();
  }

  static Node decodeRow(VaultPath path, Decoder in) throws IntegrityException {
    return decodeValue(path, in).storedBy(Stamp.decode(in));
  }

  public Encoder encode(Encoder out) {
    return encodePath(path, out).raw(value());
  }

  public static Node decode(Decoder in) throws IntegrityException {
    return decodeValue(decodePath(in), in);
  }

  static Encoder encodePath(VaultPath path, Encoder out) {
    byte[] bytes = path.toBytes();
    return out.varint(bytes.length).raw(bytes);
  }

  static VaultPath decodePath(Decoder in) throws IntegrityException {
    try {
      return VaultPath.of(in.raw(in.varint(Integer.MAX_VALUE)));
    } catch (IllegalArgumentException e) {
      throw in.malformed();
    }
  }

  public static Encoder encodeIds(List<Id> ids, Encoder out) {
    out.varint(ids.size());
    ids.forEach(id -> id.encode(out));
    return out;
  }

  static List<Id> decodeIds(Decoder in) throws IntegrityException {
    List<Id> ids = new ArrayList<>();
    for (int i = in.varint(in.remaining() / Id.BYTES); i > 0; i--) {
      ids.add(Id.decode(in));
    }
    return ids;
  }
}
