/** Reads the values of options as people type them. */
package org.rootvault.cli.convert;
