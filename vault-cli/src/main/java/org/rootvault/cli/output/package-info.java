/** Standard output, as text or JSON, and the messages and progress on standard error. */
package org.rootvault.cli.output;
