/**
 * Files and folders over blocks: pieces, packing, the catalog, and copying to and from local disk.
 * {@link org.rootvault.files.FileTree} is the way in.
 */
package org.rootvault.files;
