/** What the servers share: where they listen, their TLS identity, and Jetty. */
package org.rootvault.cli.listen;
