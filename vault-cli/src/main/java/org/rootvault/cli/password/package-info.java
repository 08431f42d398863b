/** Gets a password from a file, a command, the environment or the user. */
package org.rootvault.cli.password;
