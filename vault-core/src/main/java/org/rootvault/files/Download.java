package org.rootvault.files;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.rootvault.home.Spool;
import org.rootvault.model.Estimate;
import org.rootvault.model.Progress;
import org.rootvault.model.VaultPath;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;

/**
 * One get. Blocks are fetched to local disk, a batch at a time, and handed on only after the turn
 * has ended: a slow reader keeps no device waiting, and does not set the pace of the rounds.
 */
final class Download implements Closeable {
  /** A place in the listed entries: before an entry, or before a piece of a file. */
  private static final class Place {
    Spool.Cursor entries;
    @Nullable Node file;
    long piece;

    Place(Spool.Cursor entries, @Nullable Node file, long piece) {
      this.entries = entries;
      this.file = file;
      this.piece = piece;
    }

    boolean isEnd() {
      return file == null && !entries.hasNext();
    }
  }

  /**
   * A batch: a put for each entry, a piece for each of its pieces, and an end.
   *
   * @param changes how many changes the catalog had had when the batch was fetched
   */
  private record Stretch(Spool steps, Fetched blocks, Place end, long changes) {}

  private final Session session;
  private final VaultPath top;
  private final long offset;
  private final long length;

  private final Progress progress;
  private final Deque<Closeable> open = new ArrayDeque<>();
  private @Nullable Spool entries;
  private long listedAt;
  private int pieceSize;
  private long total;

  /** Of every file, only {@code length} bytes from {@code offset} are fetched. */
  Download(Session session, VaultPath top, long offset, long length, Progress progress) {
    this.session = session;
    this.top = top;
    this.offset = offset;
    this.length = length;

    this.progress = progress;
  }

  private long endOf(Node node) {
    return Assembler.endOf(node, offset, length);
  }

  void into(Destination destination) throws IOException {
    Stretch stretch =
        session.runRound(progress, catalog -> fetch(catalog, list(catalog, destination::check)));
    Assembler assembler = new Assembler(destination, pieceSize, offset, length, total, progress);
    assembler.deliver(stretch.steps, stretch.blocks, stretch.changes != listedAt, session.cores());
    while (!stretch.end.isEnd()) {
      Place from = stretch.end;
      stretch =
          session.run(
              progress,
              catalog -> fetch(catalog, new Place(from.entries.copy(), from.file, from.piece)));
      assembler.deliver(
          stretch.steps, stretch.blocks, stretch.changes != listedAt, session.cores());
    }
  }

  Estimate estimate() throws IOException {
    return session.run(
        progress,
        catalog -> {
          Place place = list(catalog, node -> {});
          Estimate sum = session.blocks().estimateRead(plan(catalog, place, op -> {}).size());
          while (!place.isEnd()) {
            sum = sum.plus(session.blocks().estimateRead(plan(catalog, place, op -> {}).size()));
          }
          return sum.plus(new Estimate(sum.lane(), total, 0, 0, 0, 0));
        });
  }

  private Place list(Catalog catalog, Entries.Visitor check) throws IOException {
    close();
    Spool listed = session.home().newSpool();
    entries = listed;
    listedAt = catalog.position().changes();
    pieceSize = session.blockSize();
    total = 0;
    catalog
        .entries()
        .walk(
            catalog.entries().require(top),
            node -> {
              check.visit(node);
              listed.add(node.encode(new Encoder()).toBytes());
              total += endOf(node) - offset;
            });
    return new Place(listed.cursor(), null, 0);
  }

  private Stretch fetch(Catalog catalog, Place place) throws IOException {
    release();
    Spool steps = session.home().newSpool();
    open.add(steps);
    Fetched blocks = new Fetched(session, plan(catalog, place, op -> steps.add(op.toBytes())));
    open.add(blocks);
    session.blocks().read(blocks.read(), catalog::uses, progress);
    return new Stretch(steps, blocks, place, Root.of(session.blocks().root()).changes());
  }

  /** Advances {@code place} until a batch is full, and returns the batch's addresses. */
  private Set<Integer> plan(Catalog catalog, Place place, Catalog.Sink steps) throws IOException {
    int limit = session.stagingLimit(pieceSize);
    Set<Integer> addresses = new HashSet<>();
    while (!place.isEnd() && addresses.size() < limit) {
      Node file = place.file;
      if (file == null) {
        file = Node.decode(place.entries.next());
        steps.add(new Op.Put(file.withContent(file.size(), List.of())));
        place.piece = offset / pieceSize;
      }
      long end = endOf(file) == offset ? 0 : (endOf(file) + pieceSize - 1) / pieceSize;
      List<Id> run = null;
      for (; place.piece < end && addresses.size() < limit; place.piece++) {
        int index = (int) (place.piece % Node.RUN);
        if (run == null || index == 0) {
          run = runOf(catalog, file, place.piece);
        }
        // A run that another device has freed leaves an id that no piece has.
        Id id =
            index < run.size() ? run.get(index) : file.parts().get((int) (place.piece / Node.RUN));
        Parts.Part part = id.equals(Id.ZERO) ? null : catalog.parts().find(id);
        Piece piece = part == null || part.piece() == null ? Piece.LOST : part.piece();
        piece.blocks().forEach(addresses::add);
        steps.add(new Op.AddPiece(id, piece));
      }
      place.file = place.piece < end ? file : null;
      if (place.file == null) {
        steps.add(new Op.End());
      }
    }
    return addresses;
  }

  private List<Id> runOf(Catalog catalog, Node file, long piece) {
    if (!file.hasRuns(pieceSize)) {
      return file.parts();
    }
    Parts.Part run = catalog.parts().find(file.parts().get((int) (piece / Node.RUN)));
    return run == null ? List.of() : run.run();
  }

  private void release() throws IOException {
    while (!open.isEmpty()) {
      open.removeLast().close();
    }
  }

  @Override
  public void close() throws IOException {
    release();
    if (entries != null) {
      entries.close();
    }
  }
}
