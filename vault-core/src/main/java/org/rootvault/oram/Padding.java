package org.rootvault.oram;

/** Rounds the number of accesses of an operation up, so that it tells less. */
public final class Padding {
  /** No operation has fewer accesses. */
  public static final int SMALLEST = 4;

  private Padding() {}

  /** Padmé: keeps O(log log n) leading bits, and adds at most 12%. */
  public static int padme(int accesses) {
    int n = Math.max(accesses, SMALLEST);
    int exponent = 31 - Integer.numberOfLeadingZeros(n);
    int kept = 32 - Integer.numberOfLeadingZeros(exponent);
    int mask = (1 << (exponent - kept)) - 1;
    return (n + mask) & ~mask;
  }

  public static int powerOfTwo(int accesses) {
    return Integer.highestOneBit(Math.max(accesses, SMALLEST) - 1) << 1;
  }
}
