package org.rootvault.files;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.rootvault.rounds.Layout;
import org.rootvault.transport.Workers;
import org.rootvault.wire.Id;

/**
 * Cuts a put's files into pieces, and turns them into staged blocks and steps for the catalog. Work
 * is gathered across files, so that many small ones use all cores as a large one does.
 */
final class Cutter {
  private static final int GATHERED_BYTES = 8 << 20;
  private static final int GATHERED_EVENTS = 2048;

  /** Where the results go. */
  interface Target {
    /** The batch for the next pieces. It has room for at least one. */
    Batch batch() throws IOException;

    /** Those of these pieces that the vault seems to have. */
    Set<Id> known(List<Id> ids) throws IOException;

    void add(Op op) throws IOException;
  }

  private sealed interface Event {}

  private record Content(byte[] bytes, long salt) implements Event {}

  /** Ends an entry, which owns the content since the last end. With no node, it is dropped. */
  private record End(@Nullable Node node) implements Event {}

  private final Session session;
  private final Layout layout;
  private final Target target;
  private final boolean once;
  private final byte[] zeros;
  private final List<Event> events = new ArrayList<>();
  private final List<Content> contents = new ArrayList<>();
  private int gathered;
  private List<Id> pieces = new ArrayList<>();
  private List<Id> runs = new ArrayList<>();
  private long size;

  /** {@code once} says that the source cannot be read a second time. */
  Cutter(Session session, Layout layout, Target target, boolean once) {
    this.session = session;
    this.layout = layout;
    this.target = target;
    this.once = once;
    this.zeros = new byte[layout.blockSize()];
  }

  int pieceSize() {
    return layout.blockSize();
  }

  /** Takes the next piece of a file. Only its last may be short. */
  void content(byte[] bytes) throws IOException {
    Content content = new Content(bytes, layout.strict() ? session.random().nextLong() : 0);
    events.add(content);
    contents.add(content);
    gathered += bytes.length;
    if (gathered >= GATHERED_BYTES || contents.size() >= target.batch().room()) {
      drain();
    }
  }

  /** Ends an entry; null drops the content that was given for it. */
  void end(@Nullable Node node) throws IOException {
    events.add(new End(node));
    if (events.size() >= GATHERED_EVENTS) {
      drain();
    }
  }

  void drain() throws IOException {
    List<Id> ids =
        session.cores().map(contents.size(), i -> idOf(contents.get(i)), Workers.Tick.NONE);
    if (!ids.isEmpty()) {
      stage(ids);
    }
    Iterator<Id> next = ids.iterator();
    for (Event event : events) {
      if (event instanceof Content content) {
        if (pieces.size() == Node.RUN) {
          endRun();
        }
        pieces.add(next.next());
        size += content.bytes.length;
      } else if (event instanceof End end) {
        endEntry(end.node);
      }
    }
    events.clear();
    contents.clear();
    gathered = 0;
  }

  private Id idOf(Content content) {
    boolean hole = !layout.strict() && Arrays.equals(content.bytes, zeros);
    return hole ? Id.ZERO : session.pieces().idOf(content.bytes, content.salt);
  }

  private void stage(List<Id> ids) throws IOException {
    Batch batch = target.batch();
    Set<Id> known = target.known(ids);
    Set<Id> seen = new HashSet<>(Set.of(Id.ZERO));
    List<Integer> fresh = new ArrayList<>();
    for (int i = 0; i < ids.size(); i++) {
      Id id = ids.get(i);
      if (seen.add(id) && !batch.contains(id)) {
        if (!known.contains(id)) {
          fresh.add(i);
        } else if (once || batch.spares().size() < session.tuning().bulkBlocks()) {
          // Reading a source again would set a small put apart from a get.
          batch.addSpare(id, contents.get(i).bytes);
        }
      }
    }
    List<byte[]> stored =
        session
            .cores()
            .map(fresh.size(), i -> store(contents.get(fresh.get(i))), Workers.Tick.NONE);
    for (int i = 0; i < fresh.size(); i++) {
      Content content = contents.get(fresh.get(i));
      batch.add(ids.get(fresh.get(i)), stored.get(i), content.bytes.length, content.salt);
    }
    batch.write();
  }

  private byte[] store(Content content) {
    return layout.strict() ? content.bytes : Compression.shrink(content.bytes);
  }

  private void endRun() throws IOException {
    Id id = session.pieces().idOfRun(pieces);
    target.add(new Op.AddRun(id, pieces));
    runs.add(id);
    pieces = new ArrayList<>();
  }

  private void endEntry(@Nullable Node node) throws IOException {
    if (node != null) {
      if (!runs.isEmpty()) {
        endRun();
      }
      target.add(new Op.Put(node.withContent(size, runs.isEmpty() ? pieces : runs)));
    }
    pieces = new ArrayList<>();
    runs = new ArrayList<>();
    size = 0;
  }
}
