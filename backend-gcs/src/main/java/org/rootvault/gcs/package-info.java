/**
 * Keeps a vault in Google Cloud Storage. With this jar present, {@code gs://bucket/prefix} names a
 * store; {@link org.rootvault.gcs.GcsStores} opens one on a client of your own.
 */
package org.rootvault.gcs;
