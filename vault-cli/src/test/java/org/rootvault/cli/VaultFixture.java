package org.rootvault.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a device, and a vault in a folder that holds /docs/a.txt and /docs/sub/b.txt. */
@Timeout(120)
abstract class VaultFixture {
  private static Path template;
  private static String key;

  @TempDir Path scratch;
  Device device;
  Path store;

  @BeforeAll
  static void createTemplate(@TempDir Path folder) throws IOException {
    Device founder = new Device(folder.resolve("founder"));
    template = folder.resolve("store");
    founder.environment.put("ROOTVAULT_STORE", template.toString());
    founder.createQuickVault("--block-size", "4K");
    founder.write("docs/a.txt", "0123456789");
    founder.write("docs/sub/b.txt", "bee");
    founder.run("put", "docs").ok();
    key = founder.environment.get("ROOTVAULT_PASSWORD");
  }

  @BeforeEach
  void copyTemplate() throws IOException {
    store = scratch.resolve("store");
    Trees.copy(template, store);
    device = new Device(scratch.resolve("device"));
    device.environment.put("ROOTVAULT_STORE", store.toString());
    device.environment.put("ROOTVAULT_PASSWORD", key);
  }

  List<String> listing() {
    return device.run("ls", "-R").ok().lines();
  }

  /** A refused command may have read the catalog, which rewrites buckets, but changes no entry. */
  void assertUnchanged() {
    assertThat(listing()).containsExactly("/docs/", "/docs/a.txt", "/docs/sub/", "/docs/sub/b.txt");
    assertThat(device.run("cat", "docs/a.txt").ok().out()).isEqualTo("0123456789");
    device.run("check").ok();
  }
}
