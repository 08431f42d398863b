/**
 * Private lookups of records by index: the paper's DP-PIR, with this process as the trusted party.
 */
package org.rootvault.cli.pir;
