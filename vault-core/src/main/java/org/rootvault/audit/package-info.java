/** Judges and draws what a provider sees, from the names and sizes in recorded requests alone. */
package org.rootvault.audit;
