package org.rootvault.files;

import java.util.ArrayList;
import java.util.List;
import org.rootvault.wire.Id;

/**
 * Names a file's content as a whole, from the unsalted ids of its pieces. Outside a strict vault it
 * follows from the file's entry; inside, where pieces are salted, the entry carries it.
 */
final class Digest {
  private final Pieces names;
  private final List<Id> runs = new ArrayList<>();
  private final List<Id> pieces = new ArrayList<>();

  Digest(Pieces names) {
    this.names = names;
  }

  static Id of(Node file, Pieces names) {
    return file.extra().length == Id.BYTES ? Id.of(file.extra()) : names.idOfRun(file.parts());
  }

  void add(Id piece) {
    if (pieces.size() == Node.RUN) {
      endRun();
    }
    pieces.add(piece);
  }

  private void endRun() {
    runs.add(names.idOfRun(pieces));
    pieces.clear();
  }

  Id finish() {
    if (!runs.isEmpty()) {
      endRun();
    }
    return names.idOfRun(runs.isEmpty() ? pieces : runs);
  }
}
