package org.rootvault.rounds;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.rootvault.error.IntegrityException;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Id;
import org.rootvault.wire.ParserFuzzTest;

/** The head of a checkpoint, and of local state. */
class HeadFuzzTest extends ParserFuzzTest {
  @Override
  protected List<byte[]> seeds() {
    Mark mark = new Mark(new Id(1, 2), 9, new Id(3, 4));
    Head head = new Head(LinkFuzzTest.LAYOUT, LinkFuzzTest.GEOMETRY, mark);
    byte[] bare = head.encode(false).toBytes();
    head.base = LinkFuzzTest.BASE;
    head.devices.add(mark);
    head.holder = mark.device();
    head.committed = 7;
    head.extents[Address.DATA] = 6;
    head.root = new byte[32];
    head.spills.add(LinkFuzzTest.SPILL);
    head.revokedKey = -1;
    head.ledger = new Ledger(0.5, 1, 8, 6);
    head.binding = LinkFuzzTest.INTENT;
    head.bookmark = LinkFuzzTest.BOOKMARK;
    return List.of(bare, head.encode(true).toBytes());
  }

  @Override
  protected boolean accepts(byte[] input) throws IntegrityException {
    Decoder in = new Decoder(input, "a head");
    Head head;
    try {
      head = Head.decode(in);
    } catch (IntegrityException refused) {
      return false;
    }
    byte[] canonical = head.encode(true).toBytes();
    assertThat(canonical).hasSize(input.length - in.remaining());
    assertThat(recoded(canonical)).isEqualTo(canonical);
    for (Spill spill : head.spills) {
      assertThat(IntStream.range(0, spill.parts()).map(spill::slotsIn).sum())
          .isEqualTo(spill.slots().size());
    }
    return true;
  }

  @Test
  void everyFieldSurvivesDecoding() throws IntegrityException {
    for (byte[] seed : seeds()) {
      assertThat(recoded(seed)).isEqualTo(seed);
    }
  }

  private static byte[] recoded(byte[] bytes) throws IntegrityException {
    return Head.decode(new Decoder(bytes, "a head")).encode(true).toBytes();
  }
}
