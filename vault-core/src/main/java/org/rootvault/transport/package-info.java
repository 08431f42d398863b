/** Wrappers round the store SPI, and the means to make many calls at once. */
package org.rootvault.transport;
