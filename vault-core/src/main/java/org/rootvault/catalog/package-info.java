/**
 * What the vault holds: entries, old versions, and where pieces lie. A {@link
 * org.rootvault.catalog.Change} is a list of steps, the journal is all changes laid out in blocks,
 * and {@link org.rootvault.catalog.Catalog} is this device's index of their result. It touches no
 * file's content.
 */
package org.rootvault.catalog;
