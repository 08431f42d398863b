package org.rootvault.model;

import java.time.Instant;

/**
 * One way into a vault.
 *
 * @param id names it for removal
 * @param recovery whether it is a recovery key and not a password
 * @param created when it was made, by the clock of the device that made it
 * @param current whether this is the key that opened the vault
 */
public record KeyInfo(String id, boolean recovery, Instant created, boolean current) {}
