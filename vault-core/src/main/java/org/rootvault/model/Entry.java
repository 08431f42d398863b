package org.rootvault.model;

import java.time.Instant;

/** A file, folder or symbolic link in a vault. Only the vault implements this. */
public interface Entry {
  /** What an entry is. */
  enum Type {
    FILE,
    FOLDER,
    LINK
  }

  /** Where it is. */
  VaultPath path();

  /** What it is. */
  Type type();

  /** A file's length in bytes; 0 for a folder or a link. */
  long size();

  /** The POSIX permission bits, such as {@code 0644}. */
  int mode();

  /** When its source was last modified. */
  Instant modified();

  /** The bytes of a link's target; empty for anything else. */
  byte[] linkTarget();
}
