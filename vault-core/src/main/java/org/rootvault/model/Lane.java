package org.rootvault.model;

/** A way to move blocks. All hide which blocks; all but {@link #PATH} show the direction. */
public enum Lane {
  /** One access of Root ORAM for each block. */
  PATH,
  /** Inserts new blocks along a third as many paths, taken in a fixed order. */
  APPEND,
  /** Inserts new blocks while it rewrites the tree from one end to the other. */
  SWEEP,
  /** Reads every bucket and writes nothing. */
  SCAN
}
