package org.rootvault.sync;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.rootvault.catalog.Node;
import org.rootvault.disk.Failures;
import org.rootvault.disk.LocalFile;
import org.rootvault.disk.PendingFiles;
import org.rootvault.disk.Unreadable;
import org.rootvault.files.AtHand;
import org.rootvault.files.Destination;
import org.rootvault.files.Download;
import org.rootvault.home.Home;
import org.rootvault.model.Entry;
import org.rootvault.model.VaultPath;
import org.rootvault.wire.Id;

/**
 * Fetches the files that a pass of a sync pulls, all in the same rounds, and puts them in place.
 */
final class PulledFiles implements Destination, AtHand, PendingFiles.Owner<Row> {

  /** Where a piece lies in the local file that its new version replaces. */
  private record Place(long offset, int length) {}

  private final Pass pass;
  private final LocalSide folder;
  private final Map<VaultPath, Row> rows = new LinkedHashMap<>();
  private final Map<VaultPath, Map<Id, Place>> atHand = new HashMap<>();
  private final PendingFiles<Row> files;
  private final ArrivingPatterns patterns;
  private boolean pastPatterns;

  PulledFiles(Pass pass, List<Row> wanted, ArrivingPatterns patterns) throws IOException {
    this.patterns = patterns;
    this.pass = pass;
    this.folder = pass.folder();
    this.files = new PendingFiles<>(this, pass.session().waiters());
    Comparator<Row> patternsFirst = Comparator.comparing(row -> !patterns.include(row));
    for (Row row : wanted.stream().sorted(patternsFirst).toList()) {
      // What lies in a folder that could not be made is skipped with it.
      if (folder.hasParentOf(row.path) && pass.locally(row, () -> prepare(row))) {
        rows.put(row.path, row);
      }
    }
  }

  /** Fails before anything is fetched for a file that will have no place. */
  private void prepare(Row row) throws IOException {
    Path local = folder.pathOf(row.path);
    LocalFile old = row.file;
    if (old == null || old.type() == Entry.Type.FOLDER) {
      try {
        LocalFile.of(local, NOFOLLOW_LINKS);
        throw new FileAlreadyExistsException(local.toString());
      } catch (NoSuchFileException free) {
        if (!Files.isWritable(requireNonNull(local.getParent()))) {
          throw new AccessDeniedException(local.toString());
        }
      }
    } else if (old.type() == Entry.Type.FILE
        && old.size() >= pass.pieceSize()
        && !pass.isStrict()) {
      atHand.put(row.path, piecesOf(local, old));
    }
  }

  private Map<Id, Place> piecesOf(Path local, LocalFile file) throws IOException {
    Map<Id, Place> pieces = new HashMap<>();
    AtomicLong offset = new AtomicLong();
    try {
      file.read(
          local,
          pass.pieceSize(),
          piece ->
              pieces.put(
                  pass.ids().idOf(piece, 0),
                  new Place(offset.getAndAdd(piece.length), piece.length)),
          NOFOLLOW_LINKS);
    } catch (Unreadable e) {
      throw new LocalSide.Changed();
    }
    return pieces;
  }

  void run() throws IOException {
    if (rows.isEmpty()) {
      return;
    }
    Download.Listing listing =
        (catalog, items) -> {
          for (Row row : rows.values()) {
            items.add(new Download.Item(requireNonNull(row.node)));
          }
        };
    try (files;
        Download download = new Download(pass.session(), listing, pass.progress())) {
      download.reusing(this);
      download.into(this);
      files.settle();
    }
  }

  @Override
  public boolean has(VaultPath file, Id id) {
    return atHand.getOrDefault(file, Map.of()).containsKey(id);
  }

  @Override
  public Optional<byte[]> read(VaultPath file, Id id) {
    Place place = requireNonNull(requireNonNull(atHand.get(file)).get(id));
    try (FileChannel channel =
        FileChannel.open(folder.pathOf(file), StandardOpenOption.READ, NOFOLLOW_LINKS)) {
      return Optional.of(Home.read(channel, place.offset, place.length))
          .filter(piece -> pass.ids().idOf(piece, 0).equals(id));
    } catch (IOException changed) {
      return Optional.empty();
    }
  }

  @Override
  public void begin(Node node) throws IOException {
    Row row = requireNonNull(rows.get(node.path()));
    if (!pastPatterns && !patterns.include(row)) {
      pastPatterns = true;
      files.settle();
      patterns.arrived();
    }
    if (patterns.spare(row)) {
      return;
    }
    pass.locally(
        row,
        () -> {
          Path temporary = folder.temporaryFor(row.path, folder.pathToChange(row.path), "part");
          Files.deleteIfExists(temporary);
          files.begin(
              row,
              row.keepsMode()
                  ? node.withAttributes(requireNonNull(row.file).mode(), node.modified())
                  : node,
              temporary);
        });
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    files.write(bytes, offset, length);
  }

  @Override
  public void skip(int length) throws IOException {
    files.skip(length);
  }

  @Override
  public void end() throws IOException {
    files.end();
    if (files.waiting() >= PendingFiles.SYNCED_TOGETHER) {
      files.settle();
    }
  }

  @Override
  public void fail(String reason, boolean damaged) throws IOException {
    Optional<Row> row = files.abandon();
    if (row.isPresent()) {
      VaultPath path = row.get().path;
      if (damaged) {
        pass.skip(path, reason, true);
      } else {
        pass.retry(path, "changed while it was synced");
      }
    }
  }

  @Override
  public void refuse(Row row, IOException cause) throws IOException {
    pass.refuse(row, cause);
  }

  @Override
  public void name(Row row, Path temporary, boolean hasExactTime) throws IOException {
    if (!hasExactTime) {
      pass.skip(row.path, Failures.INEXACT_TIME, false);
    }
    Path local = folder.replace(row, pass.isRacy(row), temporary);
    // With no local mode remembered, the next pass finds the one that was kept to be new.
    pass.done(row, row.remote, row.keepsMode() ? null : LocalFile.of(local, NOFOLLOW_LINKS));
    if (row.keepsMode()) {
      pass.askForAnother();
    }
  }
}
