package org.rootvault.cli.mount;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FuseTest {
  @Test
  void aMissingLibrarySaysWhatToInstall() {
    String said = "libfuse.so.2: cannot open shared object file: No such file or directory";
    assertThat(Fuse.explain(new UnsatisfiedLinkError(said)).remedy()).contains("install libfuse2");
    assertThat(Fuse.explain(new UnsatisfiedLinkError("no jffi")).remedy()).contains("tmpdir");
  }
}
