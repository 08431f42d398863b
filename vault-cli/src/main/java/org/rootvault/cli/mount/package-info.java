/** Shows a vault in a local folder, through FUSE. */
package org.rootvault.cli.mount;
