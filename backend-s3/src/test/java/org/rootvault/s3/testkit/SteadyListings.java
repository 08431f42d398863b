package org.rootvault.s3.testkit;

import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;
import org.gaul.s3proxy.blobstore.BlobStore;
import org.gaul.s3proxy.blobstore.ForwardingBlobStore;
import software.amazon.awssdk.services.s3.model.DeleteObjectRequest;
import software.amazon.awssdk.services.s3.model.DeleteObjectResponse;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Request;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;

/**
 * Keeps deletes out of listings. S3Proxy reads a folder's names and then drops those that have gone
 * since, so it can miss both a deleted key and the one that was made just before the delete.
 */
final class SteadyListings extends ForwardingBlobStore {
  private final ReadWriteLock locks = new ReentrantReadWriteLock();

  SteadyListings(BlobStore blobs) {
    super(blobs);
  }

  @Override
  public ListObjectsV2Response list(ListObjectsV2Request request) {
    return holding(locks.writeLock(), () -> super.list(request));
  }

  @Override
  public DeleteObjectResponse removeBlob(DeleteObjectRequest request) {
    return holding(locks.readLock(), () -> super.removeBlob(request));
  }

  private static <T> T holding(Lock lock, Supplier<T> call) {
    lock.lock();
    try {
      return call.get();
    } finally {
      lock.unlock();
    }
  }
}
