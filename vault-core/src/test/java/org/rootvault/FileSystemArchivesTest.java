package org.rootvault;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.commons.compress.archivers.examples.Archiver;
import org.apache.commons.compress.archivers.examples.Expander;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rootvault.model.VaultSettings;

/** Runs code that others wrote on top of the file system. */
class FileSystemArchivesTest extends FileSystemFixture {
  private final Map<String, byte[]> contents =
      Map.of("empty", new byte[0], "d/small", rig.bytes(10), "d/e/large", rig.bytes(60_000));

  @Override
  VaultSettings settings() {
    return VaultSettings.defaults().withBlockSize(4096);
  }

  private Path fill(Path folder) throws IOException {
    for (Map.Entry<String, byte[]> file : contents.entrySet()) {
      Files.createDirectories(folder.resolve(file.getKey()).getParent());
      Files.write(folder.resolve(file.getKey()), file.getValue());
    }
    return folder;
  }

  private void assertFilled(Path folder) throws IOException {
    for (Map.Entry<String, byte[]> file : contents.entrySet()) {
      assertThat(Files.readAllBytes(folder.resolve(file.getKey()))).isEqualTo(file.getValue());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theJdksZipFileSystemCreatesAndUpdates(boolean useTempFile) throws IOException {
    Path archive = top.resolve("a.zip");
    Map<String, ?> env = Map.of("create", true, "useTempFile", useTempFile);
    try (FileSystem zip = FileSystems.newFileSystem(archive, env)) {
      fill(zip.getPath("/"));
    }
    try (FileSystem zip = FileSystems.newFileSystem(archive, env)) {
      assertFilled(zip.getPath("/"));
      try (FileChannel added = FileChannel.open(zip.getPath("added"), CREATE, WRITE)) {
        added.write(text("later"));
      }
    }
    assertThat(Rig.files(vault)).containsExactly("/a.zip");
    try (ZipFile zip = ZipFile.builder().setPath(archive).get()) {
      assertThat(zip.getInputStream(zip.getEntry("added"))).hasContent("later");
      assertThat(zip.getInputStream(zip.getEntry("d/e/large")))
          .hasBinaryContent(contents.get("d/e/large"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"tar", "zip", "cpio"})
  void commonsCompressPacksAndUnpacks(String format) throws Exception {
    Path archive = top.resolve("archive");
    new Archiver().create(format, archive, fill(top.resolve("source")));
    VaultFileSystems.atomically(
        top.resolve("copy"), copy -> new Expander().expand(format, archive, copy));
    assertFilled(top.resolve("copy"));
  }
}
