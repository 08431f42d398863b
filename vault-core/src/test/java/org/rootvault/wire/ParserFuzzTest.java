package org.rootvault.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Constructor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Holds a parser to a value or its documented exception, on any input and in little memory. As a
 * test it tries the seeds and their neighbours; {@code scripts/fuzz} lets Jazzer go on from there.
 */
@Timeout(60)
public abstract class ParserFuzzTest {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final int PLACES_PER_SEED = 128;

  private static ParserFuzzTest fuzzed;

  /** Valid inputs. */
  protected abstract List<byte[]> seeds() throws IOException;

  /** Parses, and asserts what must hold of the result. Returns false for a documented refusal. */
  protected abstract boolean accepts(byte[] input) throws IOException;

  /** What {@link #accepts} may allocate, its assertions included. */
  protected long memoryFor(byte[] input) {
    return (1 << 20) + 1024L * input.length;
  }

  @Test
  void validInputIsAccepted() throws IOException {
    assertThat(seeds()).isNotEmpty().allSatisfy(seed -> assertThat(accepts(seed)).isTrue());
  }

  @Test
  void damagedInputGivesAValueOrARefusal() throws IOException {
    for (byte[] seed : seeds()) {
      for (int at = 0; at < seed.length; at += 1 + seed.length / PLACES_PER_SEED) {
        byte[] flipped = seed.clone();
        flipped[at] = (byte) (flipped[at] ^ 0x41);
        for (byte[] input : List.of(flipped, Arrays.copyOf(seed, at))) {
          assertThatCode(() -> check(input))
              .as(() -> HexFormat.of().formatHex(input))
              .doesNotThrowAnyException();
        }
      }
    }
  }

  private void check(byte[] input) throws IOException {
    // The first run may have loaded classes, so only a second one counts against the parser.
    if (allocatedBy(input) > memoryFor(input)) {
      assertThat(allocatedBy(input)).as("bytes allocated").isLessThanOrEqualTo(memoryFor(input));
    }
  }

  private long allocatedBy(byte[] input) throws IOException {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    accepts(input);
    return THREADS.getCurrentThreadAllocatedBytes() - before;
  }

  /** Called by Jazzer, with a subclass's name and the corpus folder, which gets the seeds. */
  public static void fuzzerInitialize(String[] arguments) throws Exception {
    Constructor<? extends ParserFuzzTest> constructor =
        Class.forName(arguments[0]).asSubclass(ParserFuzzTest.class).getDeclaredConstructor();
    constructor.setAccessible(true);
    fuzzed = constructor.newInstance();
    List<byte[]> seeds = fuzzed.seeds();
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(Path.of(arguments[1], "seed-" + i), seeds.get(i));
    }
  }

  /** Called by Jazzer for each input. */
  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    fuzzed.check(input);
  }
}
