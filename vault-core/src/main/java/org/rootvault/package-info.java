/** Root Vault's API. Start at {@link org.rootvault.Vault}. */
package org.rootvault;
