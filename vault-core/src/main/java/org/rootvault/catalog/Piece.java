package org.rootvault.catalog;

import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.rootvault.error.IntegrityException;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;

/**
 * Where a piece lies: at an offset in a block, running on into {@code next} if it does not fit.
 *
 * @param stored its length there; less than {@code length} if it is compressed
 * @param salt goes into its hash; not zero in a strict vault, so that no two pieces are alike
 */
public record Piece(int address, int offset, int next, int stored, int length, long salt) {
  public static final int NOWHERE = -1;
  public static final Piece LOST = new Piece(NOWHERE, 0, NOWHERE, 0, 0, 0);

  private static final int MAX_LENGTH = 1 << 20;
  private static final int MAX_ADDRESS = 1 << 28;

  boolean isLost() {
    return address == NOWHERE;
  }

  public IntStream blocks() {
    return IntStream.of(address, next).filter(block -> block != NOWHERE);
  }

  /** Replaces the numbers of staged blocks with their addresses. */
  public Piece placed(IntUnaryOperator addresses) {
    return isLost()
        ? this
        : new Piece(
            addresses.applyAsInt(address),
            offset,
            next == NOWHERE ? NOWHERE : addresses.applyAsInt(next),
            stored,
            length,
            salt);
  }

  public Encoder encode(Encoder out) {
    return out.varint(address + 1L)
        .varint(offset)
        .varint(next + 1L)
        .varint(stored)
        .varint(length)
        .varint(salt);
  }

  public static Piece decode(Decoder in) throws IntegrityException {
    return new Piece(
        in.varint(MAX_ADDRESS) - 1,
        in.varint(MAX_LENGTH),
        in.varint(MAX_ADDRESS) - 1,
        in.varint(MAX_LENGTH),
        in.varint(MAX_LENGTH),
        in.varint());
  }
}
