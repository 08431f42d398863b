package org.rootvault.files;

import java.io.IOException;
import java.time.Instant;
import org.rootvault.catalog.Catalog;
import org.rootvault.catalog.Change;
import org.rootvault.catalog.Node;
import org.rootvault.model.Outcome;
import org.rootvault.model.Progress;
import org.rootvault.model.VaultPath;

/** A put: a local file, folder or stream, merged into the vault at one path. */
final class PutJob implements Upload.Job<Outcome> {
  /** Hands the source to a reader. */
  interface Source {
    void feed(SourceReader reader, Tally skips) throws IOException;
  }

  private final VaultPath top;
  private final boolean folder;
  private final Source source;
  private final Instant now;
  private final Progress progress;
  private Tally skips = new Tally();
  private long bytes;

  PutJob(VaultPath top, boolean folder, Source source, Instant now, Progress progress) {
    this.top = top;
    this.folder = folder;
    this.source = source;
    this.now = now;
    this.progress = progress;
  }

  @Override
  public void check(Catalog catalog) throws IOException {
    catalog.entries().checkTarget(top, folder);
  }

  @Override
  public void feed(Cutter cutter) throws IOException {
    skips = new Tally();
    source.feed(new SourceReader(cutter, progress), skips);
  }

  @Override
  public Outcome plan(Catalog catalog, Staged staged, Change change) throws IOException {
    Tally tally = skips.copy();
    Merge merge = new Merge(catalog.entries(), top, now, change, tally);
    for (Node node; (node = staged.next()) != null; ) {
      merge.visit(node);
    }
    Outcome outcome = tally.outcome();
    bytes = outcome.bytes();
    return outcome;
  }

  /** The length of the files in the last plan. */
  long bytes() {
    return bytes;
  }
}
