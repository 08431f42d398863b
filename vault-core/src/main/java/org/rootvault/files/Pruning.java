package org.rootvault.files;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.rootvault.catalog.Catalog;
import org.rootvault.catalog.JournalReader;
import org.rootvault.catalog.Op;
import org.rootvault.catalog.Root;
import org.rootvault.catalog.Stamp;
import org.rootvault.catalog.Survey;
import org.rootvault.model.Estimate;
import org.rootvault.model.Lane;
import org.rootvault.model.Outcome;
import org.rootvault.model.Progress;
import org.rootvault.model.PruneReport;
import org.rootvault.model.Retention;
import org.rootvault.model.VaultInfo;
import org.rootvault.rounds.Reshaping;
import org.rootvault.rounds.Write;
import org.rootvault.wire.Id;

/** One prune: it drops old versions, repacks thin blocks, and shrinks the tree if it can. */
public final class Pruning {
  /** A put that has stored nothing for so long is taken to be abandoned. */
  private static final Duration ABANDONED_AFTER = Duration.ofDays(1);

  private final CatalogSession session;
  private final Retention retention;
  private final Progress progress;
  private final Instant now;
  private final Op.Prune rule;

  public Pruning(CatalogSession session, Retention retention, Progress progress) {
    this.session = session;
    this.retention = retention;
    this.progress = progress;
    this.now = session.now();
    this.rule =
        new Op.Prune(until(now, retention.keepWithin()), Math.max(0, retention.keepLast() - 1));
  }

  /** With no time to keep, a version that a fast clock has dated goes too. */
  private static Instant until(Instant now, Duration keep) {
    if (keep.isZero()) {
      return Instant.MAX;
    }
    return keep.toSeconds() >= now.getEpochSecond() - Instant.MIN.getEpochSecond()
        ? Instant.MIN
        : now.minus(keep);
  }

  public PruneReport estimate() throws IOException {
    return session.run(progress, this::foresee);
  }

  public PruneReport run() throws IOException {
    PruneReport plan = session.run(progress, this::drop);
    int blockSize = session.layout(progress).blockSize();
    Survey.Repack repack = session.run(progress, catalog -> survey(catalog).measure().repack());
    new Repacking(session, progress).move(repack.pieces(), blockSize);
    if (retention.shrink()) {
      session.act(progress, this::shrink);
    }
    return new PruneReport(
        plan.versions(),
        plan.bytes(),
        repack.emptied(),
        plan.before(),
        session.run(progress, this::sizeOf),
        plan.cost());
  }

  private Survey survey(Catalog catalog) {
    return new Survey(catalog, session.blockSize());
  }

  private PruneReport.Size sizeOf(Catalog catalog) {
    VaultInfo.Tree tree = session.blocks().tree();
    return new PruneReport.Size(catalog.contents().blocks(), tree.depth(), tree.storedBytes());
  }

  private Set<Id> abandoned(Catalog catalog) throws IOException {
    Map<Id, Stamp> puts = catalog.unfinishedPuts();
    puts.values().removeIf(last -> last.time().isAfter(now.minus(ABANDONED_AFTER)));
    return puts.keySet();
  }

  private PruneReport foresee(Catalog catalog) throws IOException {
    Reshaping reshaping = session.blocks().reshaping();
    Survey survey = survey(catalog);
    Tally dropped = new Tally();
    catalog
        .history()
        .expired(
            rule,
            past -> {
              dropped.copied(past.node());
              survey.release(past.node().parts());
            });
    Set<Id> abandoned = abandoned(catalog);
    catalog.forEachHold(
        hold -> survey.release(abandoned.contains(hold.put()) ? hold.pieces() : List.of()));
    Survey.Repack repack = survey.measure().repack();
    long blocks = (long) survey.used().cardinality() - repack.emptied() + repack.needed();

    Estimate cost = new Estimate(Lane.PATH, 0, 0, 0, 0, 0);
    if (repack.emptied() > 0) {
      cost =
          session
              .blocks()
              .estimateRead(repack.emptied())
              .plus(session.blocks().estimateRead(repack.needed()));
    }
    PruneReport.Size before = sizeOf(catalog);
    PruneReport.Size after = new PruneReport.Size(blocks, before.depth(), before.storedBytes());
    int depth = reshaping.depthFor(blocks + journalBlocksFor(catalog, blocks));
    if (retention.shrink() && depth < before.depth()) {
      Estimate rewrite = reshaping.estimateShrink(depth);
      cost = rewrite.plus(cost);
      after = new PruneReport.Size(blocks, depth, rewrite.bytesUp());
    }
    Outcome gone = dropped.outcome();
    return new PruneReport(
        gone.files() + gone.links(), gone.bytes(), repack.emptied(), before, after, cost);
  }

  /** A guess: the journal shrinks with the data, and each of its blocks has a twin. */
  private long journalBlocksFor(Catalog catalog, long blocks) throws IOException {
    Root root = session.root();
    double share =
        Math.min(1, (double) catalog.rows() / Math.max(1, root.steps()))
            * blocks
            / Math.max(1, catalog.contents().blocks());
    return 2 * (2 + (long) (root.blocks(session.blockSize()) * share));
  }

  /** It makes its round even with nothing to drop, which the provider would see otherwise. */
  private PruneReport drop(Catalog catalog) throws IOException {
    PruneReport plan = foresee(catalog);
    try (Publication publication = new Publication(session)) {
      publication.change().add(rule);
      for (Id put : abandoned(catalog)) {
        publication.change().add(new Op.Release(put));
      }
      publication.publish(catalog, false, progress);
    }
    return plan;
  }

  /** The used blocks close up, and the journal starts anew with a snapshot that says so. */
  private void shrink(Catalog catalog) throws IOException {
    Reshaping reshaping = session.blocks().reshaping();
    int depth = session.blocks().tree().depth();
    if (reshaping.depthFor(catalog.contents().blocks()) >= depth) {
      return;
    }
    BitSet used = survey(catalog).measure().used();
    int[] kept = used.stream().toArray();
    try (Publication publication = new Publication(session)) {
      Write write = publication.prepareSnapshot(catalog, old -> Arrays.binarySearch(kept, old));
      if (reshaping.depthFor((long) kept.length + write.addresses().length) < depth) {
        JournalReader reader = session.journal();
        reshaping.shrink(used, write, progress);
        session
            .log()
            .afterCommit(
                () -> reader.rebuild(Root.of(write.root()), publication.journal().file()::read));
      }
    }
  }
}
