package org.rootvault.ignore;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The patterns in force in one folder. Immutable.
 *
 * <p>Names and patterns are compared as characters in Unicode form NFC. Bytes that are not UTF-8
 * are read as Windows-1252, in both, which is how an editor that wrote them meant them.
 */
public final class Ignores {
  /** The file whose patterns hold in its folder and below. */
  public static final String FILE = ".vaultignore";

  public static final int MAX_FILE_BYTES = 1 << 20;

  private static final Charset LEGACY = Charset.forName("windows-1252");

  /** Rules, and how many names lie above the folder that they belong to. */
  private record Layer(int depth, List<Rule> rules) {}

  /** In the order of their precedence: the caller's patterns, then files from the deepest up. */
  private final List<Layer> layers;

  private final List<int[]> folder;

  private Ignores(List<Layer> layers, List<int[]> folder) {
    this.layers = layers;
    this.folder = folder;
  }

  /**
   * Whether a name is that file's, or a conflict copy's of it, whose lines nobody has taken back.
   */
  public static boolean isFile(String name) {
    return name.equals(FILE) || name.startsWith(FILE + " (conflict ");
  }

  /** For a top folder, before its own file is read. */
  public static Ignores of(List<String> patterns) {
    List<Rule> rules = new ArrayList<>();
    for (String pattern : patterns) {
      // A shell completes a name like this, and only in a file is # a comment.
      String line = pattern.replaceFirst("^(!?)\\./", "$1/").replaceFirst("^#", "\\\\#");
      try {
        Rule.parse(line).ifPresent(rules::add);
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException("the pattern '" + pattern + "' " + e.getMessage(), e);
      }
    }
    return new Ignores(List.of(new Layer(0, rules)), List.of());
  }

  /** For a folder in this one, before its own file is read. */
  public Ignores below(byte[] name) {
    return new Ignores(layers, pathOf(name));
  }

  /**
   * Adds this folder's own file.
   *
   * @throws IllegalArgumentException with a phrase that says what is wrong with the file
   */
  public Ignores with(byte[] file) {
    if (file.length > MAX_FILE_BYTES) {
      throw new IllegalArgumentException("is larger than 1 MiB");
    }
    List<Rule> rules = new ArrayList<>();
    List<String> lines = textOf(file).lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      try {
        Rule.parse(lines.get(i).replaceAll("^\\ufeff+|\\x1a$", "")).ifPresent(rules::add);
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException("line " + (i + 1) + " " + e.getMessage(), e);
      }
    }
    List<Layer> more = new ArrayList<>(layers);
    more.add(1, new Layer(folder.size(), rules));
    return new Ignores(more, folder);
  }

  private static String textOf(byte[] file) {
    int[] zeros = new int[2];
    for (int i = 0; i < file.length; i++) {
      zeros[i % 2] += file[i] == 0 ? 1 : 0;
    }
    String start = HexFormat.of().formatHex(file, 0, Math.min(2, file.length));
    String text;
    if (start.equals("fffe") || (!start.equals("feff") && zeros[1] > zeros[0])) {
      text = new String(file, StandardCharsets.UTF_16LE);
    } else if (start.equals("feff") || zeros[0] > 0) {
      text = new String(file, StandardCharsets.UTF_16BE);
    } else {
      // Line by line, since two editors may have written it.
      text =
          new String(file, StandardCharsets.ISO_8859_1)
              .lines()
              .map(line -> decode(line.getBytes(StandardCharsets.ISO_8859_1)))
              .collect(Collectors.joining("\n"));
    }
    if (text.indexOf(0) >= 0 || (zeros[0] + zeros[1] > 0 && file.length % 2 != 0)) {
      throw new IllegalArgumentException("is not text; save it as UTF-8");
    }
    return text;
  }

  private static String decode(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    return Arrays.equals(text.getBytes(UTF_8), bytes) ? text : new String(bytes, LEGACY);
  }

  private List<int[]> pathOf(byte[] name) {
    List<int[]> path = new ArrayList<>(folder);
    path.add(Normalizer.normalize(decode(name), Normalizer.Form.NFC).codePoints().toArray());
    return path;
  }

  /** Whether an entry of this folder is left out, with all that is below it. */
  public boolean excludes(byte[] name, boolean isFolder) {
    if (layers.size() == 1 && layers.get(0).rules.isEmpty()) {
      return false;
    }
    List<int[]> path = pathOf(name);
    for (Layer layer : layers) {
      List<int[]> relative = path.subList(layer.depth, path.size());
      for (int i = layer.rules.size() - 1; i >= 0; i--) {
        if (layer.rules.get(i).matches(relative, isFolder)) {
          return !layer.rules.get(i).isNegated();
        }
      }
    }
    return false;
  }
}
