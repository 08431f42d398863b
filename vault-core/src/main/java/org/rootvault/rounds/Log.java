package org.rootvault.rounds;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.rootvault.crypto.KeyedHash;
import org.rootvault.error.BusyException;
import org.rootvault.error.IntegrityException;
import org.rootvault.error.RollbackException;
import org.rootvault.store.ObjectStore;
import org.rootvault.transport.Workers;
import org.rootvault.wire.Id;

/** Keeps the replica level with the numbered chain of records, and appends to it. */
final class Log {
  private static final int MOST_TRIES = 32;
  private static final int GUESSED_RECORDS = 64;

  private final Wiring wiring;
  private final Replica replica;
  private final Anchor anchor;
  private final Checkpoints checkpoints;

  /** The record that the caller's plan rests on. Only its successor may be appended. */
  private long planned = -1;

  private long movedAt;
  private boolean mirrored;
  private @Nullable Mark attempted;

  Log(Wiring wiring, Replica replica, Anchor anchor, Checkpoints checkpoints) {
    this.wiring = wiring;
    this.replica = replica;
    this.anchor = anchor;
    this.checkpoints = checkpoints;
    this.movedAt = wiring.timer().nanos();
  }

  void catchUp() throws IOException {
    follow();
    planned = replica.head().number();
  }

  /** How long this device has seen the log stand still. */
  long stillNanos() {
    return wiring.timer().nanos() - movedAt;
  }

  /** An object that is missing may only have been superseded: this throws if that is possible. */
  void requireUnmoved() throws IOException {
    if (Listing.of(wiring.uncached(), replica.head().number()).top() > replica.head().number()) {
      throw new OvertakenException();
    }
  }

  /**
   * Throws if confirming a record has brought in later ones, which the caller has not planned for.
   */
  void requirePlanned() throws OvertakenException {
    if (replica.head().number() != planned) {
      throw new OvertakenException();
    }
  }

  private Listing list() throws IOException {
    Head head = replica.headIfAny();
    return Listing.of(wiring.uncached(), head == null ? 0 : head.number());
  }

  private void follow() throws IOException {
    Listing listing = list();
    for (int tries = 1; ; tries++) {
      try {
        if (advance(listing)) {
          break;
        }
        listing = list();
      } catch (RollbackException e) {
        throw e;
      } catch (IntegrityException e) {
        long top = listing.top();
        listing = list();
        if (listing.top() == top || tries == MOST_TRIES) {
          throw e;
        }
      }
      if (tries == MOST_TRIES) {
        throw new BusyException("the log changes faster than this device can read it");
      }
    }
    anchor.checkHistory(replica.head());
    anchor.advance(replica.head());
  }

  /** Brings the replica to the listing's top; returns false if the listing must be taken again. */
  private boolean advance(Listing listing) throws IOException {
    Head head = replica.headIfAny();
    List<Mark> marks = new ArrayList<>(anchor.marks());
    if (head != null) {
      marks.add(head.mark);
    }
    long seen = marks.stream().mapToLong(Mark::number).max().orElse(-1);
    if (listing.top() < seen) {
      throw new RollbackException(
          "the store was rolled back: its log ends before record "
              + seen
              + ", which this device has seen");
    }
    if (listing.top() < 0) {
      throw new IntegrityException("the vault's log is missing from " + wiring.store().location());
    }
    mirrored = !listing.mirrorsOf(listing.top()).isEmpty();
    if (head != null && mirrored && listing.endsWith(head.mark)) {
      return true;
    }
    Chain chain = new Chain(wiring, listing);
    if (head != null && listing.top() - head.number() <= GUESSED_RECORDS) {
      chain.prefetch(head.number() + 1);
    }
    Link top = chain.top();
    // Between the listing and the fetch, the number may have been cleaned up and taken again.
    mirrored = listing.mirrorsOf(top.number()).contains(top.mirror());
    if (!mirrored && Listing.of(wiring.uncached(), top.number()).top() != top.number()) {
      return false;
    }
    replay(chain, top, marks);
    return true;
  }

  private void replay(Chain chain, Link top, List<Mark> marks) throws IOException {
    Head head = replica.headIfAny();
    long first = top.base().firstRecord();
    List<Link> links = null;
    if (head != null && head.number() + 1 >= top.base().floor()) {
      try {
        links = chain.downTo(head.number() + 1, top);
      } catch (IntegrityException e) {
        if (head.number() + 1 >= first) {
          throw e;
        }
      }
    }
    boolean jump = links == null;
    if (links == null) {
      links = chain.downTo(first, top);
    }
    for (Link link : links) {
      for (Mark mark : marks) {
        if ((link.number() == mark.number() && !link.mark().equals(mark))
            || (link.number() == mark.number() + 1 && !link.previous().equals(mark.hash()))) {
          throw Anchor.forked(mark.number());
        }
      }
    }
    if (head != null && head.mark.equals(top.mark())) {
      return;
    }
    if (jump && top.base().checkpoint().exists()) {
      if (head != null && anchor.marks().isEmpty()) {
        anchor.advance(head);
      }
      checkpoints.load(top.base());
    }
    links.forEach(replica::apply);
    movedAt = wiring.timer().nanos();
  }

  void append(Body body) throws IOException {
    append(body, replica.head().base);
  }

  /**
   * Returns once the record is confirmed to be on the live chain.
   *
   * @throws OvertakenException if it certainly is not, or is an intent or heartbeat that was fenced
   *     at once; after any other failure it may be there
   */
  void append(Body body, Base base) throws IOException {
    requirePlanned();
    Head head = replica.head();
    if (!mirrored) {
      mirrorHead(head.mark);
    }
    long number = head.number() + 1;
    byte[] sealed =
        Link.seal(wiring.sealer(), number, anchor.device(), head.mark.hash(), base, body);
    Link link = Link.open(wiring.sealer(), number, sealed);
    attempted = link.mark();
    if (create(head.layout, Names.record(number), sealed) && confirm(link, sealed)) {
      replica.apply(link);
      mirrored = true;
      movedAt = wiring.timer().nanos();
      anchor.advance(head);
    } else {
      follow();
      if (!hasLanded(link.mark())) {
        throw new OvertakenException();
      }
      if (!mirrored || replica.head().number() > number) {
        wiring.store().put(link.mirror(), sealed);
      }
    }
    planned = number;
    boolean complete = body instanceof Commit || body instanceof Body.Revocation;
    if (!complete && replica.head().number() != number) {
      throw new OvertakenException();
    }
  }

  /** The record that {@link #append} last tried to create. */
  @Nullable Mark attempted() {
    return attempted;
  }

  /** Whether this device's last attempt is in the history that the replica has. */
  boolean hasLanded(Mark mark) throws IOException {
    Mark last = replica.head().lastOf(mark.device());
    if (last == null
        ? replica.head().mayHaveForgotten(mark.number())
        : last.number() > mark.number()) {
      throw new IOException(
          "cannot tell whether record "
              + mark.number()
              + " took effect: the log has moved on too far");
    }
    return mark.equals(last);
  }

  /** A create proves nothing by itself: the number may be one that was cleaned up long ago. */
  private boolean confirm(Link link, byte[] sealed) throws IOException {
    AtomicBoolean newest = new AtomicBoolean();
    wiring
        .network()
        .run(
            2,
            i -> {
              if (i == 0) {
                wiring.store().put(link.mirror(), sealed);
              } else {
                newest.set(Listing.of(wiring.uncached(), link.number()).endsWith(link.mark()));
              }
            },
            Workers.Tick.NONE);
    return newest.get();
  }

  /** Nothing may be built on a record with one copy, whose writer died before the second. */
  private void mirrorHead(Mark mark) throws IOException {
    Optional<byte[]> sealed = wiring.uncached().get(Names.record(mark.number()), Link.MAX_BYTES);
    if (sealed.isEmpty() || !Id.of(KeyedHash.unkeyed(sealed.get())).equals(mark.hash())) {
      throw new OvertakenException();
    }
    wiring.store().put(Names.mirror(mark.number(), mark.hash()), sealed.get());
    mirrored = true;
  }

  private boolean create(Layout layout, String key, byte[] sealed) throws IOException {
    if (!layout.singleDevice()) {
      return wiring.store().create(key, sealed);
    }
    long start = wiring.timer().nanos();
    do {
      try (Closeable lock = wiring.home().tryLockDevice()) {
        if (lock != null) {
          return putIfAbsent(wiring.store(), key, sealed);
        }
      }
      wiring.timer().sleep(TimeUnit.MILLISECONDS.toNanos(10));
    } while (wiring.timer().nanos() - start < wiring.patience().toNanos());
    throw new BusyException("another process on this device holds the turn");
  }

  /** Stands in for create-if-absent where nobody else can be writing. */
  static boolean putIfAbsent(ObjectStore store, String key, byte[] sealed) throws IOException {
    boolean absent = store.get(key, Link.MAX_BYTES).isEmpty();
    if (absent) {
      store.put(key, sealed);
    }
    return absent;
  }

  /** Keeps the turn through long work. */
  void beat() throws IOException {
    Head head = replica.head();
    if (head.holder.equals(anchor.device())
        && stillNanos() > wiring.tuning().lease().toNanos() / 3) {
      append(new Body.Heartbeat());
    }
  }
}
