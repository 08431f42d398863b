package org.rootvault.files;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.rootvault.catalog.Node;
import org.rootvault.model.Entry;
import org.rootvault.model.Outcome;
import org.rootvault.model.VaultPath;

/** Counts what a put or a get copies and skips. */
final class Tally {
  private final List<Outcome.Skipped> skipped = new ArrayList<>();
  private long files;
  private long folders;
  private long links;
  private long bytes;

  synchronized void copied(Node node) {
    files += node.type() == Entry.Type.FILE ? 1 : 0;
    folders += node.type() == Entry.Type.FOLDER ? 1 : 0;
    links += node.type() == Entry.Type.LINK ? 1 : 0;
    bytes += node.size();
  }

  synchronized void skipped(VaultPath path, String reason, boolean damaged) {
    skipped.add(new Outcome.Skipped(path, reason, damaged));
  }

  synchronized Tally copy() {
    Tally copy = new Tally();
    copy.skipped.addAll(skipped);
    copy.files = files;
    copy.folders = folders;
    copy.links = links;
    copy.bytes = bytes;
    return copy;
  }

  synchronized Outcome outcome() {
    return new Outcome(
        files,
        folders,
        links,
        bytes,
        skipped.stream().sorted(Comparator.comparing(Outcome.Skipped::path)).toList());
  }
}
