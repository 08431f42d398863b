/**
 * Durable, oblivious blocks over a store: the log, turn-taking, rounds, lanes and recovery. {@link
 * org.rootvault.rounds.Blocks} is the way in. Nothing here is thread-safe; tasks on worker threads
 * get what they need beforehand and never touch the replica.
 */
package org.rootvault.rounds;
