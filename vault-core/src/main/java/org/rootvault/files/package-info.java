/**
 * Moves content between local disk and blocks, and publishes the catalog's changes with it. {@link
 * org.rootvault.files.FileTree} is the way in. An {@link org.rootvault.files.Upload} cuts, packs
 * and stores, a {@link org.rootvault.files.Download} fetches and assembles, and both run in a
 * {@link org.rootvault.files.CatalogSession}.
 */
package org.rootvault.files;
