/** The store and its provider, over the AWS SDK. Nothing here is exported. */
package org.rootvault.s3.provider;
