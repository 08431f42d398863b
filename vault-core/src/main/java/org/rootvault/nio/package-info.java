/**
 * A {@code java.nio.file} provider over the public API. {@link org.rootvault.nio.VaultProvider} is
 * the JDK's way in, and {@link org.rootvault.nio.VaultFileSystem} is ours.
 */
package org.rootvault.nio;
