package org.rootvault.cli.pir;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A block in the store and an answer on the wire, which are the same bytes: a byte for the kind,
 * three for the length, the content, and zeros up to the block size.
 */
record Frame(Kind kind, byte[] content) {
  static final int HEADER = 4;
  static final int SMALLEST = 256;
  static final int LARGEST = 1 << 20;

  /** No kind is zero, so a block that was never written is no frame. */
  enum Kind {
    /** The content is the record. */
    RECORD('R'),
    /** The index is out of range, and the content is the number of records, in eight bytes. */
    ABSENT('A'),
    /** The store failed. */
    FAILED('F');

    private final int code;

    Kind(int code) {
      this.code = code;
    }
  }

  byte[] encode(int size) {
    return ByteBuffer.allocate(size).putInt(kind.code << 24 | content.length).put(content).array();
  }

  static Optional<Frame> decode(byte[] bytes) {
    if (bytes.length < SMALLEST || bytes.length > LARGEST) {
      return Optional.empty();
    }
    int header = ByteBuffer.wrap(bytes).getInt();
    int end = HEADER + (header & 0xffffff);
    return Stream.of(Kind.values())
        .filter(kind -> kind.code == header >>> 24 && end <= bytes.length)
        .findAny()
        .map(kind -> new Frame(kind, Arrays.copyOfRange(bytes, HEADER, end)));
  }
}
