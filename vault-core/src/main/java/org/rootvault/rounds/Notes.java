package org.rootvault.rounds;

import org.jspecify.annotations.Nullable;
import org.rootvault.home.Tables;
import org.rootvault.model.Lane;
import org.rootvault.wire.Encoder;

/**
 * The notes of writes, until the layer above takes them. A note is spread over the commits of its
 * write, and counts only if the last of them arrives.
 */
final class Notes {
  private static final String DRAFT = "draft";
  private static final String WHOLE = "notes";
  private static final byte[] FIRST = new byte[0];

  private final Tables tables;

  Notes(Tables tables) {
    this.tables = tables;
  }

  void add(long number, Commit.Standing standing) {
    // Under cover, rounds that only repeat the bookmark come between those of a write.
    boolean open = standing.bookmark() != null && standing.bookmark().lane() == Lane.PATH;
    if (standing.noteOffset() == 0 && (!open || standing.note().length > 0)) {
      dropDraft();
    }
    if (standing.note().length > 0) {
      tables.put(DRAFT, new Encoder().i32(standing.noteOffset()).toBytes(), standing.note());
    }
    if (!standing.continues() && !open) {
      Encoder note = new Encoder();
      tables.rows(DRAFT, FIRST, Integer.MAX_VALUE).forEach(row -> note.raw(row.value()));
      if (note.size() > 0 && note.size() == standing.noteOffset() + standing.note().length) {
        tables.put(WHOLE, new Encoder().i64(number).toBytes(), note.toBytes());
      }
      dropDraft();
    }
  }

  void dropDraft() {
    tables.clear(DRAFT);
  }

  /** Removes and returns the oldest note. */
  byte @Nullable [] take() {
    for (Tables.Row row : tables.rows(WHOLE, FIRST, 1)) {
      tables.remove(WHOLE, row.key());
      return row.value();
    }
    return null;
  }
}
