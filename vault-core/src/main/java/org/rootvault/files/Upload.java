package org.rootvault.files;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.rootvault.home.Spool;
import org.rootvault.model.Estimate;
import org.rootvault.model.Outcome;
import org.rootvault.model.Progress;
import org.rootvault.model.VaultPath;
import org.rootvault.rounds.Layout;
import org.rootvault.rounds.Read;
import org.rootvault.rounds.Write;
import org.rootvault.wire.Id;

/**
 * One put. Its source is staged on local disk without the turn, a batch at a time. Pieces that take
 * a bulk lane, or do not fit the last batch, are stored first under a hold; then one commit
 * publishes all the entries. So a bulk write can be resumed without publishing anything.
 */
final class Upload implements Cutter.Target, Closeable {
  /** A put that has stored nothing for so many changes of the catalog is taken to be abandoned. */
  private static final int ABANDONED_AFTER = 1000;

  private static final int PIECES_PER_HOLD = 512;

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
  private final boolean folder;
  private final Instant now;
  private final boolean dry;
  private final Progress progress;
  private final Spool steps;
  private Batch batch;

  /** Whether a lane has shown that this is a write, so that no note need hide it. */
  private boolean seenAsWrite;

  Upload(
      Session session,
      Layout layout,
      Id id,
      VaultPath top,
      boolean folder,
      Instant now,
      boolean dry,
      Progress progress)
      throws IOException {
    this.session = session;
    this.layout = layout;
    this.id = id;
    this.top = top;
    this.folder = folder;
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
  public Batch batchFor(int pieces) throws IOException {
    if (!batch.hasRoomFor(pieces)) {
      session.run(progress, this::hold);
      batch.close();
      batch = new Batch(session, layout.blockSize(), dry);
    }
    return batch;
  }

  @Override
  public Set<Id> known(List<Id> ids) throws IOException {
    return session.peek(
        Progress.NONE,
        catalog -> ids.stream().filter(catalog.parts()::has).collect(Collectors.toSet()));
  }

  @Override
  public void add(Op op) throws IOException {
    steps.add(op.toBytes());
  }

  private boolean isBulk(int blocks) {
    return !layout.strict() && blocks > session.tuning().bulkBlocks();
  }

  private Write prepareHold(Catalog catalog, Publication publication, Batch.Load load)
      throws IOException {
    List<Id> held = new ArrayList<>();
    for (Iterator<Id> ids = batch.ids().iterator(); ids.hasNext(); ) {
      Id piece = ids.next();
      load.add(piece, publication.change());
      held.add(piece);
      // Close behind its pieces, a hold compresses to almost nothing.
      if (held.size() == PIECES_PER_HOLD || !ids.hasNext()) {
        publication.change().add(new Op.Hold(id, catalog.position().changes(), held));
        held = new ArrayList<>();
      }
    }
    return publication.prepare(catalog, load.addresses(), load::block, false);
  }

  private boolean hold(Catalog catalog) throws IOException {
    checkTarget(catalog.entries(), top, folder);
    try (Publication publication = new Publication(session)) {
      Batch.Load load = batch.load(catalog);
      Write write = prepareHold(catalog, publication, load);
      if (isBulk(write.addresses().length)) {
        new ResumePoint(session)
            .during(
                id,
                write,
                batch.data(),
                load.staged(),
                publication.journal(),
                () -> publication.publish(catalog, write, progress));
        seenAsWrite = true;
      } else {
        publication.publish(catalog, write, progress);
      }
      return true;
    }
  }

  /** Publishes the entries. {@code skips} has what the source left out. */
  Outcome finish(Tally skips) throws IOException {
    if (isBulk(batch.blocks())) {
      session.run(progress, this::hold);
    }
    return session.run(
        progress,
        catalog -> {
          try (Publication publication = new Publication(session)) {
            Tally tally = skips.copy();
            Batch.Load load = batch.load(catalog);
            load.addAll(publication.change());
            plan(catalog, publication.change(), tally);
            if (publication.change().steps() > 0) {
              Write write = publication.prepare(catalog, load.addresses(), load::block, false);
              publication.publish(catalog, seenAsWrite ? write.withoutNote() : write, progress);
            } else {
              // Without a round, the provider would see that nothing had changed.
              session.blocks().read(new Read(new int[0], batch.data()), catalog::uses, progress);
            }
            return tally.outcome();
          }
        });
  }

  /** The cost of {@link #finish}, if the whole source were one batch. */
  Estimate estimate() throws IOException {
    return session.run(
        progress,
        catalog -> {
          try (Publication pieces = new Publication(session);
              Publication entries = new Publication(session)) {
            Tally tally = new Tally();
            Batch.Load load = batch.load(catalog);
            List<Write> writes = new ArrayList<>();
            if (isBulk(batch.blocks())) {
              writes.add(prepareHold(catalog, pieces, load));
              plan(catalog, entries.change(), tally);
              writes.add(entries.prepare(catalog, new int[0], load::block, false).withoutNote());
            } else {
              load.addAll(entries.change());
              plan(catalog, entries.change(), tally);
              writes.add(entries.prepare(catalog, load.addresses(), load::block, false));
            }
            Estimate cost = session.blocks().estimateWrites(writes);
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

  /** Adds the entries that differ from the catalog's, and ends the put's hold. */
  private void plan(Catalog catalog, Change change, Tally tally) throws IOException {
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
  }

  private void requirePresent(Catalog catalog, List<Id> parts, Set<Id> newRuns, VaultPath path)
      throws PieceGoneException {
    for (Id part : parts) {
      if (!part.equals(Id.ZERO)
          && !batch.contains(part)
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

  @Override
  public void close() throws IOException {
    try (steps) {
      batch.close();
    }
  }
}
