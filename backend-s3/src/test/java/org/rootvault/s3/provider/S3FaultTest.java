package org.rootvault.s3.provider;

import static org.assertj.core.api.Assertions.assertThat;
import static org.rootvault.s3.provider.S3Fixtures.assertFails;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;
import org.rootvault.store.StoreException.Kind;
import org.rootvault.store.StoreOptions;
import org.rootvault.testkit.Fault;
import org.rootvault.testkit.FaultProxy;

/** What the store makes of each failure, through the real SDK. */
class S3FaultTest {
  private static final byte[] CONTENT = new byte[100_000];

  static {
    new Random(1).nextBytes(CONTENT);
  }

  private FaultProxy proxy;
  private String location;
  private StoreOptions options;
  private ObjectStore store;

  @BeforeEach
  void open() throws IOException {
    proxy = FaultProxy.start(S3Fixtures.server().endpoint());
    location = "s3://" + S3Fixtures.newBucket();
    // With one connection, any that a failure leaks stops the next request.
    options = S3Fixtures.options(proxy.endpoint()).withConnections(1);
    store = S3Fixtures.open(location, options);
    store.put("a", CONTENT);
    proxy.takeLog();
  }

  @AfterEach
  void close() throws IOException {
    store.close();
    proxy.close();
  }

  static Stream<Fault> passingFaults() {
    return Stream.concat(
        Fault.quick().stream(),
        Stream.of(
            Fault.s3Error(400, "RequestTimeout"),
            Fault.s3Error(409, "ConditionalRequestConflict"),
            Fault.reply(502, "text/html", "<html><hr>Bad gateway")));
  }

  @ParameterizedTest
  @MethodSource("passingFaults")
  void passingFaultIsTransientAfterOneRequest(Fault fault) throws IOException {
    for (ThrowingCallable call : everyCall(store)) {
      proxy.script(fault);
      assertFails(call, Kind.TRANSIENT);
      assertThat(proxy.takeLog()).hasSize(1);
    }
    assertThat(store.get("a", CONTENT.length).orElseThrow()).isEqualTo(CONTENT);
  }

  @Test
  void givesUpOnStalls() throws IOException {
    try (ObjectStore impatient =
        S3Fixtures.open(location, options.withStallTimeout(Duration.ofMillis(200)))) {
      proxy.always(request -> true, Fault.STALL);
      assertFails(() -> impatient.get("a", CONTENT.length), Kind.TRANSIENT, "stalled");
      assertFails(() -> impatient.put("b", CONTENT), Kind.TRANSIENT, "stalled");
      // More than the socket buffers take, so the write itself blocks.
      assertFails(() -> impatient.put("b", new byte[32 << 20]), Kind.TRANSIENT, "stalled");
      proxy.heal();
      proxy.always(request -> true, Fault.STALL_IN_BODY);
      assertFails(() -> impatient.get("a", CONTENT.length), Kind.TRANSIENT, "stalled");
      assertFails(() -> impatient.list("", "", 10), Kind.TRANSIENT);
    }
  }

  @Test
  void createWhoseReplyWasLostIsNotReportedAsTaken() throws IOException {
    proxy.script(Fault.LOST_REPLY);
    assertFails(() -> store.create("log/1", CONTENT), Kind.TRANSIENT);
    assertThat(store.create("log/1", CONTENT)).isFalse();
    assertThat(store.get("log/1", CONTENT.length).orElseThrow()).isEqualTo(CONTENT);
  }

  @Test
  void onlyNoSuchKeyMeansMissing() {
    proxy.script(Fault.SHORT_BODY);
    assertFails(() -> store.get("missing", 1), Kind.TRANSIENT);
    proxy.script(Fault.reply(404, "text/html", "<html>Not found</html>"));
    assertFails(() -> store.get("missing", 1), Kind.FAILED, "--endpoint");
    proxy.script(Fault.s3Error(403, "AccessDenied"));
    assertFails(() -> store.get("missing", 1), Kind.DENIED, "s3:ListBucket");
  }

  @ParameterizedTest
  @CsvSource({
    "403, AccessDenied, DENIED, the credentials need s3:",
    "403, InvalidAccessKeyId, FAILED, AWS_ACCESS_KEY_ID",
    "400, ExpiredToken, FAILED, aws sso login",
    "403, RequestTimeTooSkewed, TRANSIENT, clock",
    "403, QuotaExceeded, FULL, no room",
    "507, Whatever, FULL, no room",
    "400, SomethingNeverSeenBefore, FAILED, SomethingNeverSeenBefore: Injected fault"
  })
  void refusalNamesItsRemedy(int status, String code, Kind kind, String remedy) {
    proxy.always(request -> true, Fault.s3Error(status, code));
    everyCall(store).forEach(call -> assertFails(call, kind, location, remedy));
  }

  @Test
  void recoversFromClockSkewOnTheNextTry() throws IOException {
    // This sets the SDK's clock wrong, for the whole process, until the server corrects it.
    proxy.script(
        new Fault.Reply(
            403,
            Map.of("Date", "Tue, 01 Jan 2002 12:00:00 GMT"),
            "<Error><Code>RequestTimeTooSkewed</Code></Error>"));
    assertFails(() -> store.get("a", 1), Kind.TRANSIENT, "clock");
    assertFails(() -> store.get("a", 1), Kind.TRANSIENT, "clock");
    assertThat(store.get("a", CONTENT.length)).isPresent();
  }

  @Test
  void namesMissingBucket() throws IOException {
    try (ObjectStore typo = S3Fixtures.open("s3://no-such-bucket/x", options)) {
      everyCall(typo).forEach(call -> assertFails(call, Kind.NO_SUCH_BUCKET, "create the bucket"));
    }
  }

  @Test
  void namesUnreachableEndpoint() throws IOException {
    proxy.close();
    try (ObjectStore lost = S3Fixtures.open(location, options)) {
      assertFails(
          () -> lost.get("a", 1),
          Kind.TRANSIENT,
          proxy.endpoint() + " is unreachable",
          "--endpoint");
    }
  }

  @Test
  void storeWithoutConditionsIsUnsupportedButTakesPuts() throws IOException {
    proxy.always(
        request -> request.headers().containsKey("If-None-Match"),
        Fault.s3Error(501, "NotImplemented"));
    assertFails(() -> store.create("b", CONTENT), Kind.UNSUPPORTED, "--single-device");
    store.put("b", CONTENT);
    assertThat(store.list("", "", 10)).containsExactly("a", "b");
  }

  @Test
  void followsRedirectToTheBucketsRegionOnce() throws IOException {
    proxy.always(
        request -> !request.headers().get("Authorization").contains("/eu-west-2/"),
        new Fault.Reply(
            301,
            Map.of("x-amz-bucket-region", "eu-west-2"),
            "<Error><Code>PermanentRedirect</Code></Error>"));
    assertThat(store.get("a", CONTENT.length)).isPresent();
    store.put("b", CONTENT);
    assertThat(proxy.log()).extracting(FaultProxy.Exchange::status).containsExactly(301, 200, 200);
  }

  @Test
  void namesTheRightRegion() {
    proxy.script(
        xml(
            400,
            "<Error><Code>AuthorizationHeaderMalformed</Code><Message>the region 'us-east-1' is"
                + " wrong; expecting 'eu-west-2'</Message></Error>"));
    assertFails(() -> store.get("a", 1), Kind.FAILED, "--region eu-west-2");
    proxy.always(
        request -> true, new Fault.Reply(301, Map.of("x-amz-bucket-region", "sa-east-1"), ""));
    assertFails(() -> store.get("a", 1), Kind.FAILED, "--region sa-east-1");
  }

  @Test
  void findsFailuresInsideBatchDelete() throws IOException {
    List<String> keys = List.of("a", "b", "c");
    proxy.script(deleteResult("NoSuchKey"));
    store.delete(keys);
    proxy.script(deleteResult("NoSuchKey", "InternalError"));
    assertFails(() -> store.delete(keys), Kind.TRANSIENT, "cannot delete 1 of");
    proxy.script(deleteResult("SlowDown", "AccessDenied", "InternalError"));
    assertFails(() -> store.delete(keys), Kind.DENIED, "cannot delete 3 of", "s3:DeleteObject");
    proxy.script(Fault.s3Error(200, "InternalError"));
    assertFails(() -> store.delete(keys), Kind.TRANSIENT);
  }

  @Test
  void listGoesOnPastShortAndEmptyPages() throws IOException {
    proxy.script(page("t1", "k1"), page("t2"), page("t3", "k2/", "k3"), page(null, "k4", "k5"));
    assertThat(store.list("", "", 3)).containsExactly("k1", "k3", "k4");
    assertThat(proxy.log().get(3).request().target()).contains("continuation-token=t3");
  }

  @Test
  void brokenListingIsNeverTakenForTheEnd() {
    proxy.script(page("same", "k1"), page("same", "k1"));
    assertFails(() -> store.list("", "", 10), Kind.FAILED, "page");
    proxy.script(Fault.reply(200, "text/html", "<html>Sign in to the network</html>"));
    assertFails(() -> store.list("", "", 10), Kind.TRANSIENT, "--endpoint");
  }

  @Test
  void sendsMd5OnceTheBucketAsksForIt() throws IOException {
    proxy.always(
        request -> !request.headers().containsKey("Content-MD5"),
        xml(
            400,
            "<Error><Code>InvalidRequest</Code><Message>Content-MD5 is required with Object"
                + " Lock</Message></Error>"));
    assertFails(() -> store.create("b", CONTENT), Kind.TRANSIENT);
    assertThat(store.create("b", CONTENT)).isTrue();
  }

  @Test
  void tokenThatTheServerEchoesIsNotPrinted() {
    String token = "FwoGZXIvYXdzEBYaDH+token/that+must+stay+secret==";
    for (String code : List.of("InvalidToken", "InvalidArgument")) {
      proxy.script(
          xml(400, "<Error><Code>" + code + "</Code><Message>Bad " + token + "</Message></Error>"));
      StoreException failure = assertFails(() -> store.get("a", 1), Kind.FAILED, code);
      StringWriter trace = new StringWriter();
      failure.printStackTrace(new PrintWriter(trace));
      assertThat(trace.toString()).doesNotContain("stay+secret");
    }
  }

  @Test
  void warnsOfWhatItMaySee() {
    proxy.always(
        request -> request.target().contains("object-lock"),
        xml(
            200,
            "<ObjectLockConfiguration><ObjectLockEnabled>Enabled</ObjectLockEnabled>"
                + "</ObjectLockConfiguration>"));
    proxy.always(request -> true, Fault.s3Error(403, "AccessDenied"));
    assertThat(store.warnings()).singleElement().asString().contains("object lock");
  }

  private static List<ThrowingCallable> everyCall(ObjectStore store) {
    return List.of(
        () -> store.get("a", CONTENT.length),
        () -> store.put("put", CONTENT),
        () -> store.create("created", CONTENT),
        () -> store.list("", "", 10),
        () -> store.delete(List.of("put", "created")));
  }

  private static Fault xml(int status, String body) {
    return Fault.reply(status, "application/xml", body);
  }

  private static Fault deleteResult(String... codes) {
    StringBuilder body = new StringBuilder("<DeleteResult>");
    for (String code : codes) {
      body.append("<Error><Key>a</Key><Code>").append(code).append("</Code></Error>");
    }
    return xml(200, body + "</DeleteResult>");
  }

  private static Fault page(String next, String... keys) {
    StringBuilder body = new StringBuilder("<ListBucketResult>");
    body.append("<IsTruncated>").append(next != null).append("</IsTruncated>");
    if (next != null) {
      body.append("<NextContinuationToken>").append(next).append("</NextContinuationToken>");
    }
    for (String key : keys) {
      body.append("<Contents><Key>").append(key).append("</Key></Contents>");
    }
    return xml(200, body + "</ListBucketResult>");
  }
}
