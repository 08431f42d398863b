package org.rootvault.files;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.rootvault.error.IntegrityException;
import org.rootvault.home.Tables;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;

/** Pieces and runs by id, each with a count of what refers to it. */
final class Parts {
  static final String TABLE = "parts";

  /** Parts whose count was zero in the middle of a change, which may yet refer to them. */
  static final String LOOSE = "loose";

  /** Ids are random, so writing them one by one would rewrite a page of the table for each. */
  private static final int MOST_BUFFERED = 200_000;

  private static final Comparator<Id> BY_KEY =
      Comparator.comparing(Id::high, Long::compareUnsigned);

  /** A piece, or else a run. */
  record Part(long references, @Nullable Piece piece, List<Id> run) {
    byte[] toBytes() {
      Encoder out = new Encoder().varint(references).flag(piece != null);
      return (piece != null ? piece.encode(out) : Node.encodeIds(run, out)).toBytes();
    }

    static Part decode(Decoder in) throws IntegrityException {
      long references = in.varint();
      return in.flag()
          ? new Part(references, Piece.decode(in), List.of())
          : new Part(references, null, Node.decodeIds(in));
    }
  }

  /** Is shown each part. */
  interface Visitor {
    void visit(Id id, Part part) throws IOException;
  }

  private final Tables tables;
  private final Counters counters;
  private final Space space;
  private final Map<Id, Part> buffered = new HashMap<>();
  private long weight;

  Parts(Tables tables, Counters counters, Space space) {
    this.tables = tables;
    this.counters = counters;
    this.space = space;
  }

  @Nullable Part find(Id id) {
    Part part = buffered.get(id);
    if (part != null) {
      return part;
    }
    byte[] stored = tables.get(TABLE, id.toBytes());
    return stored == null ? null : Rows.decode(stored, Part::decode);
  }

  /** Whether a file may refer to this part without storing it. */
  boolean has(Id id) {
    Part part = find(id);
    return part != null && (part.piece == null || !part.piece.isLost());
  }

  void forEach(Visitor visitor) throws IOException {
    Rows rows = new Rows(tables, TABLE, new byte[0]);
    for (Tables.Row row; (row = rows.next()) != null; ) {
      visitor.visit(Id.of(row.key()), Rows.decode(row.value(), Part::decode));
    }
  }

  private void set(Id id, Part part) {
    buffered.put(id, part);
    weight += 1 + part.run.size() / 4;
    if (weight >= MOST_BUFFERED) {
      flush();
    }
  }

  void addPiece(Id id, Piece piece) {
    Part old = find(id);
    if (old == null || (old.piece != null && old.piece.isLost())) {
      counters.add(Counters.Counter.PARTS, old == null ? 1 : 0);
      space.count(piece, 1);
      set(id, new Part(old == null ? 0 : old.references, piece, List.of()));
    }
  }

  void addRun(Id id, List<Id> pieces) throws IntegrityException {
    if (find(id) == null) {
      counters.add(Counters.Counter.PARTS, 1);
      refer(pieces, 1);
      set(id, new Part(0, null, pieces));
    }
  }

  void lose(Id id) {
    Part old = find(id);
    if (old != null && old.piece != null) {
      space.count(old.piece, -1);
      set(id, new Part(old.references, Piece.LOST, List.of()));
    }
  }

  void refer(List<Id> ids, int change) throws IntegrityException {
    for (Id id : ids) {
      if (!id.equals(Id.ZERO)) {
        Part part = find(id);
        if (part == null) {
          throw new IntegrityException("the catalog refers to a piece that it does not have");
        }
        set(id, new Part(part.references + change, part.piece, part.run));
      }
    }
  }

  private void flush() {
    for (Id id : buffered.keySet().stream().sorted(BY_KEY).toList()) {
      Part part = requireNonNull(buffered.get(id));
      tables.put(TABLE, id.toBytes(), part.toBytes());
      if (part.references == 0) {
        tables.put(LOOSE, id.toBytes(), new byte[0]);
      }
    }
    buffered.clear();
    weight = 0;
    space.flush();
  }

  /** Ends a change: frees what nothing refers to, then what only the freed runs referred to. */
  void settle() throws IntegrityException {
    do {
      flush();
      Rows loose = new Rows(tables, LOOSE, new byte[0]);
      for (Tables.Row row; (row = loose.next()) != null; ) {
        tables.remove(LOOSE, row.key());
        free(Id.of(row.key()));
      }
    } while (!buffered.isEmpty() || !tables.rows(LOOSE, new byte[0], 1).isEmpty());
    space.flush();
  }

  private void free(Id id) throws IntegrityException {
    Part part = find(id);
    if (part != null && part.references == 0) {
      buffered.remove(id);
      tables.remove(TABLE, id.toBytes());
      counters.add(Counters.Counter.PARTS, -1);
      if (part.piece != null) {
        space.count(part.piece, -1);
      }
      refer(part.run, -1);
    }
  }
}
