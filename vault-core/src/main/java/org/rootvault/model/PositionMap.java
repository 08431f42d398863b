package org.rootvault.model;

/** Where a block store keeps the label of each block. */
public enum PositionMap {
  /** On the client, in sealed local state: 8 bytes a block. */
  CLIENT,
  /**
   * In blocks of the same tree, whose labels are in further blocks, until those that are left fit
   * one block. An access then takes one more path, and a few more round trips, for each level.
   */
  RECURSIVE
}
