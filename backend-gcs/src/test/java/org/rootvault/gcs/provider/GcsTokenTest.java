package org.rootvault.gcs.provider;

import static org.assertj.core.api.Assertions.assertThat;
import static org.rootvault.gcs.provider.CannedGcs.error;
import static org.rootvault.gcs.provider.CannedGcs.json;
import static org.rootvault.store.StoreException.Kind.FAILED;
import static org.rootvault.store.StoreException.Kind.TRANSIENT;

import com.google.auth.Credentials;
import com.google.auth.oauth2.AccessToken;
import com.google.auth.oauth2.OAuth2Credentials;
import com.google.auth.oauth2.UserCredentials;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreOptions;
import org.rootvault.testkit.Fault;
import org.rootvault.testkit.FaultProxy;

/** Tokens that expire or are refused. The proxy plays both the store and the token service. */
class GcsTokenTest {
  private CannedGcs gcs;
  private FaultProxy proxy;
  private ObjectStore store;

  @BeforeEach
  void start() throws Exception {
    gcs = new CannedGcs();
    proxy = gcs.proxy();
    store =
        open(
            UserCredentials.newBuilder()
                .setClientId("client")
                .setClientSecret("secret-client")
                .setRefreshToken("secret-refresh")
                .setTokenServerUri(proxy.endpoint().resolve("/token"))
                .build());
  }

  @AfterEach
  void stop() throws Exception {
    store.close();
    gcs.close();
  }

  @ParameterizedTest
  @EnumSource
  void revokedSignInNamesTheRemedyAndNoSecret(Call call) {
    String refusal = "{\"error\":\"invalid_grant\",\"error_description\":\"secret-refresh\"}";
    proxy.always(GcsTokenTest::forToken, Fault.reply(400, "application/json", refusal));
    assertThat(call.failsOn(store, FAILED))
        .hasMessageContaining("gcloud auth application-default login")
        .hasMessageNotContaining("secret")
        .hasNoCause();
  }

  @Test
  void failingTokenServiceIsTransient() {
    proxy.always(GcsTokenTest::forToken, Fault.SERVER_ERROR);
    assertThat(Call.GET.failsOn(store, TRANSIENT)).hasMessageContaining("sign-in service");
  }

  @Test
  void refusedTokenIsRenewed() throws Exception {
    proxy.script(token("old"), error(401, "authError", "Expired"), token("new"), json("abc"));
    assertThat(store.get("a", 10).orElseThrow()).hasSize(3);
    assertThat(proxy.log().get(3).request().headers()).containsEntry("Authorization", "Bearer new");
  }

  @Test
  void tokenIsRenewedOnlyOnce() {
    proxy.always(GcsTokenTest::forToken, token("secret-token"));
    proxy.always(request -> true, error(401, "authError", "Invalid: secret-token"));
    assertThat(Call.GET.failsOn(store, FAILED)).hasMessageNotContaining("secret").hasNoCause();
    assertThat(proxy.log()).filteredOn(sent -> !forToken(sent.request())).hasSize(2);
  }

  @Test
  void refusedTokenThatCannotBeRenewedFailsForGood() throws Exception {
    proxy.always(request -> true, error(401, "authError", "Expired"));
    AccessToken fixed = AccessToken.newBuilder().setTokenValue("secret-token").build();
    try (ObjectStore expired = open(OAuth2Credentials.create(fixed))) {
      assertThat(Call.GET.failsOn(expired, FAILED)).hasMessageContaining("invalid or expired");
    }
  }

  private ObjectStore open(Credentials credentials) {
    return Clients.open(
        Location.parse("gs://bucket"),
        proxy.endpoint().toString(),
        credentials,
        StoreOptions.defaults());
  }

  private static boolean forToken(FaultProxy.Request request) {
    return request.target().equals("/token");
  }

  private static Fault token(String value) {
    return json("{\"access_token\":\"" + value + "\",\"expires_in\":3600}");
  }
}
