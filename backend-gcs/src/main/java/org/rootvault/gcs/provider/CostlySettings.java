package org.rootvault.gcs.provider;

import com.google.cloud.storage.BucketInfo;
import com.google.cloud.storage.BucketInfo.LifecycleRule.SetStorageClassLifecycleAction;
import com.google.cloud.storage.BucketInfo.ObjectRetention;
import com.google.cloud.storage.BucketInfo.SoftDeletePolicy;
import com.google.cloud.storage.StorageClass;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the settings under which a bucket keeps, or bills, the objects that a vault deletes. */
final class CostlySettings {
  private static final Map<String, Integer> MINIMUM_DAYS =
      Map.of("NEARLINE", 30, "COLDLINE", 90, "ARCHIVE", 365);

  private CostlySettings() {}

  static List<String> of(BucketInfo bucket, String url) {
    List<String> warnings = new ArrayList<>();
    String update = "run 'gcloud storage buckets update " + url + " ";
    if (Boolean.TRUE.equals(bucket.versioningEnabled())) {
      warnings.add(
          "%s has versioning, which keeps and bills every deleted object; %s--no-versioning'."
              .formatted(url, update));
    }
    SoftDeletePolicy softDelete = bucket.getSoftDeletePolicy();
    if (softDelete != null && isPositive(softDelete.getRetentionDuration())) {
      warnings.add(
          "%s has soft delete, which bills every deleted object for %d days; %s--clear-soft-delete'."
              .formatted(url, softDelete.getRetentionDuration().toDays(), update));
    }
    if (isPositive(bucket.getRetentionPeriodDuration())) {
      String remedy =
          Boolean.TRUE.equals(bucket.retentionPolicyIsLocked())
              ? "it is locked, so use another bucket"
              : update + "--clear-retention-period'";
      warnings.add(
          "%s has a retention policy, which forbids deleting new objects; %s."
              .formatted(url, remedy));
    }
    if (Boolean.TRUE.equals(bucket.getDefaultEventBasedHold())) {
      warnings.add(
          "%s puts a hold on new objects, which forbids deleting them; %s%s'."
              .formatted(url, update, "--no-default-event-based-hold"));
    }
    ObjectRetention lock = bucket.getObjectRetention();
    if (lock != null && ObjectRetention.Mode.ENABLED.equals(lock.getMode())) {
      warnings.add(
          url
              + " allows object retention locks, and a locked object cannot be deleted; set none"
              + " on the vault's objects.");
    }
    if (minimumDays(bucket.getStorageClass()) > 0) {
      warnings.add(
          "%s is of class %s, which bills every object for at least %d days; %s%s'."
              .formatted(
                  url,
                  bucket.getStorageClass(),
                  minimumDays(bucket.getStorageClass()),
                  update,
                  "--default-storage-class=STANDARD"));
    }
    if (bucket.getLifecycleRules().stream().anyMatch(CostlySettings::movesToMinimumTerm)) {
      warnings.add(
          url
              + " has a lifecycle rule that moves objects to a class with a minimum term; make"
              + " sure that it leaves out the vault's prefix.");
    }
    return warnings;
  }

  private static boolean movesToMinimumTerm(BucketInfo.LifecycleRule rule) {
    return rule.getAction() instanceof SetStorageClassLifecycleAction move
        && minimumDays(move.getStorageClass()) > 0;
  }

  private static int minimumDays(@Nullable StorageClass storageClass) {
    return storageClass == null ? 0 : MINIMUM_DAYS.getOrDefault(storageClass.name(), 0);
  }

  private static boolean isPositive(@Nullable Duration duration) {
    return duration != null && duration.compareTo(Duration.ZERO) > 0;
  }
}
