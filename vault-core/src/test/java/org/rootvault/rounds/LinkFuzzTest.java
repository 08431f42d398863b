package org.rootvault.rounds;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.rootvault.error.IntegrityException;
import org.rootvault.error.NewerFormatException;
import org.rootvault.model.Lane;
import org.rootvault.oram.Family;
import org.rootvault.oram.Geometry;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;
import org.rootvault.wire.ParserFuzzTest;

/** The plaintext of a record, with every kind of body. */
class LinkFuzzTest extends ParserFuzzTest {
  static final Layout LAYOUT = new Layout(256, Family.COMPACT, 10, 2, false, true, 12.5, 0, false);
  static final Geometry GEOMETRY = new Geometry(4, 2, 4, 0.5);
  static final Version VERSION = new Version(9, -5);
  static final Base BASE = new Base(VERSION, 10_000, 4096, 3);
  static final Positions SLOTS = new Positions(new int[] {5, Address.NONE}, new long[] {-7, 0});
  static final Spill SPILL = new Spill(VERSION, 1, 2, SLOTS);
  static final Bookmark BOOKMARK =
      new Bookmark(new Id(1, 2), Lane.SWEEP, new Id(3, 4), 8, new int[] {6});
  static final Body.Intent INTENT =
      new Body.Intent(true, GEOMETRY, new int[] {5}, new int[] {0, 15, 3, 3});

  @Override
  protected List<byte[]> seeds() {
    Commit.Standing standing =
        new Commit.Standing(
            new int[] {6, 2, 0, 0, 0, 0, 0, 0},
            new byte[32],
            true,
            0,
            new byte[] {1, 2},
            3,
            4,
            null);
    Positions moves = new Positions(new int[] {5}, new long[] {-7});
    BitSet kept = BitSet.valueOf(new long[] {0x105});
    return Stream.of(
            new Body.Genesis(LAYOUT, GEOMETRY),
            INTENT,
            new Body.Heartbeat(),
            new Body.Revocation(-1),
            new Commit(
                VERSION,
                GEOMETRY,
                INTENT.leaves(),
                new int[] {4},
                moves,
                kept,
                1,
                SPILL,
                false,
                standing,
                new Reform(LAYOUT.forBlocks(5000, true), new Id(5, 6), true, kept),
                0),
            new Commit(
                VERSION,
                GEOMETRY,
                new int[0],
                new int[0],
                moves,
                kept,
                0,
                null,
                true,
                standing.withBookmark(BOOKMARK),
                null,
                0))
        .map(body -> encode(new Id(1, 2), new Id(3, 4), BASE, body))
        .toList();
  }

  @Override
  protected boolean accepts(byte[] input) throws IOException {
    Link link;
    try {
      link = decode(input);
    } catch (IntegrityException | NewerFormatException refused) {
      return false;
    }
    // Padding is dropped and flags become 0 or 1, so only the second encoding must be the same.
    byte[] canonical = encode(link);
    assertThat(canonical.length).isLessThanOrEqualTo(input.length);
    assertThat(encode(decode(canonical))).isEqualTo(canonical);
    if (link.body() instanceof Commit commit) {
      Geometry geometry = commit.geometry();
      for (int bucket : geometry.union(commit.leaves())) {
        assertThat(bucket).isBetween(geometry.firstBucket(), geometry.endBucket() - 1);
      }
    }
    return true;
  }

  @Test
  void everyFieldSurvivesDecoding() throws IOException {
    for (byte[] seed : seeds()) {
      assertThat(encode(decode(seed))).isEqualTo(seed);
    }
  }

  private static Link decode(byte[] plain) throws IOException {
    return Link.decode(new Decoder(plain, "a record"), 10, new byte[0]);
  }

  private static byte[] encode(Link link) {
    return encode(link.mark().device(), link.previous(), link.base(), link.body());
  }

  private static byte[] encode(Id device, Id previous, Base base, Body body) {
    Encoder out = previous.encode(device.encode(new Encoder()));
    base.encode(out);
    body.encode(out);
    return out.toBytes();
  }
}
