package org.rootvault;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.rootvault.crypto.Passwords;
import org.rootvault.crypto.RecoveryKey;
import org.rootvault.crypto.Stretching;
import org.rootvault.error.BusyException;
import org.rootvault.error.IntegrityException;
import org.rootvault.files.FileTree;
import org.rootvault.files.Session;
import org.rootvault.home.LocalDamageException;
import org.rootvault.keyring.Config;
import org.rootvault.keyring.Keyring;
import org.rootvault.keyring.Unlocked;
import org.rootvault.model.CheckReport;
import org.rootvault.model.Entry;
import org.rootvault.model.Estimate;
import org.rootvault.model.KeyInfo;
import org.rootvault.model.Outcome;
import org.rootvault.model.Progress;
import org.rootvault.model.Traffic;
import org.rootvault.model.VaultInfo;
import org.rootvault.model.VaultPath;
import org.rootvault.rounds.Blocks;
import org.rootvault.rounds.Wiring;
import org.rootvault.store.ObjectStore;
import org.rootvault.transport.CountingStore;

/**
 * A private file vault. Whoever keeps the store learns how much is moved, but not what.
 *
 * <pre>{@code
 * try (Vault vault = Vault.at("s3://bucket/prefix").open(password)) {
 *   vault.put(Path.of("photos"), VaultPath.of("backup/photos"));
 *   vault.get(VaultPath.of("backup/photos/cat.jpg"), Path.of("cat.jpg"));
 * }
 * }</pre>
 *
 * <p>A change is atomic, and durable when its method returns. One that throws has happened wholly
 * or not at all. Every method sees all that any device finished before it was called. A vault may
 * be used by many threads; they take turns, as devices do.
 *
 * <p>Any method that takes a path throws {@link NoSuchFileException} if it needs an entry that is
 * not there. Any method may throw {@link IntegrityException}, {@link BusyException} or {@link
 * StoreException}, and throws {@link InterruptedIOException} if its thread is interrupted.
 */
public final class Vault implements Closeable {
  /** What a builder has opened. */
  record Parts(
      Environment environment,
      Wiring wiring,
      Unlocked unlocked,
      CountingStore counted,
      List<Path> ownFolders,
      Closeable resources) {}

  /** Is shown the entries of a walk. */
  @FunctionalInterface
  public interface Visitor {
    /** Takes one entry. It may call the vault. */
    void visit(Entry entry) throws IOException;
  }

  private interface Call<T> {
    T call() throws IOException;
  }

  private final Parts parts;
  private final Session session;
  private final FileTree files;
  private final Keyring keyring;
  private final Progress progress;

  Vault(Parts parts) throws IOException {
    Blocks blocks = new Blocks(parts.wiring);
    this.parts = parts;
    this.session = new Session(blocks, parts.wiring, parts.unlocked.master());
    this.files = new FileTree(session, parts.environment.clock(), parts.ownFolders);
    this.keyring = new Keyring(parts.wiring, blocks, parts.unlocked);
    this.progress = Progress.NONE;
  }

  private Vault(Vault vault, Progress progress) {
    this.parts = vault.parts;
    this.session = vault.session;
    this.files = vault.files;
    this.keyring = vault.keyring;
    this.progress = progress;
  }

  /** Starts to open or create the vault in a folder, or at a URL whose backend is installed. */
  public static VaultBuilder at(String location) {
    return new VaultBuilder(location);
  }

  /** Starts to open or create the vault in a store, which the vault will not close. */
  public static VaultBuilder at(ObjectStore store) {
    return new VaultBuilder(store);
  }

  /**
   * Returns a view of this vault whose operations report to a listener. Closing one closes both.
   */
  public Vault reportingTo(Progress listener) {
    return new Vault(this, listener);
  }

  /**
   * Stores a local file or folder as {@code path}, making the folders above it. A file or link that
   * is there is replaced; a folder is merged into, and keeps the entries that the source lacks.
   *
   * <p>{@code source} itself is followed if it is a link; links below it are stored as links. What
   * cannot be read below it, or is a folder where the vault has none or the reverse, is skipped and
   * named in the outcome.
   */
  public Outcome put(Path source, VaultPath path) throws IOException {
    return guarded(() -> files.put(source, path, progress));
  }

  /** Stores a stream, of any length, as a file with mode 0600. The stream is not closed. */
  public Outcome put(InputStream content, VaultPath path) throws IOException {
    return guarded(() -> files.put(content, path, progress));
  }

  /**
   * Copies a file or folder out as {@code target}, making the folders above it. No partial file
   * ever has its final name. In a folder, a file that is damaged or cannot be written is skipped
   * and named in the outcome.
   *
   * @param options {@link StandardCopyOption#REPLACE_EXISTING}, or none
   * @throws FileAlreadyExistsException without that option, if any local file would be replaced;
   *     nothing has been written then
   */
  public Outcome get(VaultPath path, Path target, CopyOption... options) throws IOException {
    for (CopyOption option : options) {
      if (option != StandardCopyOption.REPLACE_EXISTING) {
        throw new IllegalArgumentException(option + " is not an option of get");
      }
    }
    return guarded(() -> files.get(path, target, options.length > 0, progress));
  }

  /** Writes a whole file to a stream, which is not closed, and returns its length. */
  public long read(VaultPath path, OutputStream out) throws IOException {
    return read(path, 0, Long.MAX_VALUE, out);
  }

  /**
   * Writes up to {@code length} bytes from {@code offset}, fetching only their blocks; returns how
   * many.
   */
  public long read(VaultPath path, long offset, long length, OutputStream out) throws IOException {
    if (offset < 0 || length < 0) {
      throw new IllegalArgumentException(
          "offset " + offset + " and length " + length + " must not be negative");
    }
    return guarded(() -> files.read(path, offset, length, out, progress));
  }

  /** Reads the source, and says what putting it would cost. */
  public Estimate estimatePut(Path source, VaultPath path) throws IOException {
    return guarded(() -> files.estimatePut(source, path, progress));
  }

  /** Says what getting a file or folder would cost. */
  public Estimate estimateGet(VaultPath path) throws IOException {
    return guarded(() -> files.estimateGet(path, progress));
  }

  /** Looks up one entry. Links are not followed. */
  public Optional<Entry> find(VaultPath path) throws IOException {
    return guarded(() -> files.find(path, progress));
  }

  /**
   * Lists a folder by name.
   *
   * @throws NotDirectoryException if the path is a file or a link
   */
  public List<Entry> list(VaultPath folder) throws IOException {
    List<Entry> entries = new ArrayList<>();
    run(() -> files.list(folder, false, entries::add, progress));
    return entries;
  }

  /** Visits everything below a folder as of one commit, by name, each folder before its entries. */
  public void walk(VaultPath folder, Visitor visitor) throws IOException {
    run(() -> files.list(folder, true, visitor::visit, progress));
  }

  /**
   * Removes a file, a link or an empty folder.
   *
   * @throws DirectoryNotEmptyException if it is a folder with entries
   */
  public void remove(VaultPath path) throws IOException {
    run(() -> files.remove(path, false, progress));
  }

  /** Removes an entry and everything below it. */
  public void removeRecursively(VaultPath path) throws IOException {
    run(() -> files.remove(path, true, progress));
  }

  /**
   * Renames an entry, making the folders above {@code to}. No content moves.
   *
   * @throws FileAlreadyExistsException if {@code to} exists
   */
  public void move(VaultPath from, VaultPath to) throws IOException {
    run(() -> files.move(from, to, progress));
  }

  /** Returns the sizes and the geometry. */
  public VaultInfo info() throws IOException {
    return guarded(() -> files.info(parts.unlocked.master().vault(), Config.FORMAT, progress));
  }

  /** Verifies every object and every file by reading the whole store. */
  public CheckReport check() throws IOException {
    return check(false);
  }

  /**
   * Checks, and then makes the vault do without what is damaged: lost copies are written again,
   * lost pieces are marked so that a put stores them anew, and the vault takes writes again. An
   * object that turns up later is of no use any more.
   */
  public CheckReport repair() throws IOException {
    return check(true);
  }

  private CheckReport check(boolean repair) throws IOException {
    CheckReport report = guarded(() -> files.check(repair, progress));
    return guarded(() -> session.runOnLog(() -> keyring.check(report, repair)));
  }

  /** Lists the passwords and recovery keys, oldest first. */
  public List<KeyInfo> keys() throws IOException {
    return guarded(() -> session.runOnLog(keyring::list));
  }

  /** Adds a password. */
  public KeyInfo addPassword(char[] password) throws IOException {
    return addKey(Passwords.encode(password), false, parts.environment.stretching());
  }

  /** Adds a recovery key, and returns it for printing. It is accepted wherever a password is. */
  public String addRecoveryKey() throws IOException {
    byte[] secret = RecoveryKey.generate(parts.environment.random());
    addKey(secret, true, Stretching.LEAST);
    return RecoveryKey.print(secret);
  }

  private KeyInfo addKey(byte[] secret, boolean recovery, Stretching cost) throws IOException {
    return guarded(
        () ->
            session.runOnLog(
                () -> keyring.add(secret, recovery, cost, parts.environment.clock().instant())));
  }

  /**
   * Adds a password, then removes the one that opened the vault. A recovery key that did is kept.
   */
  public KeyInfo changePassword(char[] password) throws IOException {
    List<KeyInfo> old = keys().stream().filter(key -> key.current() && !key.recovery()).toList();
    KeyInfo added = addPassword(password);
    keyring.setCurrent(added);
    for (KeyInfo key : old) {
      removeKey(key.id());
    }
    return new KeyInfo(added.id(), false, added.created(), true);
  }

  /**
   * Removes a password or recovery key, unless it is the last. The master key stays the same, so
   * this does not shut out somebody who has used that key, or has a copy of the store.
   */
  public void removeKey(String id) throws IOException {
    guarded(
        () ->
            session.runOnLog(
                () -> {
                  keyring.remove(id, progress);
                  return true;
                }));
  }

  /** Describes the store's settings that would bill every rewritten bucket, such as versioning. */
  public List<String> storeWarnings() {
    return parts.counted.warnings();
  }

  /** Counts the requests made since the vault was opened. */
  public Traffic traffic() {
    return parts.counted.traffic();
  }

  /** Waits for the step under way on any other thread, and releases local state and the store. */
  @Override
  public void close() throws IOException {
    session.close();
    synchronized (parts) {
      parts.resources.close();
    }
  }

  private void run(Session.Action action) throws IOException {
    guarded(
        () -> {
          action.run();
          return true;
        });
  }

  /** Whatever an interrupt happened to break, the caller hears of the interrupt. */
  private static <T> T guarded(Call<T> call) throws IOException {
    try {
      try {
        return call.call();
      } catch (UncheckedIOException e) {
        throw e.getCause();
      } catch (LocalDamageException e) {
        throw new IOException(e.getMessage() + "; try again", e);
      }
    } catch (IOException e) {
      if (Thread.currentThread().isInterrupted() && !(e instanceof InterruptedIOException)) {
        throw (IOException) new InterruptedIOException("interrupted").initCause(e);
      }
      throw e;
    }
  }
}
