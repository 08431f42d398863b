/**
 * Keeps a vault in S3 or a compatible service. With this jar present, {@code s3://bucket/prefix}
 * names a store; {@link org.rootvault.s3.S3Stores} opens one on a client of your own.
 */
package org.rootvault.s3;
