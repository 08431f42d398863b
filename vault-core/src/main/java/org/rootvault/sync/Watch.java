package org.rootvault.sync;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.rootvault.disk.Failures;
import org.rootvault.disk.TemporaryNames;
import org.rootvault.error.BusyException;
import org.rootvault.error.MassDeletionException;
import org.rootvault.files.CatalogSession;
import org.rootvault.files.CoverTraffic;
import org.rootvault.files.PieceGoneException;
import org.rootvault.model.Cover;
import org.rootvault.model.Progress;
import org.rootvault.model.SyncOptions;
import org.rootvault.model.SyncReport;
import org.rootvault.model.WatchListener;
import org.rootvault.store.StoreException;
import org.rootvault.transport.Workers;

/** Runs a sync again whenever the folder or the vault changes, until its thread is interrupted. */
public final class Watch {
  /** A burst of changes is over after so much quiet, or is not waited for any longer. */
  private static final Duration QUIET = Duration.ofMillis(300);

  private static final Duration LONGEST_BURST = Duration.ofSeconds(5);

  /** The system reports no write through a memory map or from another host. */
  private static final Duration RESCAN = Duration.ofMinutes(5);

  /** A checkout or an unpacking deletes first and writes then. */
  private static final Duration SECOND_LOOK = Duration.ofSeconds(3);

  private static final int MOST_DOUBTS = 10;
  private static final Duration FIRST_RETRY = Duration.ofSeconds(1);
  private static final Duration LONGEST_RETRY = Duration.ofSeconds(30);

  private final CatalogSession session;
  private final Sync sync;
  private final SyncOptions options;
  private final WatchListener listener;
  private final Set<WatchKey> keys = new HashSet<>();
  private boolean blind;
  private boolean hasRun;

  public Watch(CatalogSession session, Sync sync, SyncOptions options, WatchListener listener) {
    this.session = session;
    this.sync = sync;
    this.options = options;
    this.listener = listener;
  }

  public void run(Progress progress) throws IOException {
    Optional<Cover> cover = options.cover();
    try (WatchService events = sync.root().getFileSystem().newWatchService();
        CoverTraffic traffic =
            cover.isPresent() ? new CoverTraffic(session, cover.get(), progress) : null) {
      follow(events, traffic);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }

  private void follow(WatchService events, @Nullable CoverTraffic traffic)
      throws IOException, InterruptedException {
    // Under cover a poll makes no request, and each slot may bring news.
    Duration poll =
        Collections.min(
            List.of(options.pollInterval(), options.cover().map(Cover::interval).orElse(RESCAN)));
    Duration retry = FIRST_RETRY;
    long scanned = System.nanoTime();
    boolean due = true;
    int doubts = 0;
    while (true) {
      try {
        if (traffic != null) {
          traffic.check();
        }
        if (due || blind || System.nanoTime() - scanned > RESCAN.toNanos() || sync.isBehind()) {
          due = true;
          scanned = System.nanoTime();
          due = runOnce(events);
        }
        retry = FIRST_RETRY;
        doubts = 0;
        due |= await(events, due ? Duration.ZERO : poll);
      } catch (StoreException | BusyException | PieceGoneException e) {
        Workers.requireUninterrupted();
        listener.troubled(e);
        Thread.sleep(retry.toMillis());
        retry = Collections.min(List.of(retry.multipliedBy(2), LONGEST_RETRY));
        due = true;
      } catch (MassDeletionException e) {
        boolean moving = hasRun && await(events, SECOND_LOOK);
        if (!hasRun || (doubts > 0 && !moving) || ++doubts > MOST_DOUBTS) {
          throw e;
        }
      }
    }
  }

  /** Returns whether there are new folders, in which something may have happened unseen. */
  private boolean runOnce(WatchService events) throws IOException {
    SyncReport report = sync.run();
    hasRun = true;
    boolean more = false;
    keys.removeIf(key -> !key.isValid());
    for (Path folder : sync.folders()) {
      try {
        more |=
            keys.add(
                folder.register(
                    events,
                    StandardWatchEventKinds.ENTRY_CREATE,
                    StandardWatchEventKinds.ENTRY_DELETE,
                    StandardWatchEventKinds.ENTRY_MODIFY));
      } catch (NoSuchFileException | NotDirectoryException | AccessDeniedException gone) {
        // The folder above it reports that.
      } catch (IOException e) {
        if (!blind) {
          listener.troubled(
              new IOException(
                  "cannot watch every folder (" + Failures.reasonOf(e) + "); scanning at each poll",
                  e));
        }
        blind = true;
      }
    }
    listener.synced(report);
    return more;
  }

  /** Waits for a local change and then for its burst to end; returns whether there was one. */
  private static boolean await(WatchService events, Duration time) throws InterruptedException {
    WatchKey key = events.poll(time.toNanos(), TimeUnit.NANOSECONDS);
    boolean any = false;
    for (long end = System.nanoTime() + LONGEST_BURST.toNanos(); key != null; ) {
      any |=
          key.pollEvents().stream()
                  .anyMatch(event -> !TemporaryNames.isTemporary(String.valueOf(event.context())))
              || !key.isValid();
      key.reset();
      key = end - System.nanoTime() > 0 ? events.poll(QUIET.toNanos(), TimeUnit.NANOSECONDS) : null;
    }
    return any;
  }
}
