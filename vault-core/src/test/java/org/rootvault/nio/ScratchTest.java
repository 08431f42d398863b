package org.rootvault.nio;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScratchTest {
  private static final int PAGE = ScratchFile.PAGE;

  @Test
  void matchesAnArrayFarPastWhatMemoryHoldsAndLeavesNoFile(@TempDir Path folder)
      throws IOException {
    Random random = new Random(1);
    byte[] model = new byte[200 * PAGE];
    int size = 0;
    try (Scratch scratch = new Scratch(folder)) {
      for (int step = 1; step <= 300; step++) {
        byte[] bytes = new byte[1 + random.nextInt(2 * PAGE)];
        int at = random.nextInt(model.length - bytes.length);
        random.nextBytes(bytes);
        scratch.write(ByteBuffer.wrap(bytes), at);
        System.arraycopy(bytes, 0, model, at, bytes.length);
        size = Math.max(size, at + bytes.length);
        if (step % 70 == 0) {
          size = size / 2 + random.nextInt(size / 2);
          scratch.truncate(size);
          Arrays.fill(model, size, model.length, (byte) 0);
        }
      }
      byte[] read = new ContentStream(scratch::read).readAllBytes();
      assertThat(Arrays.mismatch(read, Arrays.copyOf(model, size))).isEqualTo(-1);
    }
    assertThat(folder).isEmptyDirectory();
  }

  /** Jimfs keeps the name of a file that is deleted on close, so the test can look into it. */
  @Test
  void pagesOnDiskAreSealedAnewEachTimeAndAnOldOneIsRefused() throws IOException {
    byte[] cleartext = "top secret text!".repeat(PAGE / 16).getBytes(UTF_8);
    try (FileSystem disk = Jimfs.newFileSystem(Configuration.unix());
        ScratchFile pages = new ScratchFile(disk.getPath("/work"));
        Stream<Path> found = Files.list(disk.getPath("/work"))) {
      Path file = found.findFirst().orElseThrow();
      pages.write(0, cleartext);
      byte[] first = Files.readAllBytes(file);
      pages.write(0, cleartext);
      assertThat(new String(first, ISO_8859_1)).doesNotContain("secret");
      assertThat(Files.readAllBytes(file)).hasSameSizeAs(first).isNotEqualTo(first);
      assertThat(pages.read(0)).isEqualTo(cleartext);
      Files.write(file, first);
      assertThatThrownBy(() -> pages.read(0)).hasMessageContaining("damaged");
    }
  }
}
