package org.rootvault.model;

/**
 * A block store's sizes and geometry, as of its newest commit.
 *
 * @param blocks how many addresses it has
 * @param levels the levels of position blocks above the data; each access takes one path more
 * @param positionBytes the labels that a client holds: of its part of the map, and of the stash
 */
public record BlockStoreInfo(
    int blocks, int levels, long positionBytes, VaultInfo.Tree tree, VaultInfo.Privacy privacy) {}
