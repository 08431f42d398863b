package org.rootvault.files;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.rootvault.home.Spool;
import org.rootvault.model.CheckReport;
import org.rootvault.model.Entry;
import org.rootvault.model.Estimate;
import org.rootvault.model.Outcome;
import org.rootvault.model.Progress;
import org.rootvault.model.VaultInfo;
import org.rootvault.model.VaultPath;
import org.rootvault.rounds.Blocks;
import org.rootvault.rounds.Layout;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;

/** The vault's files and folders. Thread-safe; each change is one commit. */
public final class FileTree {
  private static final int MOST_READINGS = 3;
  private static final int STREAM_MODE = 0600;

  /** Is shown each entry of a listing. */
  public interface Visitor {
    void visit(Entry entry) throws IOException;
  }

  private interface Source {
    void feed(SourceReader reader) throws IOException;
  }

  private interface Ending<T> {
    T end(Upload upload, Tally skips) throws IOException;
  }

  /** {@code origin} names a source that can be read again; it is empty for a stream. */
  private record Put(byte[] origin, boolean folder, VaultPath path, Source source) {}

  private final Session session;
  private final InstantSource clock;
  private final List<Path> own;

  /** {@code own} are the folders that a put leaves out: the store's and local state's. */
  public FileTree(Session session, InstantSource clock, List<Path> own) throws IOException {
    this.session = session;
    this.clock = clock;
    this.own = own;
    session.home().clearStaging(new ResumePoint(session).files());
  }

  public Outcome put(Path source, VaultPath path, Progress progress) throws IOException {
    if (statOf(source).type() == null) {
      try (InputStream in = Files.newInputStream(source)) {
        return put(in, path, progress);
      }
    }
    for (int readings = 1; ; readings++) {
      try {
        return upload(putOf(source, path), false, progress, Upload::finish);
      } catch (Upload.PieceGoneException e) {
        if (readings == MOST_READINGS) {
          throw e;
        }
      }
    }
  }

  public Outcome put(InputStream in, VaultPath path, Progress progress) throws IOException {
    Source source =
        reader -> reader.readStream(in, Node.emptyFile(path, STREAM_MODE, clock.instant()));
    return upload(new Put(new byte[0], false, path, source), false, progress, Upload::finish);
  }

  public Estimate estimatePut(Path source, VaultPath path, Progress progress) throws IOException {
    return upload(putOf(source, path), true, progress, (upload, skips) -> upload.estimate());
  }

  private static LocalFile statOf(Path source) throws IOException {
    try {
      return LocalFile.of(source);
    } catch (NoSuchFileException e) {
      throw new NoSuchFileException(
          source.toString(),
          null,
          Files.isSymbolicLink(source) ? "is a link to nothing" : "no such file or folder");
    }
  }

  private Put putOf(Path source, VaultPath path) throws IOException {
    boolean folder = statOf(source).type() == Entry.Type.FOLDER;
    return new Put(
        LocalNames.bytesOf(source.toRealPath()),
        folder,
        path,
        reader -> reader.readTree(source, path, own));
  }

  private <T> T upload(Put put, boolean dry, Progress progress, Ending<T> ending)
      throws IOException {
    Id id = session.pieces().idOfPut(session.blocks().deviceId(), put.origin, put.path);
    Session.Step<Layout> check =
        catalog -> {
          Upload.checkTarget(catalog.entries(), put.path, put.folder);
          return session.blocks().layout();
        };
    Layout layout;
    try {
      layout = session.peek(progress, check);
    } catch (FileSystemException perhapsOutdated) {
      layout = session.run(progress, check);
    }
    ResumePoint interrupted = new ResumePoint(session);
    if (!dry && session.peek(progress, catalog -> interrupted.belongsTo(id))) {
      session.run(progress, catalog -> interrupted.finish(id, catalog, progress));
    }
    try (Upload upload =
            new Upload(session, layout, id, put.path, put.folder, clock.instant(), dry, progress);
        Cutter cutter = new Cutter(session, layout, upload, put.origin.length == 0)) {
      Tally skips = new Tally();
      put.source.feed(new SourceReader(cutter, skips, progress));
      cutter.finish();
      return ending.end(upload, skips);
    }
  }

  public Outcome get(VaultPath path, Path target, boolean replace, Progress progress)
      throws IOException {
    try (TreeWriter writer = new TreeWriter(session, path, target, replace);
        Download download = new Download(session, path, 0, Long.MAX_VALUE, progress)) {
      download.into(writer);
      return writer.finish();
    }
  }

  public long read(VaultPath path, long offset, long length, OutputStream out, Progress progress)
      throws IOException {
    StreamWriter writer = new StreamWriter(out);
    try (Download download = new Download(session, path, offset, length, progress)) {
      download.into(writer);
      return writer.written();
    }
  }

  public Estimate estimateGet(VaultPath path, Progress progress) throws IOException {
    try (Download download = new Download(session, path, 0, Long.MAX_VALUE, progress)) {
      return download.estimate();
    }
  }

  public Optional<Entry> find(VaultPath path, Progress progress) throws IOException {
    return session.run(progress, catalog -> Optional.ofNullable(catalog.entries().find(path)));
  }

  /** The visitor runs without the lock, on a copy of the listing. */
  public void list(VaultPath folder, boolean recursive, Visitor visitor, Progress progress)
      throws IOException {
    try (Spool listed =
        session.run(progress, catalog -> copyOf(catalog.entries(), folder, recursive))) {
      for (Spool.Cursor cursor = listed.cursor(); cursor.hasNext(); ) {
        visitor.visit(Node.decode(cursor.next()));
      }
    }
  }

  private Spool copyOf(Entries entries, VaultPath folder, boolean recursive) throws IOException {
    if (!entries.require(folder).isFolder()) {
      throw new NotDirectoryException(folder.toString());
    }
    Spool listed = session.home().newSpool();
    try {
      entries.below(
          folder,
          recursive,
          node ->
              listed.add(node.withContent(node.size(), List.of()).encode(new Encoder()).toBytes()));
      return listed;
    } catch (IOException | RuntimeException e) {
      listed.close();
      throw e;
    }
  }

  public void remove(VaultPath path, boolean recursive, Progress progress) throws IOException {
    if (path.isRoot()) {
      throw new FileSystemException(
          "/", null, "is the vault's top folder; remove what is in it by name");
    }
    edit(
        progress,
        catalog -> {
          if (catalog.entries().require(path).isFolder()
              && !recursive
              && catalog.entries().hasChildren(path)) {
            throw new DirectoryNotEmptyException(path.toString());
          }
          return List.of(new Op.Remove(path));
        });
  }

  public void move(VaultPath from, VaultPath to, Progress progress) throws IOException {
    edit(
        progress,
        catalog -> {
          Node node = catalog.entries().require(from);
          if (catalog.entries().find(to) != null) {
            throw new FileAlreadyExistsException(
                to.toString(),
                null,
                "exists in the vault; remove it first, or choose another name");
          }
          List<Op> ops = new ArrayList<>();
          for (VaultPath parent : Upload.checkTarget(catalog.entries(), to, node.isFolder())) {
            ops.add(new Op.Put(Node.folder(parent, Node.ROOT.mode(), clock.instant())));
          }
          if (to.startsWith(from)) {
            throw new FileSystemException(
                from.toString(), to.toString(), "cannot be moved into itself");
          }
          // Every new path must be within the limit before any device has to apply the move.
          catalog.entries().walk(node, moved -> moved.path().moved(from, to));
          ops.add(new Op.Move(from, to));
          return ops;
        });
  }

  private void edit(Progress progress, Session.Step<List<Op>> planner) throws IOException {
    session.runRound(
        progress,
        catalog -> {
          List<Op> ops = planner.run(catalog);
          try (Publication publication = new Publication(session)) {
            for (Op op : ops) {
              publication.change().add(op);
            }
            publication.publish(catalog, false, progress);
            return true;
          }
        });
  }

  public VaultInfo info(Id vault, int format, Progress progress) throws IOException {
    Blocks blocks = session.blocks();
    return session.run(
        progress,
        catalog ->
            new VaultInfo(
                vault.toString(),
                format,
                catalog.contents(),
                blocks.tree(),
                blocks.privacy(),
                blocks.layout().singleDevice()));
  }

  public CheckReport check(boolean repair, Progress progress) throws IOException {
    return new Inspection(session, progress).run(repair);
  }
}
