/** The objects that are read before anything is authenticated: the configuration and the keys. */
package org.rootvault.keyring;
