/** How a command ends: its exit code, and a cause and a remedy for whatever was thrown. */
package org.rootvault.cli.failure;
