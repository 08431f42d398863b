import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.rootvault.Vault;
import org.rootvault.model.VaultPath;

/**
 * Puts a file into the vault that the environment names, and times reading it by path access.
 *
 * <p>Arguments: FILE BLOCK-SIZE BLOCKS-PER-READ. Prints one JSON object.
 */
public final class BlockReads {
  private static final VaultPath PATH = VaultPath.of("blocks");

  private BlockReads() {}

  public static void main(String[] args) throws IOException {
    Path file = Path.of(args[0]);
    int blockSize = Integer.parseInt(args[1]);
    int batchBytes = Integer.parseInt(args[2]) * blockSize;
    try (Vault vault =
        Vault.at(System.getenv("ROOTVAULT_STORE"))
            .home(Path.of(System.getenv("ROOTVAULT_HOME")))
            .open(System.getenv("ROOTVAULT_PASSWORD").toCharArray())) {
      if (vault.info().tree().blockSize() != blockSize) {
        throw new IllegalStateException("the vault's blocks are not of " + blockSize + " bytes");
      }
      vault.put(file, PATH);
      measure(vault, Files.readAllBytes(file), blockSize, batchBytes);
    }
  }

  private static void measure(Vault vault, byte[] content, int blockSize, int batchBytes)
      throws IOException {
    List<Integer> offsets = new ArrayList<>();
    for (int offset = 0; offset < content.length; offset += batchBytes) {
      offsets.add(offset);
    }
    Collections.shuffle(offsets, new Random(1));

    ByteArrayOutputStream out = new ByteArrayOutputStream(batchBytes);
    long nanos = 0;
    long moved = 0;
    long accesses = 0;
    for (int offset : offsets) {
      int length = Math.min(batchBytes, content.length - offset);
      long accessesBefore = vault.info().privacy().accesses();
      long movedBefore = vault.traffic().total().bytes();
      out.reset();
      long start = System.nanoTime();
      vault.read(PATH, offset, length, out);
      nanos += System.nanoTime() - start;
      moved += vault.traffic().total().bytes() - movedBefore;

      long made = vault.info().privacy().accesses() - accessesBefore;
      if (made < length / blockSize) {
        throw new IllegalStateException(
            length / blockSize + " blocks were read with only " + made + " path accesses");
      }
      if (!Arrays.equals(out.toByteArray(), 0, out.size(), content, offset, offset + length)) {
        throw new IllegalStateException("wrong bytes in the range at " + offset);
      }
      accesses += made;
    }
    System.out.printf(
        Locale.ROOT,
        "{\"blocks\":%d,\"seconds\":%f,\"accesses\":%d,\"moved\":%d,\"stash_cap\":%d}%n",
        content.length / blockSize,
        nanos / 1e9,
        accesses,
        moved,
        vault.info().tree().stashCap());
  }
}
