/** The failures that a caller may want to tell apart. All are {@link java.io.IOException}s. */
package org.rootvault.error;
