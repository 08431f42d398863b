package org.rootvault.files;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.rootvault.home.BlockFile;
import org.rootvault.home.Spool;
import org.rootvault.model.Estimate;
import org.rootvault.model.Outcome;
import org.rootvault.model.Progress;
import org.rootvault.model.VaultPath;
import org.rootvault.rounds.Layout;
import org.rootvault.rounds.OvertakenException;
import org.rootvault.rounds.Read;
import org.rootvault.rounds.Write;
import org.rootvault.wire.Id;

/**
 * One put. Its source is staged on local disk without the turn; what does not fit in one batch is
 * stored under a hold, and the last batch publishes all the entries in one commit.
 */
final class Upload implements Cutter.Target, Closeable {
  /** A put that has stored nothing for so many changes of the catalog is taken to be abandoned. */
  private static final int ABANDONED_AFTER = 1000;

  private static final int PIECES_PER_HOLD = 4096;

  /** A piece that the put counted on was freed meanwhile, so the source must be read again. */
  static final class PieceGoneException extends IOException {
    private static final long serialVersionUID = 1;

    PieceGoneException(VaultPath path) {
      super(path + ": data that it shared was removed while it was stored; store it again");
    }
  }

  private final Session session;
  private final Layout layout;
  private final Id id;
  private final VaultPath top;
  private final Instant now;
  private final boolean dry;
  private final Progress progress;
  private final Spool steps;
  private Batch batch;

  Upload(
      Session session,
      Layout layout,
      Id id,
      VaultPath top,
      Instant now,
      boolean dry,
      Progress progress)
      throws IOException {
    this.session = session;
    this.layout = layout;
    this.id = id;
    this.top = top;
    this.now = now;
    this.dry = dry;
    this.progress = progress;
    this.steps = session.home().newSpool();
    this.batch = new Batch(session, layout.blockSize(), dry);
  }

  /** Refuses to put a folder over something else, or the reverse; returns the missing parents. */
  static List<VaultPath> checkTarget(Entries entries, VaultPath path, boolean folder)
      throws IOException {
    Node old = entries.find(path);
    if (old != null && old.isFolder() != folder) {
      throw new FileAlreadyExistsException(path.toString(), null, clash(old));
    }
    Deque<VaultPath> missing = new ArrayDeque<>();
    VaultPath parent = path.parent();
    Node found;
    for (; (found = entries.find(parent)) == null; parent = parent.parent()) {
      missing.addFirst(parent);
    }
    if (!found.isFolder()) {
      throw new FileSystemException(parent.toString(), null, "is not a folder in the vault");
    }
    return List.copyOf(missing);
  }

  private static String clash(Node old) {
    return old.isFolder()
        ? "is a folder in the vault; remove it first, or choose another name"
        : "is not a folder in the vault; remove it first, or choose another name";
  }

  @Override
  public Batch batch() throws IOException {
    if (batch.room() <= 0) {
      session.run(progress, this::hold);
      batch.close();
      batch = new Batch(session, layout.blockSize(), dry);
    }
    return batch;
  }

  @Override
  public void add(Op op) throws IOException {
    steps.add(op.toBytes());
  }

  private boolean hold(Catalog catalog) throws IOException {
    try (Publication publication = new Publication(session)) {
      int[] addresses = addPieces(catalog, publication.change());
      List<Id> ids =
          Stream.concat(batch.pieces().keySet().stream(), batch.spares().stream())
              .distinct()
              .toList();
      for (int from = 0; from < ids.size(); from += PIECES_PER_HOLD) {
        List<Id> held = ids.subList(from, Math.min(ids.size(), from + PIECES_PER_HOLD));
        publication.change().add(new Op.Hold(id, catalog.position().changes(), held));
      }
      publish(catalog, publication, addresses);
      return true;
    }
  }

  /** Publishes the entries. {@code skips} has what the source left out. */
  Outcome finish(Tally skips) throws IOException {
    return session.run(
        progress,
        catalog -> {
          try (Publication publication = new Publication(session)) {
            Tally tally = skips.copy();
            int[] addresses = plan(catalog, publication.change(), tally);
            if (publication.change().steps() > 0) {
              publish(catalog, publication, addresses);
            } else {
              // Without a round, the provider would see that nothing had changed.
              session.blocks().read(new Read(new int[0], batch.data()), catalog::uses, progress);
            }
            return tally.outcome();
          }
        });
  }

  Estimate estimate() throws IOException {
    return session.run(
        progress,
        catalog -> {
          try (Publication publication = new Publication(session)) {
            Tally tally = new Tally();
            int[] addresses = plan(catalog, publication.change(), tally);
            Estimate cost =
                session
                    .blocks()
                    .estimateWrite(
                        publication.prepare(catalog, addresses, batch.data()::read, false));
            return new Estimate(
                cost.lane(),
                tally.outcome().bytes(),
                cost.gets(),
                cost.puts(),
                cost.bytesDown(),
                cost.bytesUp());
          }
        });
  }

  private int[] addPieces(Catalog catalog, Change change) throws IOException {
    batch.finish(catalog.parts());
    int[] addresses = catalog.space().allocate(batch.blocks());
    for (Map.Entry<Id, Piece> piece : batch.pieces().entrySet()) {
      change.add(new Op.AddPiece(piece.getKey(), piece.getValue().placed(addresses)));
    }
    return addresses;
  }

  private int[] plan(Catalog catalog, Change change, Tally tally) throws IOException {
    int[] addresses = addPieces(catalog, change);
    Set<Id> runs = new HashSet<>();
    VaultPath refused = null;
    for (Spool.Cursor cursor = steps.cursor(); cursor.hasNext(); ) {
      Op op = Op.decode(cursor.next());
      if (op instanceof Op.AddRun run) {
        requirePresent(catalog, run.pieces(), Set.of(), top);
        if (!catalog.parts().has(run.id()) && runs.add(run.id())) {
          change.add(op);
        }
      } else if (op instanceof Op.Put put
          && (refused == null || !put.node().path().startsWith(refused))) {
        requirePresent(catalog, put.node().parts(), runs, put.node().path());
        refused =
            planEntry(catalog.entries(), put.node(), change, tally) ? null : put.node().path();
      }
    }
    for (Map.Entry<Id, Long> unfinished : catalog.unfinishedPuts().entrySet()) {
      if (unfinished.getKey().equals(id)
          || unfinished.getValue() + ABANDONED_AFTER < catalog.position().changes()) {
        change.add(new Op.Release(unfinished.getKey()));
      }
    }
    return addresses;
  }

  private void requirePresent(Catalog catalog, List<Id> parts, Set<Id> newRuns, VaultPath path)
      throws PieceGoneException {
    for (Id part : parts) {
      if (!part.equals(Id.ZERO)
          && !batch.pieces().containsKey(part)
          && !newRuns.contains(part)
          && !catalog.parts().has(part)) {
        throw new PieceGoneException(path);
      }
    }
  }

  /** Returns false if the entry clashes with one of another kind, and is skipped. */
  private boolean planEntry(Entries entries, Node node, Change change, Tally tally)
      throws IOException {
    if (node.path().equals(top)) {
      for (VaultPath parent : checkTarget(entries, top, node.isFolder())) {
        change.add(new Op.Put(Node.folder(parent, Node.ROOT.mode(), now)));
      }
    }
    Node old = entries.find(node.path());
    if (old != null && old.isFolder() != node.isFolder()) {
      tally.skipped(node.path(), clash(old), false);
      return false;
    }
    if (!node.path().isRoot() && (old == null || !Arrays.equals(old.value(), node.value()))) {
      change.add(new Op.Put(node));
    }
    tally.copied(node);
    return true;
  }

  private void publish(Catalog catalog, Publication publication, int[] addresses)
      throws IOException {
    Write write = publication.prepare(catalog, addresses, batch.data()::read, false);
    ResumePoint point = new ResumePoint(session);
    List<BlockFile> staged = List.of(batch.data(), publication.journalBlocks());
    boolean resumable =
        !layout.strict() && write.addresses().length >= session.tuning().bulkBlocks();
    if (resumable) {
      point.save(id, write, addresses.length, staged);
    }
    staged.forEach(file -> file.keep(resumable));
    try {
      publication.publish(catalog, write, progress);
    } catch (OvertakenException e) {
      staged.forEach(file -> file.keep(false));
      session.home().clearResumePoint();
      throw e;
    }
    staged.forEach(file -> file.keep(false));
    point.discard();
  }

  @Override
  public void close() throws IOException {
    try (steps) {
      batch.close();
    }
  }
}
