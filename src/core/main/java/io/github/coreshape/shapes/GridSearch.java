package io.github.coreshape.shapes;

import io.github.coreshape.base.BadInputException;
import java.util.Comparator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Grid search (Lemma 4.3): tries only the ranks ⌈(1 + ε)ᵏ⌉, and keeps at least 1/(1 + ε) of the
 * optimum over any downward-closed set of shapes (Definition 4.2).
 */
public record GridSearch(double epsilon) {
  /** Checks that 0 &lt; ε ≤ 1. */
  public GridSearch {
    checkEpsilon(epsilon);
  }

  /** Refuses an ε that no approximation scheme takes. */
  public static void checkEpsilon(double epsilon) {
    if (!(epsilon > 0 && epsilon <= 1)) {
      throw new BadInputException(
          "Epsilon %s is out of range: take a number above 0 and at most 1.", epsilon);
    }
  }

  /** Returns the share of the optimum that Lemma 4.3 proves. */
  public double ratio() {
    return 1 / (1 + epsilon);
  }

  /** Returns the distinct rounded powers of 1 + ε up to {@code most}. Rounded up, they are S⁽ᵋ⁾. */
  public LongStream powers(long most, DoubleUnaryOperator rounding) {
    // Up to 1/ε the powers are at most 1 apart, so they round to every integer.
    long dense = Math.min(most, (long) (1 / epsilon));
    if (dense == most) {
      return LongStream.rangeClosed(1, most);
    }
    LongStream sparse =
        LongStream.iterate((long) (Math.log((double) dense) / Math.log1p(epsilon)), k -> k + 1)
            .mapToDouble(k -> rounding.applyAsDouble(Math.pow(1 + epsilon, (double) k)))
            .takeWhile(power -> power < 0x1p63 && (long) power <= most)
            .mapToLong(power -> (long) power);
    return LongStream.concat(LongStream.rangeClosed(1, dense), sparse).distinct();
  }

  /** Returns the best feasible shape on the grid, up to the given rank in each mode. */
  public int[] best(
      Objective objective,
      IntUnaryOperator most,
      Predicate<int[]> feasible,
      Comparator<int[]> ties) {
    return new Enumeration(
            objective.order(), n -> candidates(objective, n, most.applyAsInt(n)), feasible)
        .best(objective, ties, ranks -> true, "Grid search at epsilon " + epsilon);
  }

  /** A rank whose last values are zeros is lowered to its last positive value, the top. */
  private IntStream candidates(Objective objective, int mode, int most) {
    int top = objective.top(mode);
    // The first grid point past the top, which stands for it, is at most twice as large.
    LongStream grid = powers(Math.min(most, 2L * top), Math::ceil);
    return objective.choices(mode) == 1
        ? IntStream.of(top)
        : grid.mapToInt(rank -> (int) Math.min(rank, top)).distinct();
  }
}
