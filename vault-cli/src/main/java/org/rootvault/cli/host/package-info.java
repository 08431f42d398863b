/** What a command takes from its process: arguments, environment, streams and the terminal. */
package org.rootvault.cli.host;
