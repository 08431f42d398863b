package org.rootvault.nio;

import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.attribute.FileAttribute;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.rootvault.Transaction;
import org.rootvault.model.Entry;
import org.rootvault.model.VaultPath;

/** What adds, removes and changes one entry. Each is one commit. */
final class Operations {
  private Operations() {}

  static void createFolder(BytePath path, Birth birth) throws IOException {
    create(path, (edits, at) -> edits.putFolder(at, birth.mode(), birth.time()));
  }

  static void createLink(BytePath link, BytePath target, FileAttribute<?>... attributes)
      throws IOException {
    Birth birth = Birth.of(-1, attributes);
    if (birth.mode() >= 0) {
      throw new UnsupportedOperationException("a link has no permissions of its own");
    }
    byte[] bytes = target.toBytes();
    // Tried here, since a refusal inside a shared transaction would spoil it.
    if (bytes.length == 0 || bytes.length > 8192) {
      throw new FileSystemException(link.toString(), null, "a link's target is 1 to 8192 bytes");
    }
    create(link, (edits, at) -> edits.putLink(at, bytes, birth.time()));
  }

  private interface Creation {
    void add(Transaction edits, VaultPath at) throws IOException;
  }

  private static void create(BytePath path, Creation creation) throws IOException {
    VaultFileSystem system = path.getFileSystem();
    system
        .scope()
        .change(
            step -> {
              Place place = step.locate(path, false);
              if (system.writers().isTaken(place)) {
                throw place.taken();
              }
              system.requireWritable();
              step.commitAt(place, edits -> creation.add(edits, place.path()));
            });
  }

  static void delete(BytePath path) throws IOException {
    path.getFileSystem()
        .requireWritable()
        .scope()
        .change(
            step -> {
              Place seen = step.locate(path, false);
              seen.requireRemovable();
              remove(step, seen, present(seen));
            });
  }

  /**
   * Deletes the source of a move.
   *
   * @throws FileAlreadyExistsException if it is no longer what was copied, and so is kept
   */
  static void deleteCopied(Place copied) throws IOException {
    VaultFileSystem system = copied.named().getFileSystem();
    system
        .scope()
        .change(
            step -> {
              system.writers().flush(step, copied);
              remove(step, copied, checks -> checks.requireUnchanged(copied.require()));
            });
  }

  /** A file that a channel has yet to store for the first time goes without a commit. */
  private static void remove(Step step, Place seen, Step.Edit checks) throws IOException {
    Writers writers = seen.named().getFileSystem().writers();
    try (Writers.Held held = writers.hold(seen.path())) {
      Place place = step.again(seen);
      if (place.entry() != null || !writers.isTaken(place)) {
        requireEmpty(step, place);
        step.commit(checks, edits -> edits.remove(place.path()));
      }
      held.detach(place.path());
    }
  }

  /** Deletes an entry, and leaves alone whatever has taken its place. */
  static void deleteIfUnchanged(VaultFileSystem system, Entry entry) throws IOException {
    VaultPath path = entry.path();
    try {
      system
          .scope()
          .change(
              step -> {
                if (step.find(path) != null) {
                  step.commit(
                      checks -> checks.requireUnchanged(entry), edits -> edits.remove(path));
                }
              });
    } catch (FileAlreadyExistsException replaced) {
      // The entry is gone, as was wanted.
    }
  }

  /** Refuses a folder that has entries, or will have when a channel is closed. */
  static void requireEmpty(Step step, Place place) throws IOException {
    if (place.require().type() == Entry.Type.FOLDER
        && (place.named().getFileSystem().writers().anyBelow(place.path())
            || !step.list(place.path()).isEmpty())) {
      throw new DirectoryNotEmptyException(place.named().toString());
    }
  }

  /** Checks that another thread has not just removed an entry. */
  static Step.Edit present(Place place) {
    return edits -> {
      if (edits.find(place.path()).isEmpty()) {
        throw new NoSuchFileException(place.named().toString());
      }
    };
  }

  /** Locates a path, after storing what channels have written to it. */
  static Place settle(Step step, BytePath path, boolean follow) throws IOException {
    Place place = step.locate(path, follow);
    return path.getFileSystem().writers().flush(step, place) ? step.again(place) : place;
  }

  /** Sets the mode, the time or neither. What is so already costs no round. */
  static void update(BytePath path, boolean follow, @Nullable Integer mode, @Nullable Instant time)
      throws IOException {
    path.getFileSystem()
        .requireWritable()
        .scope()
        .change(
            step -> {
              Place place = settle(step, path, follow);
              Entry entry = place.require();
              if (mode != null && place.isLink()) {
                throw place.refusal("a link has no permissions of its own");
              } else if (place.path().isRoot()) {
                return;
              }
              if (mode != null && mode != entry.mode()) {
                step.commit(present(place), edits -> edits.setMode(place.path(), mode));
              } else if (time != null && !time.equals(entry.modified())) {
                step.commit(present(place), edits -> edits.setModified(place.path(), time));
              }
            });
  }
}
