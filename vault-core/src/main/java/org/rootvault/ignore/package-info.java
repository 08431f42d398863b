/** Patterns in the syntax of gitignore, free of I/O. */
package org.rootvault.ignore;
