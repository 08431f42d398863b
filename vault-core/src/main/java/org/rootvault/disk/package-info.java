/**
 * The user's files on local disk: walking and reading them, their names as bytes, and writing them
 * so that only a whole file gets its name. It knows nothing of the catalog or of blocks.
 */
package org.rootvault.disk;
