package org.rootvault.gcs.provider;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.net.URI;
import java.util.Map;
import java.util.ServiceLoader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.rootvault.store.StoreOptions;
import org.rootvault.store.StoreProvider;

class GcsAddressTest {
  @Test
  void providerIsFoundByScheme() {
    assertThat(ServiceLoader.load(StoreProvider.class))
        .extracting(StoreProvider::scheme)
        .contains("gs");
  }

  @ParameterizedTest
  @CsvSource({
    "gs://my.bucket_1, '', gs://my.bucket_1",
    "GS://bucket/, '', gs://bucket",
    "gs://bucket/a/B c//, a/B c/, gs://bucket/a/B c",
    "gs://bucket/.hidden/me@home, .hidden/me@home/, gs://bucket/.hidden/me@home",
  })
  void readsLocation(String text, String folder, String url) {
    assertThat(Location.parse(text).folder()).isEqualTo(folder);
    assertThat(Location.parse(text).url()).isEqualTo(url);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "gs://",
        "gs:bucket",
        "s3://bucket",
        "gs://Bucket",
        "gs://ab",
        "gs://bucket/a//b",
        "gs://bucket/../b",
        "gs://bucket/a\tb",
        "gs://me:secret@bucket",
        "gs://bucket/a?token=secret"
      })
  void refusesMalformedLocation(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Location.parse(text))
        .withMessageNotContaining("secret");
  }

  @ParameterizedTest
  @CsvSource({
    ", '', https://storage.googleapis.com, true",
    ", localhost:4443, http://localhost:4443, false",
    ", https://localhost:4443/storage/v1/, https://localhost:4443, false",
    "https://localhost:1/gcs/, localhost:4443, https://localhost:1/gcs, true",
    "http://localhost:1, '', http://localhost:1, false",
  })
  void choosesEndpoint(URI option, String emulator, String url, boolean authenticated) {
    StoreOptions options =
        option == null ? StoreOptions.defaults() : StoreOptions.defaults().withEndpoint(option);
    assertThat(Endpoint.of(options, Map.of("STORAGE_EMULATOR_HOST", emulator)))
        .isEqualTo(new Endpoint(url, authenticated));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ftp://localhost", "me:secret@localhost", "a secret"})
  void refusesMalformedEmulator(String emulator) {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> Endpoint.of(StoreOptions.defaults(), Map.of("STORAGE_EMULATOR_HOST", emulator)))
        .withMessageContaining("STORAGE_EMULATOR_HOST")
        .withMessageNotContaining("secret");
  }
}
