/** Predicts a vault's stash and traffic from its settings alone. */
package org.rootvault.plan;
