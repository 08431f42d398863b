package org.rootvault.files;

import java.util.List;
import org.rootvault.error.IntegrityException;
import org.rootvault.model.VaultPath;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;

/** One step of a change to the catalog. The writer has checked it, so applying it cannot fail. */
sealed interface Op {
  Encoder encode(Encoder out);

  default byte[] toBytes() {
    return encode(new Encoder()).toBytes();
  }

  static Op decode(Decoder in) throws IntegrityException {
    return switch (in.u8()) {
      case 0 -> new End();
      case 1 -> new AddPiece(Id.decode(in), Piece.decode(in));
      case 2 -> new AddRun(Id.decode(in), Node.decodeIds(in));
      case 3 -> new Put(Node.decode(in));
      case 4 -> new Remove(Node.decodePath(in));
      case 5 -> new Move(Node.decodePath(in), Node.decodePath(in));
      case 6 -> {
        Hold hold = new Hold(Id.decode(in), in.varint(), Node.decodeIds(in));
        in.require(!hold.pieces.isEmpty());
        yield hold;
      }
      case 7 -> new Release(Id.decode(in));
      case 8 -> new Lose(Id.decode(in));
      default -> throw in.unknownKind();
    };
  }

  /** Ends a change, and frees the parts that nothing refers to. */
  record End() implements Op {
    @Override
    public Encoder encode(Encoder out) {
      return out.u8(0);
    }
  }

  /** Says where a piece is, unless it is known and not lost. */
  record AddPiece(Id id, Piece piece) implements Op {
    @Override
    public Encoder encode(Encoder out) {
      return piece.encode(id.encode(out.u8(1)));
    }
  }

  record AddRun(Id id, List<Id> pieces) implements Op {
    @Override
    public Encoder encode(Encoder out) {
      return Node.encodeIds(pieces, id.encode(out.u8(2)));
    }
  }

  /** Adds or replaces one entry. */
  record Put(Node node) implements Op {
    @Override
    public Encoder encode(Encoder out) {
      return node.encode(out.u8(3));
    }
  }

  /** Removes an entry and all below it. */
  record Remove(VaultPath path) implements Op {
    @Override
    public Encoder encode(Encoder out) {
      return Node.encodePath(path, out.u8(4));
    }
  }

  record Move(VaultPath from, VaultPath to) implements Op {
    @Override
    public Encoder encode(Encoder out) {
      return Node.encodePath(to, Node.encodePath(from, out.u8(5)));
    }
  }

  /** Keeps pieces for a put that is not finished, as of the given change. */
  record Hold(Id put, long change, List<Id> pieces) implements Op {
    @Override
    public Encoder encode(Encoder out) {
      return Node.encodeIds(pieces, put.encode(out.u8(6)).varint(change));
    }
  }

  record Release(Id put) implements Op {
    @Override
    public Encoder encode(Encoder out) {
      return put.encode(out.u8(7));
    }
  }

  /** Marks a piece as destroyed, so that a put stores it again. */
  record Lose(Id id) implements Op {
    @Override
    public Encoder encode(Encoder out) {
      return id.encode(out.u8(8));
    }
  }
}
