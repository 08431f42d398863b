package org.rootvault;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Does the same random things to a vault and to a local folder, and compares all that results. */
@EnabledOnOs(OS.LINUX)
class FileSystemModelTest extends FileSystemFixture {
  private static final int STEPS = Integer.getInteger("steps", 700);
  private static final List<String> NAMES = List.of("a", "b", "c", ".d");
  private static final FileTime OLD = FileTime.from(Instant.parse("2001-02-03T04:05:06.789Z"));

  /** Draws all its choices from the generator, so that two equal ones make it do the same. */
  private interface Operation {
    Object run(Path base, Random random) throws IOException;
  }

  private static final List<Operation> OPERATIONS =
      List.of(
          (base, random) -> Files.createDirectory(path(base, random)) != null,
          (base, random) -> Files.createDirectories(plainPath(base, random)) != null,
          (base, random) -> Files.createFile(plainPath(base, random)) != null,
          (base, random) -> Files.write(path(base, random), bytes(random)) != null,
          (base, random) -> Arrays.toString(Files.readAllBytes(path(base, random))),
          (base, random) -> Files.deleteIfExists(plainPath(base, random)),
          (base, random) -> Files.deleteIfExists(plainPath(base, random)),
          (base, random) ->
              Files.readSymbolicLink(path(base, random)).toString().replace(base.toString(), ""),
          (base, random) -> Files.isSameFile(path(base, random), path(base, random)),
          (base, random) -> Files.exists(path(base, random), links(random)),
          (base, random) -> base.relativize(path(base, random).toRealPath()).toString(),
          (base, random) -> Files.setLastModifiedTime(path(base, random), OLD) != null,
          (base, random) -> describe(path(base, random), links(random)),
          FileSystemModelTest::link,
          FileSystemModelTest::list,
          FileSystemModelTest::chmod,
          FileSystemModelTest::copy,
          FileSystemModelTest::move,
          FileSystemModelTest::useChannel,
          FileSystemModelTest::useChannel);

  @TempDir Path local;
  private final Set<String> outcomes = new TreeSet<>();

  @ParameterizedTest
  @CsvSource({"1, false", "2, true", "3, true"})
  void behavesAsTheDefaultFileSystem(long seed, boolean inTransactions) throws IOException {
    Path reals = local.toRealPath();
    Path bases = top.resolve("bases");
    Random seeds = new Random(seed);
    for (int done = 0; done < STEPS; done += 50) {
      // A tree soon has every name taken, so each is used only for a while.
      Path real = Files.createDirectories(reals.resolve("tree-" + done / 200));
      Path base = Files.createDirectories(bases.resolve("tree-" + done / 200));
      if (inTransactions) {
        VaultFileSystems.atomically(base, inside -> compare(real, inside, seeds, 50));
      } else {
        compare(real, base, seeds, 50);
      }
      assertThat(tree(base)).isEqualTo(tree(real));
    }
    try (Vault other = rig.open("other");
        FileSystem fresh = VaultFileSystems.of(other)) {
      assertThat(tree(fresh.getPath("/bases"))).isEqualTo(tree(reals));
    }
    assertThat(outcomes)
        .contains("NoSuchFileException", "FileAlreadyExistsException", "FileSystemException")
        .contains("DirectoryNotEmptyException", "NotDirectoryException", "NotLinkException");
  }

  private void compare(Path real, Path base, Random seeds, int steps) throws IOException {
    for (int step = 0; step < steps; step++) {
      int index = seeds.nextInt(OPERATIONS.size());
      long seed = seeds.nextLong();
      Object expected = outcome(OPERATIONS.get(index), real, seed);
      Object actual = outcome(OPERATIONS.get(index), base, seed);
      outcomes.add(actual.toString());
      // Newer JDKs call a path through a file missing, where older ones name no class for it.
      boolean vague =
          Runtime.version().feature() > 17
              && expected.equals("NoSuchFileException")
              && actual.equals("FileSystemException");
      if (!vague && !actual.equals(expected)) {
        Random again = new Random(seed);
        assertThat(actual)
            .as("operation %d on about %s in %s", index, path(base, again), tree(real))
            .isEqualTo(expected);
      }
    }
  }

  private static Object outcome(Operation operation, Path base, long seed) {
    try {
      return operation.run(base, new Random(seed));
    } catch (IOException | RuntimeException e) {
      // The JDK reports a link under NOFOLLOW_LINKS, and a read of a folder, with no subclass.
      return e.getClass() == IOException.class
          ? "FileSystemException"
          : e.getClass().getSimpleName();
    }
  }

  private static String name(Random random) {
    return NAMES.get(random.nextInt(NAMES.size()));
  }

  private static Path plainPath(Path base, Random random) {
    Path path = base.resolve(name(random));
    while (random.nextInt(5) < 2) {
      path = path.resolve(name(random));
    }
    return path;
  }

  /** No path leaves the base, since every link leads to something below it. */
  private static Path path(Path base, Random random) {
    Path path = plainPath(base, random);
    return switch (random.nextInt(12)) {
      case 0 -> path.resolve("../" + name(random));
      case 1 -> path.resolve("./" + name(random));
      default -> path;
    };
  }

  private static byte[] bytes(Random random) {
    byte[] bytes = new byte[random.nextInt(3) == 0 ? random.nextInt(1500) : random.nextInt(20)];
    random.nextBytes(bytes);
    return bytes;
  }

  private static LinkOption[] links(Random random) {
    return random.nextBoolean() ? new LinkOption[0] : new LinkOption[] {NOFOLLOW_LINKS};
  }

  private static <T> List<T> some(Random random, List<T> choices) {
    return choices.stream().filter(choice -> random.nextInt(5) < 2).toList();
  }

  private static Object link(Path base, Random random) throws IOException {
    Path link = path(base, random);
    Path target = plainPath(base, random);
    return Files.createSymbolicLink(link, random.nextBoolean() ? target : base.relativize(target))
        != null;
  }

  private static Object list(Path base, Random random) throws IOException {
    Set<String> names = new TreeSet<>();
    try (DirectoryStream<Path> entries =
        Files.newDirectoryStream(path(base, random), "{a,?d,c*}")) {
      entries.forEach(entry -> names.add(entry.toString().replace(base.toString(), "")));
    }
    return names;
  }

  /** The owner keeps every right, so that root and other users get the same. */
  private static Object chmod(Path base, Random random) throws IOException {
    Path path = path(base, random);
    String others = random.nextBoolean() ? "r-x---" : "r--r--";
    return Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwx" + others))
        != null;
  }

  private static Object copy(Path base, Random random) throws IOException {
    Path from = plainPath(base, random);
    Path to = plainPath(base, random);
    List<CopyOption> options =
        some(random, List.of(REPLACE_EXISTING, COPY_ATTRIBUTES, NOFOLLOW_LINKS));
    return isHarmedByReplacing(from, to)
        || Files.copy(from, to, options.toArray(CopyOption[]::new)) != null;
  }

  private static Object move(Path base, Random random) throws IOException {
    Path from = plainPath(base, random);
    Path to = plainPath(base, random);
    List<CopyOption> options = some(random, List.of(REPLACE_EXISTING, ATOMIC_MOVE));
    if (isHarmedByReplacing(from, to)) {
      return "skipped";
    }
    try {
      return Files.move(from, to, options.toArray(CopyOption[]::new)) != null;
    } catch (FileSystemException e) {
      if (options.contains(ATOMIC_MOVE)) {
        return "refused, for which the JDK names no class";
      }
      throw e;
    }
  }

  /** The JDK deletes the target first, and then fails if that was needed; a vault is atomic. */
  private static boolean isHarmedByReplacing(Path from, Path to) throws IOException {
    if (!Files.exists(from, NOFOLLOW_LINKS) || !Files.exists(to, NOFOLLOW_LINKS)) {
      return false;
    }
    Path source = from.getParent().toRealPath().resolve(from.getFileName());
    Path target = to.getParent().toRealPath().resolve(to.getFileName());
    boolean viaLinks = !source.equals(from) || !target.equals(to) || Files.isSymbolicLink(from);
    return (viaLinks && Files.isSymbolicLink(to))
        || (target.startsWith(source) && !target.equals(source));
  }

  private static Object useChannel(Path base, Random random) throws IOException {
    Path path = plainPath(base, random);
    Set<OpenOption> options =
        new HashSet<>(some(random, List.of(READ, WRITE, WRITE, CREATE, CREATE)));
    List<OpenOption> rare = List.of(APPEND, CREATE_NEW, TRUNCATE_EXISTING, NOFOLLOW_LINKS, SYNC);
    rare.stream().filter(option -> random.nextInt(6) == 0).forEach(options::add);
    if (!options.contains(WRITE) && !options.contains(APPEND)) {
      // It should be ignored here, but makes the JDK forget NOFOLLOW_LINKS.
      options.remove(CREATE_NEW);
    }
    List<Object> seen = new ArrayList<>();
    try (FileChannel channel = FileChannel.open(path, options)) {
      for (int i = Files.isDirectory(path) ? 0 : 8; i > 0; i--) {
        seen.add(outcome((unused, own) -> use(channel, options, own), base, random.nextLong()));
        seen.add(channel.position() + " of " + channel.size());
      }
    }
    return seen;
  }

  private static Object use(FileChannel channel, Set<OpenOption> options, Random random)
      throws IOException {
    ByteBuffer one = ByteBuffer.wrap(bytes(random));
    ByteBuffer[] two = {one, ByteBuffer.wrap(bytes(random))};
    long at = random.nextInt((int) channel.size() + 300) - 5L;
    long result =
        switch (random.nextInt(8)) {
          case 0 -> channel.read(one);
          case 1 -> channel.read(two);
          case 2 -> channel.read(one, at);
          case 3 -> channel.write(one);
          case 4 -> channel.write(two);
          // What a write at a position does under APPEND is not specified.
          case 5 -> options.contains(APPEND) ? 0 : channel.write(one, at);
          case 6 -> channel.position(at).position();
          default -> channel.truncate(at).size();
        };
    return List.of(
        result, one.position(), Arrays.hashCode(one.array()), Arrays.hashCode(two[1].array()));
  }

  /** The others' permissions are left out where the umask might have cut them. */
  private static String describe(Path path, LinkOption... options) throws IOException {
    PosixFileAttributes found = Files.readAttributes(path, PosixFileAttributes.class, options);
    if (!found.isRegularFile()) {
      return found.isDirectory() ? "folder" : "link";
    }
    return found.size()
        + PosixFilePermissions.toString(found.permissions()).substring(0, 3)
        + (found.lastModifiedTime().equals(OLD) ? " old" : " new");
  }

  private static Map<String, String> tree(Path base) throws IOException {
    Map<String, String> found = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(base)) {
      for (Path path : paths.toList()) {
        String about = describe(path, NOFOLLOW_LINKS);
        if (Files.isSymbolicLink(path)) {
          about += Files.readSymbolicLink(path).toString().replace(base.toString(), "");
        } else if (Files.isRegularFile(path)) {
          about += Arrays.hashCode(Files.readAllBytes(path));
        }
        found.put(base.relativize(path).toString(), about);
      }
    }
    return found;
  }

  private static String spell(Random random, String... parts) {
    return random
        .ints(random.nextInt(7), 0, parts.length)
        .mapToObj(i -> parts[i])
        .collect(Collectors.joining());
  }

  @Test
  void pathsAreReckonedAsTheJdkDoes() {
    List<BiFunction<Path, Path, Object>> sums =
        List.of(
            (a, b) -> Arrays.asList(a, a.getParent(), a.getFileName(), a.getRoot(), a.normalize()),
            (a, b) -> List.of(a.startsWith(b), a.endsWith(b), a.equals(b), a.getNameCount()),
            (a, b) -> List.of(a.resolve(b), a.resolveSibling(b), Integer.signum(a.compareTo(b))),
            (a, b) -> a.subpath(b.getNameCount() - 1, 2),
            (a, b) -> a.getName(b.getNameCount()),
            Path::relativize);
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      String a = spell(random, "/", "/", "a", "b/", ".", "../");
      String b = spell(random, "/", "/", "a", "b/", ".", "../");
      for (var sum : sums) {
        assertThat(attempt(() -> sum.apply(files.getPath(a), files.getPath(b))))
            .as("sum %d of '%s' and '%s'", sums.indexOf(sum), a, b)
            .isEqualTo(attempt(() -> sum.apply(Path.of(a), Path.of(b))));
      }
    }
  }

  @Test
  void globsMatchAsTheJdksDo() {
    Random random = new Random(1);
    int matches = 0;
    for (int i = 0; i < 4000; i++) {
      String glob =
          "glob:"
              + spell(
                  random, "a", "b", "/", "*", "*", "?", ".", "{", "}", ",", "\\", "{a,b*}", "[a-c]",
                  "[!a]", "[-.]", "[*?\\]", "[c-a]", "[a/]", "(", "$");
      for (int j = 0; j < 5; j++) {
        String name = spell(random, "a", "a", "b", "/", ".", "-", "\\", "(");
        String expected =
            attempt(() -> FileSystems.getDefault().getPathMatcher(glob).matches(Path.of(name)));
        assertThat(attempt(() -> files.getPathMatcher(glob).matches(files.getPath(name))))
            .as("%s on '%s'", glob, name)
            .isEqualTo(expected);
        matches += expected.equals("true") ? 1 : 0;
      }
    }
    assertThat(matches).isGreaterThan(200);
  }

  private static String attempt(Supplier<Object> work) {
    try {
      return work.get().toString();
    } catch (IllegalArgumentException e) {
      return e.getClass().getSimpleName();
    }
  }
}
