package org.rootvault.cli.report;

import java.util.Locale;
import org.rootvault.cli.output.Json;
import org.rootvault.cli.text.Words;
import org.rootvault.model.Entry;

/** A file, folder or link, as every listing gives it. */
public final class EntryReport {
  private EntryReport() {}

  /** As {@code ls -l} writes it. */
  public static String modeOf(Entry entry) {
    StringBuilder mode =
        new StringBuilder(
            switch (entry.type()) {
              case FILE -> "-";
              case FOLDER -> "d";
              case LINK -> "l";
            });
    for (int who = 0; who < 3; who++) {
      int bits = entry.mode() >> (6 - 3 * who);
      boolean special = (entry.mode() & (04000 >> who)) != 0;
      String execute = !special ? "-x" : who == 2 ? "Tt" : "Ss";
      mode.append((bits & 4) == 0 ? '-' : 'r').append((bits & 2) == 0 ? '-' : 'w');
      mode.append(execute.charAt(bits & 1));
    }
    return mode.toString();
  }

  public static Json.Members membersOf(Entry entry) {
    return json -> {
      json.put("path", entry.path())
          .put("type", Words.of(entry.type()))
          .put("size", entry.size())
          .put("mode", String.format(Locale.ROOT, "%04o", entry.mode()))
          .put("modified", entry.modified().toString());
      if (entry.type() == Entry.Type.LINK) {
        json.put("target", entry.linkTarget());
      }
    };
  }
}
