/** restic's REST protocol, over a folder of a vault. */
package org.rootvault.cli.restic;
