/** A device's local state: a sealed cache that can be lost at any moment. */
package org.rootvault.home;
