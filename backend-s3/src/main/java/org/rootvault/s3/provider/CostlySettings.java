package org.rootvault.s3.provider;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.BucketVersioningStatus;
import software.amazon.awssdk.services.s3.model.ObjectLockConfiguration;
import software.amazon.awssdk.services.s3.model.ObjectLockEnabled;

/** Finds the settings under which a bucket keeps, and bills, the objects that a vault deletes. */
record CostlySettings(
    S3Client client, String bucket, @Nullable AwsRequestOverrideConfiguration overrides) {
  List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    if (isKnown(this::isVersioned)) {
      warnings.add(
          "Bucket "
              + bucket
              + " has versioning on, so every object that the vault deletes stays billed; suspend"
              + " it, or add a lifecycle rule that expires noncurrent versions after a day.");
    }
    if (isKnown(this::isLocked)) {
      warnings.add(
          "Bucket "
              + bucket
              + " has object lock, so every object that the vault deletes stays billed until its"
              + " retention ends; use a bucket without it.");
    }
    return List.copyOf(warnings);
  }

  private boolean isVersioned() {
    return client
            .getBucketVersioning(request -> request.bucket(bucket).overrideConfiguration(overrides))
            .status()
        == BucketVersioningStatus.ENABLED;
  }

  private boolean isLocked() {
    ObjectLockConfiguration lock =
        client
            .getObjectLockConfiguration(
                request -> request.bucket(bucket).overrideConfiguration(overrides))
            .objectLockConfiguration();
    return lock != null && lock.objectLockEnabled() == ObjectLockEnabled.ENABLED;
  }

  private static boolean isKnown(BooleanSupplier setting) {
    try {
      return setting.getAsBoolean();
    } catch (SdkException deniedOrNotSet) {
      return false;
    }
  }
}
