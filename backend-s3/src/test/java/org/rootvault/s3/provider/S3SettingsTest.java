package org.rootvault.s3.provider;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.rootvault.s3.testkit.S3TestServer.ACCESS_KEY;
import static org.rootvault.s3.testkit.S3TestServer.SECRET_KEY;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;
import org.rootvault.store.StoreOptions;
import org.rootvault.testkit.Fault;
import org.rootvault.testkit.FaultProxy;

/**
 * The SDK's usual settings, in a process that has no others. The proxy is its endpoint for every
 * service, and answers for STS and SSO.
 */
class S3SettingsTest {
  /** Writes an object with each of the profiles, and prints a line of what came of it. */
  static final class Child {
    public static void main(String[] profiles) {
      for (String profile : profiles) {
        System.setProperty("aws.profile", profile);
        try (ObjectStore store =
            S3Fixtures.provider().open("s3://vault/" + profile, StoreOptions.defaults())) {
          store.put("a", new byte[1]);
          System.out.println(profile + ": written");
        } catch (StoreException | IllegalArgumentException e) {
          System.out.print(profile + ": ");
          e.printStackTrace(System.out);
        }
      }
    }
  }

  @TempDir Path home;
  private FaultProxy proxy;
  private Map<String, String> environment;

  @BeforeEach
  void startProxy() throws IOException {
    proxy = FaultProxy.start(S3Fixtures.server().endpoint());
    environment = new HashMap<>(S3Fixtures.server().environment());
    environment.put("AWS_ENDPOINT_URL", proxy.endpoint().toString());
    environment.put("HOME", home.toString());
  }

  @AfterEach
  void stopProxy() throws IOException {
    proxy.close();
  }

  @Test
  void variablesGiveCredentialsRegionAndEndpoint() throws Exception {
    environment.put("AWS_ENDPOINT_URL", S3Fixtures.server().endpoint().toString());
    environment.put("AWS_ENDPOINT_URL_S3", "http://localhost:" + proxy.endpoint().getPort());
    environment.put("AWS_REGION", "eu-north-1");
    assertThat(run("default")).containsOnlyOnce("default: written");
    FaultProxy.Request put = proxy.log().get(0).request();
    assertThat(put.target()).isEqualTo("/vault/default/a");
    assertThat(put.headers().get("Authorization")).contains("/eu-north-1/");
  }

  @Test
  void endpointWithPasswordIsRefusedUnquoted() throws Exception {
    environment.put("AWS_ENDPOINT_URL", "http://me:hunter2@" + proxy.endpoint().getAuthority());
    assertThat(run("default")).contains("AWS_ENDPOINT_URL").doesNotContain("hunter2");
    assertThat(proxy.connections()).isZero();
  }

  @Test
  void profilesWorkOrNameTheirRemedy() throws Exception {
    environment.remove("AWS_ACCESS_KEY_ID");
    environment.remove("AWS_SECRET_ACCESS_KEY");
    write(
        ".aws/config",
        """
        [profile keys]
        aws_access_key_id = %1$s
        aws_secret_access_key = %2$s
        [profile wrong]
        aws_access_key_id = %1$s
        aws_secret_access_key = hunter2
        [profile role]
        role_arn = arn:aws:iam::123456789012:role/vault
        source_profile = wrong
        [profile refused]
        role_arn = arn:aws:iam::123456789012:role/other
        source_profile = wrong
        """
                .formatted(ACCESS_KEY, SECRET_KEY)
            + ssoProfile("current", Duration.ofHours(2))
            + ssoProfile("stale", Duration.ofHours(-2)));
    Instant expiry = Instant.now().plus(Duration.ofHours(2));
    proxy.script(
        request -> request.method().equals("POST"),
        Fault.reply(
            200,
            "text/xml",
            """
            <AssumeRoleResponse><AssumeRoleResult><Credentials>
              <AccessKeyId>%s</AccessKeyId><SecretAccessKey>%s</SecretAccessKey>
              <SessionToken>from-sts</SessionToken><Expiration>%s</Expiration>
            </Credentials><AssumedRoleUser>
              <Arn>arn:aws:sts::123456789012:assumed-role/vault/x</Arn>
            </AssumedRoleUser></AssumeRoleResult></AssumeRoleResponse>
            """
                .formatted(ACCESS_KEY, SECRET_KEY, expiry)),
        Fault.reply(
            403,
            "text/xml",
            "<ErrorResponse><Error><Code>AccessDenied</Code></Error></ErrorResponse>"));
    proxy.always(
        request -> request.target().startsWith("/federation/credentials"),
        Fault.reply(
            200,
            "application/json",
            """
            {"roleCredentials": {"accessKeyId": "%s", "secretAccessKey": "%s",
              "sessionToken": "from-sso", "expiration": %d}}
            """
                .formatted(ACCESS_KEY, SECRET_KEY, expiry.toEpochMilli())));

    assertThat(run("keys", "wrong", "role", "refused", "current", "stale", "absent"))
        .contains("keys: written", "role: written", "current: written")
        .containsPattern("wrong: .*rejects the credentials.*AWS_SECRET_ACCESS_KEY")
        .containsPattern("refused: .*could not be assumed.*role_arn")
        .containsPattern("stale: .*aws sso login")
        .containsPattern("absent: .*no AWS credentials.*AWS_ACCESS_KEY_ID")
        .doesNotContain(SECRET_KEY, "hunter2", "from-sts", "from-sso", "sso-token");
    assertThat(proxy.log())
        .extracting(exchange -> exchange.request().headers().get("X-Amz-Security-Token"))
        .contains("from-sts", "from-sso");
  }

  private String ssoProfile(String name, Duration validFor) throws Exception {
    byte[] hash = MessageDigest.getInstance("SHA-1").digest(name.getBytes(UTF_8));
    write(
        ".aws/sso/cache/" + HexFormat.of().formatHex(hash) + ".json",
        "{\"accessToken\": \"sso-token\", \"expiresAt\": \"%s\"}"
            .formatted(Instant.now().plus(validFor)));
    return """
    [profile %1$s]
    sso_session = %1$s
    sso_account_id = 123456789012
    sso_role_name = vault
    [sso-session %1$s]
    sso_region = us-east-1
    sso_start_url = %2$s
    """
        .formatted(name, proxy.endpoint());
  }

  private void write(String file, String text) throws IOException {
    Files.createDirectories(home.resolve(file).getParent());
    Files.writeString(home.resolve(file), text);
  }

  private String run(String... profiles) throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-Duser.home=" + home,
            "-cp",
            System.getProperty("java.class.path"),
            Child.class.getName());
    builder.command().addAll(List.of(profiles));
    builder.environment().clear();
    builder.environment().putAll(environment);
    Process child = builder.redirectErrorStream(true).start();
    String output = new String(child.getInputStream().readAllBytes(), UTF_8);
    assertThat(child.waitFor()).as(output).isZero();
    return output;
  }
}
