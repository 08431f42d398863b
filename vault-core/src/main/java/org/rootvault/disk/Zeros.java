package org.rootvault.disk;

import java.util.Arrays;

/** Finds the stretches of a file that can be holes. */
public final class Zeros {
  private Zeros() {}

  /** Whether a stretch, which is not empty, holds only zeros. */
  public static boolean only(byte[] bytes, int offset, int length) {
    int end = offset + length;
    return bytes[offset] == 0 && Arrays.equals(bytes, offset + 1, end, bytes, offset, end - 1);
  }
}
