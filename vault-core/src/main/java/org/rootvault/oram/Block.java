package org.rootvault.oram;

/** One copy of a block. The engine never looks at the content. */
public record Block<T>(int address, long label, T content) {}
