/** The values that go into and come out of a {@code Vault}. */
package org.rootvault.model;
