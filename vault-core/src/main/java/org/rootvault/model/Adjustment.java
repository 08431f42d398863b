package org.rootvault.model;

import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Consumer;

/** Changes to a live vault's settings. Immutable; what is not named stays as it is. */
public final class Adjustment {
  private OptionalInt subtreeBits = OptionalInt.empty();
  private OptionalLong clientStorage = OptionalLong.empty();
  private OptionalDouble epsilon = OptionalDouble.empty();
  private OptionalDouble privacyBudget = OptionalDouble.empty();
  private boolean redraw;

  private Adjustment() {}

  /** Changes nothing. */
  public static Adjustment none() {
    return new Adjustment();
  }

  private Adjustment with(Consumer<Adjustment> change) {
    Adjustment copy = new Adjustment();
    copy.subtreeBits = subtreeBits;
    copy.clientStorage = clientStorage;
    copy.epsilon = epsilon;
    copy.privacyBudget = privacyBudget;
    copy.redraw = redraw;
    change.accept(copy);
    return copy;
  }

  /** Sets k. Raising it moves only the top of the tree; lowering it rewrites the whole tree. */
  public Adjustment withSubtreeBits(int bits) {
    return with(copy -> copy.subtreeBits = OptionalInt.of(bits));
  }

  /** Limits the stash. Unless k is set too, k then grows with the tree as far as this allows. */
  public Adjustment withClientStorage(long bytes) {
    return with(copy -> copy.clientStorage = OptionalLong.of(bytes));
  }

  /** Sets epsilon. Labels that were drawn under a higher one cost that until they are redrawn. */
  public Adjustment withEpsilon(double epsilon) {
    return with(copy -> copy.epsilon = OptionalDouble.of(epsilon));
  }

  /** See {@link VaultSettings#withPrivacyBudget}. What has been spent still counts. */
  public Adjustment withPrivacyBudget(double epsilon) {
    return with(copy -> copy.privacyBudget = OptionalDouble.of(epsilon));
  }

  /** Also draws every label anew, uniformly, which rewrites the whole tree. */
  public Adjustment withRedraw(boolean redraw) {
    return with(copy -> copy.redraw = redraw);
  }

  /** See {@link #withSubtreeBits}. */
  public OptionalInt subtreeBits() {
    return subtreeBits;
  }

  /** See {@link #withClientStorage}. */
  public OptionalLong clientStorage() {
    return clientStorage;
  }

  /** See {@link #withEpsilon}. */
  public OptionalDouble epsilon() {
    return epsilon;
  }

  /** See {@link #withPrivacyBudget}. */
  public OptionalDouble privacyBudget() {
    return privacyBudget;
  }

  /** See {@link #withRedraw}. */
  public boolean redraw() {
    return redraw;
  }
}
