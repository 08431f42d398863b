package org.rootvault.files;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.rootvault.home.Spool;
import org.rootvault.model.Progress;
import org.rootvault.transport.Background;
import org.rootvault.transport.Workers;
import org.rootvault.wire.Id;

/** Turns fetched blocks back into files. A file may begin in one batch and end in a later one. */
final class Assembler {
  private static final int STEPS_AT_ONCE = 8192;

  private final Destination destination;
  private final int pieceSize;
  private final long offset;
  private final long length;
  private final long total;
  private final Progress progress;
  private Node current = Node.ROOT;
  private long position;
  private long done;
  private boolean failed;

  Assembler(
      Destination destination,
      int pieceSize,
      long offset,
      long length,
      long total,
      Progress progress) {
    this.destination = destination;
    this.pieceSize = pieceSize;
    this.offset = offset;
    this.length = length;
    this.total = total;
    this.progress = progress;
  }

  /** Where a range ends in a file; at {@code offset} if it holds nothing. */
  static long endOf(Node node, long offset, long length) {
    return offset + Math.max(0, Math.min(length, node.size() - offset));
  }

  /**
   * Delivers a batch.
   *
   * @param changed whether the catalog has changed since the entries were listed, so that a piece
   *     may be missing because it was freed
   */
  void deliver(Spool batch, Fetched blocks, boolean changed, Workers cores) throws IOException {
    Spool.Cursor cursor = batch.cursor();
    try (Background<Opened> ahead = new Background<>(cores)) {
      Opened opened = open(cursor, blocks);
      while (!opened.steps.isEmpty()) {
        ahead.start(() -> open(cursor, blocks));
        deliver(opened, changed);
        opened = ahead.await().orElseThrow();
      }
    }
  }

  /** Steps, with the content of each piece among them. */
  private record Opened(List<Op> steps, List<Optional<byte[]>> contents) {}

  private static Opened open(Spool.Cursor cursor, Fetched blocks) throws IOException {
    Fetched.Group group = blocks.newGroup();
    List<Op> steps = new ArrayList<>();
    while (cursor.hasNext() && !group.isFull() && steps.size() < STEPS_AT_ONCE) {
      Op op = Op.decode(cursor.next());
      steps.add(op);
      if (op instanceof Op.AddPiece piece) {
        group.add(piece);
      }
    }
    return new Opened(steps, group.open());
  }

  private void deliver(Opened opened, boolean changed) throws IOException {
    Iterator<Optional<byte[]>> contents = opened.contents.iterator();
    for (Op op : opened.steps) {
      if (op instanceof Op.Put put) {
        current = put.node();
        position = offset / pieceSize * pieceSize;
        failed = false;
        destination.begin(current);
      } else if (op instanceof Op.AddPiece piece) {
        deliver(piece.id(), contents.next(), changed);
      } else if (!failed) {
        destination.end();
      }
    }
    progress.advanced(Progress.Stage.WRITING, done, total);
  }

  private void deliver(Id id, Optional<byte[]> content, boolean changed) throws IOException {
    int from = (int) Math.max(0, offset - position);
    int count = (int) Math.min(pieceSize, endOf(current, offset, length) - position) - from;
    position += pieceSize;
    done += count;
    if (failed) {
      return;
    }
    if (id.equals(Id.ZERO)) {
      destination.skip(count);
    } else if (content.isPresent()) {
      destination.write(content.get(), from, count);
    } else {
      failed = true;
      destination.fail(
          changed
              ? "changed in the vault while it was read; get it again"
              : "is damaged: part of it is lost from the store",
          !changed);
    }
  }
}
