package org.rootvault.catalog;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdException;
import org.rootvault.error.IntegrityException;

/** Zstandard, where it helps. What is shorter than its original is compressed, and nothing else. */
public final class Compression {
  private static final int LEVEL = 3;
  private static final int SHORTEST = 64;

  private Compression() {}

  public static byte[] shrink(byte[] plain) {
    if (plain.length < SHORTEST) {
      return plain;
    }
    byte[] packed = Zstd.compress(plain, LEVEL);
    return packed.length <= plain.length - plain.length / 32 - 1 ? packed : plain;
  }

  public static byte[] expand(byte[] stored, int length) throws IntegrityException {
    try {
      boolean compressed = stored.length < length && Zstd.getFrameContentSize(stored) == length;
      byte[] plain = compressed ? Zstd.decompress(stored, length) : stored;
      if (plain.length == length) {
        return plain;
      }
    } catch (ZstdException | ArrayIndexOutOfBoundsException e) {
      throw new IntegrityException("compressed data is malformed: " + e.getMessage());
    }
    throw new IntegrityException("compressed data has the wrong length");
  }
}
