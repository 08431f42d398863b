/** Keys and sealing, built from Argon2id, HMAC-SHA-256 and AES-256-GCM. */
package org.rootvault.crypto;
