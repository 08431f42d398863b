/**
 * Root ORAM as in Wagh, Cuff and Mittal, "Differentially Private Oblivious RAM" (PETS 2018), free
 * of I/O and encryption.
 */
package org.rootvault.oram;
