/** The binary encoding of everything that is stored: big-endian numbers, and varints. */
package org.rootvault.wire;
