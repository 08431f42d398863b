import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;
import org.rootvault.Vault;
import org.rootvault.model.VaultPath;

/**
 * Makes seeded operations on the vault that the environment names, and on a folder that mirrors it.
 *
 * <p>Arguments: MIRROR OPERATIONS LIVE-BYTES. Prints one JSON object.
 */
public final class MixedOperations {
  private static final int KIB = 1 << 10;

  private final Random random = new Random(1);
  private final Vault vault;
  private final Path mirror;
  private final List<Path> oldFiles = new ArrayList<>();
  private final List<Path> newFiles = new ArrayList<>();
  private long liveBytes;
  private int puts;
  private int overwrites;
  private int gets;
  private int removes;

  private MixedOperations(Vault vault, Path mirror) throws IOException {
    this.vault = vault;
    this.mirror = mirror;
    try (Stream<Path> all = Files.walk(mirror)) {
      all.filter(Files::isRegularFile).sorted().forEach(oldFiles::add);
    }
    for (Path file : oldFiles) {
      liveBytes += Files.size(file);
    }
  }

  public static void main(String[] args) throws IOException {
    try (Vault vault =
        Vault.at(System.getenv("ROOTVAULT_STORE"))
            .home(Path.of(System.getenv("ROOTVAULT_HOME")))
            .open(System.getenv("ROOTVAULT_PASSWORD").toCharArray())) {
      new MixedOperations(vault, Path.of(args[0]))
          .run(Integer.parseInt(args[1]), Long.parseLong(args[2]));
    }
  }

  private void run(int operations, long wantedBytes) throws IOException {
    Path folder = Files.createDirectory(mirror.resolve("mixed"));
    for (int i = 0; i < operations; i++) {
      // Of eight operations, four put or remove: three of them in the direction of the wanted size.
      int choice = random.nextInt(8);
      if (newFiles.isEmpty() || choice < (liveBytes < wantedBytes ? 3 : 1)) {
        put(folder.resolve(i + ".bin"));
      } else {
        List<Path> files = random.nextInt(10) == 0 && !oldFiles.isEmpty() ? oldFiles : newFiles;
        int index = random.nextInt(files.size());
        if (choice < 4) {
          remove(files.remove(index));
        } else if (choice < 6) {
          overwrite(files.get(index));
        } else {
          get(files.get(index));
        }
      }
    }
    long counted = vault.info().contents().bytes();
    if (counted != liveBytes) {
      throw new IllegalStateException("the vault holds " + counted + " bytes, not " + liveBytes);
    }
    System.out.printf(
        Locale.ROOT,
        "{\"puts\":%d,\"overwrites\":%d,\"gets\":%d,\"removes\":%d}%n",
        puts,
        overwrites,
        gets,
        removes);
  }

  private void put(Path file) throws IOException {
    int least = random.nextInt(4) == 0 ? 64 * KIB : KIB;
    int size = (int) (least * Math.pow(64, random.nextDouble()));
    write(file, size);
    newFiles.add(file);
    liveBytes += size;
    puts++;
  }

  private void overwrite(Path file) throws IOException {
    int size = Math.toIntExact(Files.size(file));
    // It may be a hard link to data that later runs need.
    Files.delete(file);
    write(file, size);
    overwrites++;
  }

  private void get(Path file) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    vault.read(pathOf(file), out);
    if (!Arrays.equals(out.toByteArray(), Files.readAllBytes(file))) {
      throw new IllegalStateException("wrong bytes in " + pathOf(file));
    }
    gets++;
  }

  private void remove(Path file) throws IOException {
    vault.remove(pathOf(file));
    liveBytes -= Files.size(file);
    Files.delete(file);
    removes++;
  }

  private void write(Path file, int size) throws IOException {
    byte[] content = new byte[size];
    random.nextBytes(content);
    vault.put(Files.write(file, content), pathOf(file));
  }

  private VaultPath pathOf(Path file) {
    return VaultPath.of(mirror.relativize(file).toString());
  }
}
