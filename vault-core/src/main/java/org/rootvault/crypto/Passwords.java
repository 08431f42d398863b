package org.rootvault.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.CharBuffer;
import java.text.Normalizer;

/** Turns a password into the bytes that are stretched, the same however it was typed. */
public final class Passwords {
  private static final int MAX_LENGTH = 1024;

  private Passwords() {}

  /** UTF-8 of the password in Unicode form NFC. */
  public static byte[] encode(char[] password) {
    if (password.length == 0) {
      throw new IllegalArgumentException("the password is empty");
    }
    String normal = Normalizer.normalize(CharBuffer.wrap(password), Normalizer.Form.NFC);
    if (normal.length() > MAX_LENGTH) {
      throw new IllegalArgumentException(
          "the password is longer than " + MAX_LENGTH + " characters");
    }
    // Either would make different passwords equal.
    if (normal.indexOf(0xfffd) >= 0 || !UTF_8.newEncoder().canEncode(normal)) {
      throw new IllegalArgumentException(
          "the password holds bytes that could not be decoded as text; give it in UTF-8");
    }
    return normal.getBytes(UTF_8);
  }
}
