package io.github.coreshape.fit;

import io.github.coreshape.base.Internal;
import io.github.coreshape.svd.Spectrum;
import org.jspecify.annotations.Nullable;

/**
 * The search for the smallest decomposition that reaches an RRE, in any format.
 *
 * <p>It starts from a size that is enough, and bisects on the budget with quick trials, down to the
 * size that the tails rule out. Refining gains a little more than a trial shows, so the budget then
 * shrinks for as long as a refined fit still gets there.
 */
@Internal
public final class FewestParameters {
  private FewestParameters() {}

  /** A decomposition, with its count of numbers and its RRE. */
  public record Rung<T>(T value, long size, double rre) {}

  /**
   * What a format gives the search.
   *
   * @param <T> a trial
   * @param <R> a trial that was refined on X
   */
  public interface Ladder<T, R> {
    /** Returns the best trial that a quick look finds within a budget, or null if none can do. */
    @Nullable Rung<T> quick(long budget);

    /** Refines a trial on X. */
    Rung<R> refine(T trial);

    /**
     * Returns a refined fit a little below a size, or null if another try is not worth its cost.
     */
    @Nullable Rung<R> below(long size, int round);
  }

  /** Returns a little under the asked RRE, so that rounding cannot carry the result over it. */
  public static double target(double maxRre) {
    return maxRre * (1 - 1e-9) - (maxRre < Spectrum.RESIDUAL_BELOW ? maxRre / 100 : 1e-13);
  }

  /**
   * Climbs down from a trial that reaches the target.
   *
   * @param floor a size that no answer is below
   * @param firstStep the most to take off at first; each success doubles it
   * @param resolution bisection ends within the size over this
   */
  public static <T, R> R search(
      Ladder<T, R> ladder,
      Rung<T> enough,
      double target,
      long floor,
      long firstStep,
      int resolution) {
    Rung<T> best = enough;
    long failed = floor - 1;
    long step = firstStep;
    while (best.size() - failed > 1 + best.size() / resolution) {
      long budget = Math.max(best.size() - step, (failed + best.size()) / 2);
      Rung<T> found = ladder.quick(budget);
      if (found != null && found.rre() <= target) {
        best = found;
        step = Math.min(2 * step, enough.size());
      } else {
        failed = budget;
      }
    }
    Rung<R> refined = ladder.refine(best.value());
    for (int round = 0; refined.size() > floor; round++) {
      Rung<R> smaller = ladder.below(refined.size(), round);
      if (smaller == null || smaller.rre() > target) {
        break;
      }
      refined = smaller;
    }
    return refined.value();
  }
}
