/**
 * The SPI for places that hold a vault's objects. Implement {@link
 * org.rootvault.store.ObjectStore}, and {@link org.rootvault.store.StoreProvider} to have it found
 * by URL scheme.
 */
package org.rootvault.store;
