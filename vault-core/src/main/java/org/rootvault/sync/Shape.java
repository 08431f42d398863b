package org.rootvault.sync;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.rootvault.catalog.Node;
import org.rootvault.catalog.Stamp;
import org.rootvault.error.IntegrityException;
import org.rootvault.files.KeyedIds;
import org.rootvault.model.Entry;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;

/**
 * An entry as a sync compares it.
 *
 * @param digest of a file's content or a link's target; zero for a folder
 */
record Shape(Entry.Type type, long size, Id digest, int mode, Instant modified) {
  /** Only what makes two entries the same content. */
  record Content(Entry.Type type, long size, Id digest) {}

  static Shape of(Node node, KeyedIds ids) {
    Id digest =
        switch (node.type()) {
          case FILE -> ids.digestOf(node);
          case LINK -> ids.idOf(node.extra(), 0);
          case FOLDER -> Id.ZERO;
        };
    return new Shape(node.type(), node.size(), digest, node.mode(), node.modified());
  }

  /** Whether both are absent, or both have one content. */
  static boolean agree(@Nullable Shape one, @Nullable Shape other) {
    return one == null ? other == null : other != null && one.content().equals(other.content());
  }

  Content content() {
    return new Content(type, size, digest);
  }

  Shape withMode(int newMode) {
    return new Shape(type, size, digest, newMode, modified);
  }

  boolean isFolder() {
    return type == Entry.Type.FOLDER;
  }

  /** A link has no mode, and only a file's time is synced: a folder's follows its entries. */
  boolean hasAttributes(int otherMode, Instant otherModified) {
    return (type == Entry.Type.LINK || mode == otherMode)
        && (type != Entry.Type.FILE || modified.equals(otherModified));
  }

  void encode(Encoder out) {
    Stamp.encodeTime(
        modified, digest.encode(out.u8(Node.TYPES.indexOf(type)).varint(size)).varint(mode));
  }

  static Shape decode(Decoder in) throws IntegrityException {
    return new Shape(
        in.oneOf(Node.TYPES), in.varint(), Id.decode(in), in.varint(07777), Stamp.decodeTime(in));
  }
}
