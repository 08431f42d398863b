package org.rootvault.rounds;

import java.util.List;
import java.util.stream.IntStream;
import org.rootvault.error.IntegrityException;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;

/**
 * Where a device with no state starts. Every record repeats it.
 *
 * @param checkpoint holds the state as of the record whose number it has; none before the first
 * @param bytes the checkpoint's length
 * @param floor records below this number may be deleted
 */
record Base(Version checkpoint, long bytes, int partBytes, long floor) {
  static final Base GENESIS = new Base(Version.NONE, 0, 1, 0);
  static final int MAX_PART = 4 << 20;

  /** The first record to replay on top of the checkpoint. */
  long firstRecord() {
    return checkpoint.exists() ? checkpoint.number() + 1 : 0;
  }

  int parts() {
    return (int) ((bytes + partBytes - 1) / partBytes);
  }

  List<String> copiesOf(int part) {
    String name = Names.checkpoint(checkpoint, part);
    return List.of(name + "-a", name + "-b");
  }

  List<String> keys() {
    return IntStream.range(0, parts()).boxed().flatMap(part -> copiesOf(part).stream()).toList();
  }

  void encode(Encoder out) {
    checkpoint.encode(out).i64(bytes).i32(partBytes).i64(floor);
  }

  static Base decode(Decoder in) throws IntegrityException {
    Base base = new Base(Version.decode(in), in.i64(), in.i32(1, MAX_PART), in.i64());
    in.require(base.bytes >= 0 && base.floor >= 0);
    return base;
  }
}
