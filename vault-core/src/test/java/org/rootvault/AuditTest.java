package org.rootvault;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.rootvault.model.Adjustment;
import org.rootvault.model.AuditReport;
import org.rootvault.model.AuditReport.Verdict;
import org.rootvault.model.Traffic;
import org.rootvault.model.VaultInfo;
import org.rootvault.model.VaultPath;
import org.rootvault.model.VaultSettings;

class AuditTest {
  private static final List<VaultPath> BOTH = List.of(VaultPath.of("a"), VaultPath.of("b"));

  private final Rig rig = new Rig(1);

  private Vault vault(VaultSettings settings) throws IOException {
    Vault vault = rig.create(settings.withCapacity(1000 * Rig.BLOCK));
    Rig.put(vault, "a", rig.bytes(4 * Rig.BLOCK));
    Rig.put(vault, "b", rig.bytes(11 * Rig.BLOCK));
    return vault;
  }

  @Test
  void itRecordsEveryRequestAndFindsASoundVaultUniform() throws IOException {
    try (Vault vault = vault(Rig.SMALL)) {
      Audit audit = Audit.of(vault, BOTH, 20);
      long accesses = vault.info().privacy().accesses();
      Traffic.Count before = vault.traffic().total();

      AuditReport report = audit.run();

      Traffic.Count after = vault.traffic().total();
      assertThat(report.verdict()).isEqualTo(Verdict.UNIFORM);
      assertThat(report.bytes()).isEqualTo(after.bytes() - before.bytes());
      assertThat(audit.accesses()).isEqualTo(vault.info().privacy().accesses() - accesses);
      assertThat(report.leaves()).isBetween(audit.accesses() * 9 / 10, audit.accesses());
      assertThat((double) (audit.estimate().bytesDown() + audit.estimate().bytesUp()))
          .isCloseTo((double) report.bytes(), within(0.1 * report.bytes()));
      assertThat(report.html())
          .contains("Plain encrypted store: not uniform", "can tell some of them apart");
    }
  }

  @Test
  void itSeesTheBiasOfAnEpsilonAndSpendsWhatItSaid() throws IOException {
    try (Vault vault = vault(Rig.SMALL.withSubtreeBits(5).withEpsilon(9))) {
      Audit audit = Audit.of(vault, BOTH, 10);
      double before = vault.info().privacy().ledger().spent();

      assertThat(audit.run().verdict()).isEqualTo(Verdict.NOT_UNIFORM);
      assertThat(vault.info().privacy().ledger().spent() - before)
          .isEqualTo(audit.epsilon())
          .isEqualTo(9.0 * 10 * (4 + 12));
    }
  }

  @Test
  void itWillNotUseUpTheBudget() throws IOException {
    try (Vault vault = vault(Rig.SMALL.withEpsilon(1).withPrivacyBudget(100))) {
      VaultInfo.Privacy before = vault.info().privacy();

      assertThatThrownBy(Audit.of(vault, BOTH, 20)::run)
          .hasMessageContaining("would spend epsilon 320");
      assertThat(vault.info().privacy()).isEqualTo(before);
    }
  }

  @Test
  void itWillNotUseUpTheBudgetAtAnEpsilonThatWasRaisedSince() throws IOException {
    try (Vault vault = vault(Rig.SMALL.withPrivacyBudget(100))) {
      Audit audit = Audit.of(vault, BOTH, 20);
      try (Vault other = rig.open("other")) {
        other.tune(Adjustment.none().withEpsilon(1));
      }

      assertThatThrownBy(audit::run).hasMessageContaining("would spend epsilon 320");
      assertThat(vault.info().privacy().ledger().spent()).isZero();
    }
  }

  @Test
  void itWillNotSpendMoreThanItSaid() throws IOException {
    try (Vault vault = vault(Rig.SMALL)) {
      Audit audit = Audit.of(vault, BOTH, 20);
      vault.tune(Adjustment.none().withEpsilon(1));

      assertThatThrownBy(audit::run).hasMessageContaining("would spend epsilon 320, not 0");
      assertThat(vault.info().privacy().ledger().spent()).isZero();
    }
  }

  @Test
  void scansShowNoLeavesAndSpendNothing() throws IOException {
    try (Vault vault = rig.create(Rig.SMALL.withEpsilon(1))) {
      Rig.put(vault, "large", rig.bytes(80 * Rig.BLOCK));
      Audit audit = Audit.of(vault, List.of(VaultPath.ROOT), 2);

      AuditReport report = audit.run();

      assertThat(audit.epsilon()).isZero();
      assertThat(report.verdict()).isEqualTo(Verdict.INCONCLUSIVE);
      assertThat(report.html()).contains("no leaves to test").doesNotContain("NaN");
    }
  }
}
