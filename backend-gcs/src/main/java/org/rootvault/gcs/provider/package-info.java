/** The store and its provider, over Google's client. Nothing here is exported. */
package org.rootvault.gcs.provider;
