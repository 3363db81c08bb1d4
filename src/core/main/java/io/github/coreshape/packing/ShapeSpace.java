package io.github.coreshape.packing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.SmallBudgetException;
import io.github.coreshape.base.Text;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * The core shapes that a tensor allows, and what each costs: cost(r) = ∏ Rₙ + Σ priceₙ · Rₙ. The
 * price of a rank is the mode's length Iₙ, or 0 for a mode that is kept whole.
 *
 * <p>Costs saturate at {@link Long#MAX_VALUE}, which fits no budget, so they cannot overflow.
 */
public final class ShapeSpace {
  private final long[] dims;
  private final long[] prices;
  private final int[] least;
  private final int[] most;

  /** Makes the space of a tensor with these mode lengths, and checks the limits against them. */
  public ShapeSpace(long[] dims, RankLimits limits) {
    this.dims = dims.clone();
    prices = dims.clone();
    least = new int[dims.length];
    Arrays.fill(least, 1);
    most = Arrays.stream(dims).mapToInt(dim -> (int) Math.min(dim, Integer.MAX_VALUE)).toArray();
    limits.byMode().forEach(this::apply);
  }

  private void apply(int mode, RankLimits.Limit limit) {
    if (mode < 0 || mode >= dims.length) {
      throw new BadInputException(
          "There is no mode %d to limit: the modes of a %s tensor are 0 to %d.",
          mode, Text.dims(dims), dims.length - 1);
    }
    switch (limit.kind()) {
      case AT_MOST -> most[mode] = Math.min(most[mode], limit.rank());
      case FIXED -> {
        checkRank(mode, limit.rank());
        least[mode] = limit.rank();
        most[mode] = limit.rank();
      }
      case WHOLE -> {
        least[mode] = most[mode];
        prices[mode] = 0;
      }
    }
  }

  /** Returns a · b for a, b ≥ 0, or {@link Long#MAX_VALUE} if that is less. */
  public static long times(long a, long b) {
    long product = a * b;
    return Math.multiplyHigh(a, b) != 0 || product < 0 ? Long.MAX_VALUE : product;
  }

  /** Returns a + b for a, b ≥ 0, or {@link Long#MAX_VALUE} if that is less. */
  public static long plus(long a, long b) {
    long sum = a + b;
    return sum < 0 ? Long.MAX_VALUE : sum;
  }

  /** Returns N, the number of modes. */
  public int order() {
    return dims.length;
  }

  /** Returns the mode lengths. */
  public long[] dims() {
    return dims.clone();
  }

  /** Returns what one more rank of this mode adds to its factor. */
  public long price(int mode) {
    return prices[mode];
  }

  /** Tells whether a mode is kept whole, with no factor. */
  public boolean isWhole(int mode) {
    return prices[mode] == 0;
  }

  /** Returns the smallest allowed rank of a mode: 1 unless the rank is fixed. */
  public int least(int mode) {
    return least[mode];
  }

  /** Returns the largest allowed rank of a mode. */
  public int most(int mode) {
    return most[mode];
  }

  /** Returns the limits of this space, with each mode under a new number. */
  public RankLimits limits(IntUnaryOperator renumbered) {
    RankLimits limits = RankLimits.none();
    for (int mode = 0; mode < dims.length; mode++) {
      int number = renumbered.applyAsInt(mode);
      if (isWhole(mode)) {
        limits = limits.whole(number);
      } else if (isLimited(mode)) {
        limits =
            least[mode] > 1 ? limits.fixed(number, least[mode]) : limits.atMost(number, most[mode]);
      }
    }
    return limits;
  }

  /** Tells whether a limit rules out some rank of a mode that has a factor. */
  public boolean isLimited(int mode) {
    return !isWhole(mode) && (least[mode] > 1 || most[mode] < dims[mode]);
  }

  /** Returns the cheapest allowed shape. */
  public int[] smallest() {
    return least.clone();
  }

  /** Returns ∏ Rₙ. */
  public static long coreCost(int[] ranks) {
    long core = 1;
    for (int rank : ranks) {
      core = times(core, rank);
    }
    return core;
  }

  /** Returns Σ priceₙ · Rₙ. */
  public long factorCost(int[] ranks) {
    long factors = 0;
    for (int mode = 0; mode < ranks.length; mode++) {
      factors = plus(factors, times(prices[mode], ranks[mode]));
    }
    return factors;
  }

  /** Returns the numbers that a decomposition of this shape stores. */
  public long cost(int[] ranks) {
    return plus(coreCost(ranks), factorCost(ranks));
  }

  /** Tells whether a shape costs no more than the budget. */
  public boolean fits(int[] ranks, long budget) {
    long cost = cost(ranks);
    return cost <= budget && cost < Long.MAX_VALUE;
  }

  /**
   * Lowers ranks to what is allowed and of use: a rank above the product of the others adds
   * nothing, as the core's unfolding has only that many columns.
   */
  public int[] usable(int[] given) {
    int[] ranks = new int[given.length];
    Arrays.setAll(ranks, mode -> Math.min(given[mode], most[mode]));
    // Only the largest rank can be above the product of the others, and then they are not.
    for (int mode = 0; mode < ranks.length; mode++) {
      int rank = ranks[mode];
      ranks[mode] = 1;
      ranks[mode] = (int) Math.min(rank, Math.max(least[mode], coreCost(ranks)));
    }
    return ranks;
  }

  /**
   * Returns a cost that no usable shape with at least these ranks is below: its core holds at least
   * the square of each rank that it chose.
   */
  public long leastCost(int[] ranks) {
    long core = coreCost(ranks);
    for (int mode = 0; mode < ranks.length; mode++) {
      core = ranks[mode] > least[mode] ? Math.max(core, (long) ranks[mode] * ranks[mode]) : core;
    }
    return plus(core, factorCost(ranks));
  }

  /**
   * Returns the largest allowed rank of one mode that fits the budget beside the other ranks. It is
   * below {@link #least} if none does.
   */
  public int largest(int mode, int[] ranks, long budget) {
    int[] others = ranks.clone();
    others[mode] = 1;
    long slope = plus(coreCost(others), prices[mode]);
    others[mode] = 0;
    long room = Math.min(budget, Long.MAX_VALUE - 1) - factorCost(others);
    return (int) Math.max(0, Math.min(most[mode], room / slope));
  }

  /** Refuses a budget that the cheapest shape exceeds. */
  public void checkBudget(long budget) {
    if (!fits(least, budget)) {
      throw new SmallBudgetException(
          "A budget of %s is too small for a %s tensor: the least is %s, the cost of shape %s.",
          Text.count(budget), Text.dims(dims), Text.count(cost(least)), Shape.of(least));
    }
  }

  /** Refuses a shape of another order, or with a rank that its mode does not allow. */
  public void checkShape(Shape shape) {
    if (shape.order() != dims.length) {
      throw new BadInputException(
          "Shape %s has %d ranks, but the %s tensor has %d modes: give one rank for each.",
          shape, shape.order(), Text.dims(dims), dims.length);
    }
    for (int mode = 0; mode < dims.length; mode++) {
      checkRank(mode, shape.rank(mode));
    }
  }

  private void checkRank(int mode, int rank) {
    if (least[mode] == most[mode] && dims[mode] > 1 && rank != least[mode]) {
      throw new BadInputException(
          "Rank %d of mode %d is out of range: its limit sets it to %d.", rank, mode, least[mode]);
    }
    if (rank < least[mode] || rank > most[mode]) {
      throw new BadInputException(
          "Rank %d of mode %d is out of range: take %d to %d for this %s tensor.",
          rank, mode, least[mode], most[mode], Text.dims(dims));
    }
  }
}
