package org.rootvault;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE_NEW;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.rootvault.crypto.KeyedHash;
import org.rootvault.model.Entry;
import org.rootvault.model.FileVersion;
import org.rootvault.model.Moment;
import org.rootvault.model.VaultInfo;
import org.rootvault.model.VaultPath;

/**
 * A store that a release wrote: its objects in a zip file, and what it holds in a text file.
 *
 * @param lines the secrets that open it, then its description
 */
record Fixture(Map<String, byte[]> objects, List<String> lines) {
  static final Path FOLDER = Path.of("src/test/fixtures");
  static final String SECRET = "secret ";

  /** {@code name} is like {@code format-1/default}. */
  static Fixture load(String name) throws IOException {
    Map<String, byte[]> objects = new TreeMap<>();
    try (ZipInputStream zip =
        new ZipInputStream(Files.newInputStream(FOLDER.resolve(name + ".zip")))) {
      for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
        objects.put(entry.getName(), zip.readAllBytes());
      }
    }
    return new Fixture(objects, Files.readAllLines(FOLDER.resolve(name + ".txt")));
  }

  /** It never replaces a fixture. */
  void save(String name) throws IOException {
    Files.createDirectories(FOLDER.resolve(name).getParent());
    try (ZipOutputStream zip =
        new ZipOutputStream(Files.newOutputStream(FOLDER.resolve(name + ".zip"), CREATE_NEW))) {
      for (Map.Entry<String, byte[]> object : objects.entrySet()) {
        ZipEntry entry = new ZipEntry(object.getKey());
        entry.setTimeLocal(LocalDateTime.of(2026, 1, 1, 0, 0));
        zip.putNextEntry(entry);
        zip.write(object.getValue());
      }
    }
    Files.write(FOLDER.resolve(name + ".txt"), lines, CREATE_NEW);
  }

  List<String> secrets() {
    return lines.stream()
        .filter(line -> line.startsWith(SECRET))
        .map(line -> line.substring(SECRET.length()))
        .toList();
  }

  List<String> description() {
    return lines.stream().filter(line -> !line.startsWith(SECRET)).toList();
  }

  static String describeSettings(VaultInfo.Tree tree, VaultInfo.Privacy privacy) {
    return String.format(
        "tree B=%s L=%s k=%s Z=%s epsilon=%s strict=%s budget=%s",
        tree.blockSize(),
        tree.depth(),
        tree.subtreeBits(),
        tree.bucketSize(),
        privacy.epsilon(),
        privacy.strict(),
        privacy.ledger().budget());
  }

  /** A line for each version of each path: its fate, entry, times and content. */
  static List<String> describeFiles(Vault vault) throws IOException {
    SortedSet<VaultPath> paths = new TreeSet<>();
    vault.walk(VaultPath.ROOT, entry -> paths.add(entry.path()));
    vault.walkDeleted(VaultPath.ROOT, true, entry -> paths.add(entry.path()));
    List<VaultPath> damaged = vault.check().damagedFiles();
    List<String> lines = new ArrayList<>();
    for (VaultPath path : paths) {
      for (FileVersion version : vault.history(path)) {
        Entry entry = version.entry();
        lines.add(
            String.format(
                "%s %s %s mode=%o size=%s modified=%s stored=%s ended=%s content=%s",
                escaped(path.toBytes()),
                version.fate(),
                entry.type(),
                entry.mode(),
                entry.size(),
                entry.modified(),
                version.stored(),
                version.ended().map(Object::toString).orElse("-"),
                damaged.contains(path) ? "lost" : contentOf(vault, version)));
      }
    }
    return lines;
  }

  private static String contentOf(Vault vault, FileVersion version) throws IOException {
    Entry entry = version.entry();
    return switch (entry.type()) {
      case FOLDER -> "-";
      case LINK -> escaped(entry.linkTarget());
      case FILE -> {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        vault.read(entry.path(), new Moment.Numbered(version.number()), 0, Long.MAX_VALUE, out);
        yield digest(out.toByteArray());
      }
    };
  }

  static String describeBlocks(BlockStore blocks) throws IOException {
    return describeBlocks(blocks.readAll(IntStream.range(0, blocks.size()).toArray()));
  }

  static String describeBlocks(List<byte[]> blocks) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    blocks.forEach(all::writeBytes);
    return "blocks " + blocks.size() + " content=" + digest(all.toByteArray());
  }

  /** SHA-256, in hex. */
  static String digest(byte[] content) {
    return HexFormat.of().formatHex(KeyedHash.unkeyed(content));
  }

  private static String escaped(byte[] name) {
    StringBuilder text = new StringBuilder();
    for (byte b : name) {
      boolean plain = b > ' ' && b < 0x7f && b != '%';
      text.append(plain ? new String(new byte[] {b}, UTF_8) : String.format("%%%02x", b));
    }
    return text.toString();
  }
}
