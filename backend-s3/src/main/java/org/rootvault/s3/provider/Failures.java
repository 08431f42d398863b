package org.rootvault.s3.provider;

import java.io.IOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;
import org.rootvault.store.StoreException;
import org.rootvault.store.StoreException.Kind;
import software.amazon.awssdk.awscore.exception.AwsErrorDetails;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.exception.AbortedException;
import software.amazon.awssdk.core.exception.ApiCallAttemptTimeoutException;
import software.amazon.awssdk.core.exception.ApiCallTimeoutException;
import software.amazon.awssdk.services.s3.model.S3Error;
import software.amazon.awssdk.services.s3.model.S3Exception;

/**
 * Turns the SDK's failures into a kind, a cause and a remedy.
 *
 * <p>A server or a credential source may echo a token. Their words pass through {@link #quote}, and
 * their exceptions are not kept as causes, which a stack trace would print.
 */
final class Failures {
  /** What was asked, and the permission that it takes. */
  enum Action {
    READ("read", "s3:GetObject, and s3:ListBucket, without which a missing object is denied too"),
    WRITE("write", "s3:PutObject"),
    CREATE("create", "s3:PutObject"),
    LIST("list", "s3:ListBucket"),
    DELETE("delete", "s3:DeleteObject");

    private final String verb;
    private final String permission;

    Action(String verb, String permission) {
      this.verb = verb;
      this.permission = permission;
    }
  }

  private record Diagnosis(Kind kind, String text) {}

  private static final Pattern EXPECTED_REGION = Pattern.compile("expecting '([\\w-]+)'");
  private static final int LONGEST_QUOTE = 200;

  private final Location location;
  private final String server;

  Failures(Location location, String server) {
    this.location = location;
    this.server = server;
  }

  /** Returns S3's error code, or the empty string if the reply had none. */
  static String code(AwsServiceException e) {
    AwsErrorDetails details = e.awsErrorDetails();
    return details == null ? "" : Objects.requireNonNullElse(details.errorCode(), "");
  }

  /** Makes foreign text fit for a message: one short line, less anything that looks like a key. */
  static String quote(@Nullable String text) {
    String safe =
        Objects.requireNonNullElse(text, "no reason given")
            .replaceAll("[A-Za-z0-9+/=_%-]{20,}", "...")
            .replaceAll("[\\p{C}\\s]+", " ");
    return safe.substring(0, Math.min(safe.length(), LONGEST_QUOTE)).trim();
  }

  StoreException explain(Action action, String key, Exception e) {
    if (e instanceof StoreException explained) {
      return explained;
    }
    if (e instanceof S3Exception refusal) {
      return failure(action, key, ofReply(action, refusal), null);
    }
    Optional<Diagnosis> credentials = ofCredentials(e);
    return credentials.isPresent()
        ? failure(action, key, credentials.get(), null)
        : failure(action, key, ofConnection(e), e);
  }

  /** Explains the failures inside a batch delete by one that a retry will not cure, if any. */
  StoreException explainDeletes(List<S3Error> errors) {
    Diagnosis worst =
        errors.stream()
            .map(
                error -> {
                  String code = Objects.requireNonNullElse(error.code(), "");
                  return ofCode(Action.DELETE, code)
                      .orElseGet(() -> unknown(code, error.message()));
                })
            .min(Comparator.comparing(diagnosis -> diagnosis.kind() == Kind.TRANSIENT))
            .orElseThrow();
    return new StoreException(
        worst.kind(),
        "cannot delete "
            + errors.size()
            + " of a batch in "
            + location.url()
            + ": "
            + worst.text());
  }

  StoreException failure(Action action, String key, Kind kind, String text) {
    return failure(action, key, new Diagnosis(kind, text), null);
  }

  private StoreException failure(
      Action action, String key, Diagnosis diagnosis, @Nullable Exception cause) {
    return new StoreException(
        diagnosis.kind(),
        "cannot " + action.verb + " " + location.url(key) + ": " + diagnosis.text(),
        cause);
  }

  private Diagnosis ofReply(Action action, S3Exception e) {
    int status = e.statusCode();
    String code = code(e);
    String message = e.awsErrorDetails() == null ? null : e.awsErrorDetails().errorMessage();
    if (status == 501 || code.equals("NotImplemented")) {
      return action == Action.CREATE
          ? new Diagnosis(
              Kind.UNSUPPORTED,
              server
                  + " has no create-if-absent, so devices cannot take turns on it;"
                  + " make the vault with --single-device")
          : unknown("NotImplemented", message);
    }
    if (status == 301
        || code.equals("IllegalLocationConstraintException")
        || code.equals("InvalidRegion")
        || (code.equals("AuthorizationHeaderMalformed")
            && String.valueOf(message).contains("region"))) {
      Matcher expected = EXPECTED_REGION.matcher(String.valueOf(message));
      return wrongRegion(
          header(e, "x-amz-bucket-region")
              .or(() -> expected.find() ? Optional.of(expected.group(1)) : Optional.empty()));
    }
    Optional<Diagnosis> known = ofCode(action, code);
    if (known.isPresent()) {
      return known.get();
    }
    if (status == 507) {
      return full();
    }
    if (status >= 500 || status == 429 || status == 408 || status == 307) {
      return busy("HTTP " + status);
    }
    if (code.isEmpty() && header(e, "Content-Type").orElse("").contains("xml")) {
      return new Diagnosis(Kind.TRANSIENT, "the reply of " + server + " was cut short");
    }
    if (status == 409 && action == Action.CREATE) {
      return conflict();
    }
    if (status == 403) {
      return denied(action);
    }
    return code.isEmpty()
        ? new Diagnosis(
            Kind.FAILED, server + " answered HTTP " + status + ", not as S3 does; check --endpoint")
        : unknown(code, message);
  }

  private Optional<Diagnosis> ofCode(Action action, String code) {
    return Optional.ofNullable(
        switch (code) {
          case "NoSuchBucket" ->
              new Diagnosis(
                  Kind.NO_SUCH_BUCKET,
                  server
                      + " has no bucket "
                      + location.bucket()
                      + "; check the name, or create the bucket first");
          case "AccessDenied", "AllAccessDisabled" -> denied(action);
          case "InvalidAccessKeyId", "SignatureDoesNotMatch", "InvalidToken", "Unauthorized" ->
              new Diagnosis(
                  Kind.FAILED,
                  server
                      + " rejects the credentials ("
                      + code
                      + "); check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE");
          case "ExpiredToken", "TokenRefreshRequired" ->
              new Diagnosis(
                  Kind.FAILED,
                  "the credentials have expired; renew AWS_SESSION_TOKEN, or run aws sso login");
          // The SDK takes the server's time from this reply, so the next try can pass.
          case "RequestTimeTooSkewed" ->
              new Diagnosis(Kind.TRANSIENT, "this computer's clock is wrong; set it");
          case "InvalidObjectState" ->
              new Diagnosis(
                  Kind.FAILED,
                  "it is archived; restore it, and keep lifecycle rules away from the vault");
          case "QuotaExceeded", "XMinioStorageFull", "XMinioAdminBucketQuotaExceeded" -> full();
          case "ConditionalRequestConflict", "OperationAborted" -> conflict();
          case "SlowDown",
              "InternalError",
              "ServiceUnavailable",
              "RequestTimeout",
              "IncompleteBody",
              "BadDigest" ->
              busy(code);
          default -> null;
        });
  }

  /** The SDK's chain reports every source's failure in one string, and has no type for it. */
  private static Optional<Diagnosis> ofCredentials(Exception e) {
    String text = String.valueOf(e.getMessage());
    if (!(e instanceof AwsServiceException) && !text.contains("Unable to load credentials")) {
      return Optional.empty();
    }
    if (text.contains("Unable to execute HTTP request")
        || text.matches("(?s).*(Status Code: (5\\d\\d|429)|Rate exceeded).*")) {
      return Optional.of(
          new Diagnosis(
              Kind.TRANSIENT, "the service that issues AWS credentials is out of reach or busy"));
    }
    String remedy;
    if (text.contains("Service: Sts")) {
      remedy = "the profile's role could not be assumed; check its role_arn and source credentials";
    } else if (text.contains("Service: Sso")
        || text.contains("SSO")
        || text.contains("sso/cache")) {
      remedy = "the SSO session is missing or has expired; run aws sso login";
    } else {
      remedy =
          "no AWS credentials were found; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or set"
              + " AWS_PROFILE to a profile that works (aws configure, aws sso login)";
    }
    return Optional.of(new Diagnosis(Kind.FAILED, remedy));
  }

  private Diagnosis ofConnection(Exception e) {
    List<Throwable> causes =
        Stream.<Throwable>iterate(e, Objects::nonNull, Throwable::getCause).limit(16).toList();
    String reason = quote(causes.get(causes.size() - 1).getMessage());
    if (e instanceof AbortedException || Thread.currentThread().isInterrupted()) {
      return new Diagnosis(Kind.FAILED, "interrupted");
    }
    if (has(causes, CertificateException.class) || has(causes, SSLPeerUnverifiedException.class)) {
      return new Diagnosis(
          Kind.FAILED,
          "the certificate of "
              + server
              + " is not trusted; check --endpoint, or add its authority to Java's trust store");
    }
    if (has(causes, UnknownHostException.class)
        || has(causes, ConnectException.class)
        || has(causes, NoRouteToHostException.class)) {
      return new Diagnosis(
          Kind.TRANSIENT,
          server + " is unreachable (" + reason + "); check the network, --endpoint and --region");
    }
    if (has(causes, IOException.class)
        || e instanceof ApiCallAttemptTimeoutException
        || e instanceof ApiCallTimeoutException
        // The XML parser drops the IOException of a body that ends early.
        || String.valueOf(e.getMessage()).contains("Could not parse XML response")) {
      return new Diagnosis(
          Kind.TRANSIENT,
          "no whole reply came from "
              + server
              + " ("
              + reason
              + "); check the network and --endpoint");
    }
    return new Diagnosis(Kind.FAILED, reason);
  }

  private Diagnosis wrongRegion(Optional<String> right) {
    return new Diagnosis(
        Kind.FAILED,
        right
            .map(Failures::quote)
            .map(region -> "the bucket is in region " + region + "; pass --region " + region)
            .orElse("the bucket is in another region; name it with --region"));
  }

  private static Diagnosis denied(Action action) {
    return new Diagnosis(Kind.DENIED, "access denied; the credentials need " + action.permission);
  }

  private static Diagnosis conflict() {
    return new Diagnosis(Kind.TRANSIENT, "another request for it was under way; try again");
  }

  private Diagnosis full() {
    return new Diagnosis(Kind.FULL, server + " has no room left; free some or raise the quota");
  }

  private Diagnosis busy(String sign) {
    return new Diagnosis(
        Kind.TRANSIENT,
        server + " is busy or failing (" + sign + "); try later, or with fewer --connections");
  }

  private Diagnosis unknown(String code, @Nullable String message) {
    String name = code.matches("[A-Za-z]{1,64}") ? code : quote(code);
    return new Diagnosis(Kind.FAILED, server + " answered " + name + ": " + quote(message));
  }

  private static Optional<String> header(S3Exception e, String name) {
    return Optional.ofNullable(e.awsErrorDetails())
        .map(AwsErrorDetails::sdkHttpResponse)
        .flatMap(response -> response.firstMatchingHeader(name));
  }

  private static boolean has(List<Throwable> causes, Class<? extends Throwable> type) {
    return causes.stream().anyMatch(type::isInstance);
  }
}
