package org.rootvault;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.rootvault.nio.VaultFileSystem;

/**
 * A vault as a {@link FileSystem}, for code that knows only {@link Files}.
 *
 * <pre>{@code
 * try (FileSystem files = VaultFileSystems.of(vault)) {
 *   Files.writeString(files.getPath("/notes.txt"), "durable once this returns");
 *   VaultFileSystems.atomically(files.getPath("/"), top -> {
 *     Files.writeString(top.resolve("a"), "both");
 *     Files.writeString(top.resolve("b"), "or neither");
 *   });
 * }
 * }</pre>
 *
 * <p>{@link FileSystems#newFileSystem(URI, Map)} opens one from a URI such as {@code
 * vault:s3://bucket/prefix}, with a {@code password} in the map.
 *
 * <p>A written file becomes durable and visible when its channel is closed or forced. A channel
 * that only reads keeps the version that it opened. Each change is a commit, and so costs a round,
 * unless it is made {@linkplain #atomically atomically} with others. Each lookup polls the log,
 * unless {@link VaultBuilder#refreshEvery} spares it that.
 */
public final class VaultFileSystems {
  /** The operations of one transaction. */
  @FunctionalInterface
  public interface Work {
    /** Works on {@code path} and on paths that are made from it, on any number of threads. */
    void run(Path path) throws IOException;
  }

  private VaultFileSystems() {}

  /** Returns a new file system on a vault. Close it before the vault, which it leaves open. */
  public static FileSystem of(Vault vault) throws IOException {
    return of(vault, Map.of());
  }

  /**
   * As {@link #of(Vault)}, with settings.
   *
   * @param env {@code readOnly}: true to refuse every change; {@code versions}: false to keep no
   *     version of what is replaced, removed or moved
   */
  public static FileSystem of(Vault vault, Map<String, ?> env) throws IOException {
    return VaultFileSystem.over(vault, vault.opened.wiring().home().folder(), env);
  }

  /**
   * Makes many changes in one commit, which shares its rounds among them, or makes none.
   *
   * <p>The work is given {@code path} in a file system of its own, which sees its changes at once
   * and is closed when the work ends. Other paths are no part of the transaction. A file that is
   * closed there is not durable until this method returns, so <b>copy files in, and never move
   * them</b>: the JDK would delete the source first.
   *
   * <p>Nothing is committed if the work throws, leaves a file open for writing, or conflicts with
   * what others have committed meanwhile.
   *
   * @param path any path of a vault's file system; it need not exist
   * @throws IllegalStateException if the path belongs to a transaction already
   */
  public static void atomically(Path path, Work work) throws IOException {
    VaultFileSystem.atomically(path, work::run);
  }
}
