/**
 * The commands, one class each. {@link org.rootvault.cli.Main} starts one, and no package below
 * knows of this one.
 */
package org.rootvault.cli;
