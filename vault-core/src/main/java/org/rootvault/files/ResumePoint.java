package org.rootvault.files;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.rootvault.home.BlockFile;
import org.rootvault.home.Home;
import org.rootvault.home.LocalDamageException;
import org.rootvault.model.Progress;
import org.rootvault.rounds.Write;
import org.rootvault.transport.Workers;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;

/**
 * A bulk write that was under way, kept with its staged blocks. The same put, run again, first
 * finishes it exactly as it was planned, and then has only the differences to send.
 */
final class ResumePoint {
  private record Saved(
      Id put,
      Id write,
      int[] addresses,
      int dataBlocks,
      int emptied,
      byte[] root,
      List<String> files) {}

  private final Session session;
  private final Home home;

  ResumePoint(Session session) {
    this.session = session;
    this.home = session.home();
  }

  /** {@code staged} is the data's file and the journal's. */
  void save(Id put, Write write, int dataBlocks, List<BlockFile> staged) throws IOException {
    Encoder out = write.id().encode(put.encode(new Encoder()));
    out.ints(write.addresses()).i32(dataBlocks).i32(write.emptied()).bytes(write.root());
    staged.forEach(file -> out.bytes(file.name().getBytes(US_ASCII)));
    home.setResumePoint(out.toBytes());
  }

  private @Nullable Saved load() throws IOException {
    Optional<byte[]> bytes = home.resumePoint();
    if (bytes.isEmpty()) {
      return null;
    }
    Decoder in = new Decoder(bytes.get(), "the resume point");
    return new Saved(
        Id.decode(in),
        Id.decode(in),
        in.ints(),
        in.i32(),
        in.i32(),
        in.bytes(),
        List.of(new String(in.bytes(), US_ASCII), new String(in.bytes(), US_ASCII)));
  }

  /** The staged files that must outlive a process. */
  List<String> files() throws IOException {
    Saved saved = load();
    return saved == null ? List.of() : saved.files;
  }

  void discard() throws IOException {
    List<String> files = files();
    home.clearResumePoint();
    home.deleteStaged(files);
  }

  /** Frees the disk once something else has been committed, after which nothing can resume. */
  void discardIfStale() throws IOException {
    Saved saved = load();
    if (saved != null && !saved.write.equals(session.blocks().resumable())) {
      discard();
    }
  }

  /** Finishes the interrupted write if it belongs to this put, and forgets it either way. */
  boolean finish(Id put, Catalog catalog, Progress progress) throws IOException {
    Saved saved = load();
    boolean resumed =
        saved != null
            && saved.put.equals(put)
            && saved.write.equals(session.blocks().resumable())
            && write(saved, catalog, progress);
    discard();
    return resumed;
  }

  private boolean write(Saved saved, Catalog catalog, Progress progress) throws IOException {
    try (BlockFile data = home.keptBlockFile(saved.files.get(0), session.blockSize());
        BlockFile journal = home.keptBlockFile(saved.files.get(1), session.blockSize())) {
      Write.Source source = Publication.sourceOf(data::read, saved.dataBlocks, journal);
      if (!isWhole(source, saved.addresses.length)) {
        return false;
      }
      session
          .blocks()
          .write(
              new Write(
                  saved.write, saved.addresses, source, saved.emptied, saved.root, new byte[0]),
              catalog::uses,
              progress);
      return true;
    } catch (NoSuchFileException gone) {
      return false;
    }
  }

  /** Staged blocks are not synced, so a power loss may have torn them. */
  private boolean isWhole(Write.Source source, int blocks) throws IOException {
    try {
      session.cores().run(blocks, source::block, Workers.Tick.NONE);
      return true;
    } catch (LocalDamageException torn) {
      return false;
    }
  }
}
