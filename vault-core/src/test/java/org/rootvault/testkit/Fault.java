package org.rootvault.testkit;

import java.util.List;
import java.util.Map;

/** What a {@link FaultProxy} does to one request. */
public sealed interface Fault {
  /** Forwards the request untouched; in a script, it lets one request by. */
  Fault NONE = Wire.NONE;

  /** Resets the connection; the server never sees the request. */
  Fault RESET = Wire.RESET;

  /** Reads none of the request's body and never answers. */
  Fault STALL = Wire.STALL;

  /** Carries the request out, sends half of the reply's body, and then nothing. */
  Fault STALL_IN_BODY = Wire.STALL_IN_BODY;

  /** Carries the request out, sends half of the reply's body, and closes the connection. */
  Fault SHORT_BODY = Wire.SHORT_BODY;

  /** Carries the request out, and resets the connection instead of replying. */
  Fault LOST_REPLY = Wire.LOST_REPLY;

  /** 503, as S3 throttles. */
  Fault SLOW_DOWN = s3Error(503, "SlowDown");

  /** 429, as GCS and R2 throttle. */
  Fault TOO_MANY_REQUESTS = reply(429, "text/plain", "Too many requests");

  /** 500. */
  Fault SERVER_ERROR = s3Error(500, "InternalError");

  /** Every fault that another try cures and that takes no timeout to notice. */
  static List<Fault> quick() {
    return List.of(SLOW_DOWN, TOO_MANY_REQUESTS, SERVER_ERROR, RESET, SHORT_BODY, LOST_REPLY);
  }

  /** Answers in the server's place. */
  static Fault reply(int status, String contentType, String body) {
    return new Reply(status, Map.of("Content-Type", contentType), body);
  }

  /** Answers in the server's place with an error document of S3's form. */
  static Fault s3Error(int status, String code) {
    return reply(
        status,
        "application/xml",
        "<Error><Code>" + code + "</Code><Message>Injected fault</Message></Error>");
  }

  /** A canned reply; the server never sees the request. */
  record Reply(int status, Map<String, String> headers, String body) implements Fault {}

  /** Faults of the connection. A reply that has no body to cut is withheld whole. */
  enum Wire implements Fault {
    NONE,
    RESET,
    STALL,
    STALL_IN_BODY,
    SHORT_BODY,
    LOST_REPLY
  }
}
