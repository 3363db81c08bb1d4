package io.github.coreshape.shapes;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internals;
import io.github.coreshape.base.Text;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The core shapes that a tensor allows, and what each costs: cost(r) = ∏ Rₙ + Σ priceₙ · Rₙ. The
 * price of a rank is the mode's length Iₙ, or 0 for a mode that is kept whole.
 *
 * <p>Costs saturate at {@link Long#MAX_VALUE}, which fits no budget, so they cannot overflow.
 */
public final class ShapeSpace implements Edges {
  /** The ranks that one mode may take; with a least of 0, the mode is kept whole. */
  public record Limit(int least, int most) {
    public static final Limit WHOLE = new Limit(0, Integer.MAX_VALUE);
  }

  private final Map<Object, Limit> limits;
  private final long[] dims;
  private final long[] prices;
  private final int[] least;
  private final int[] most;

  /** Makes the space of a tensor with these mode lengths, and checks the limits against them. */
  public ShapeSpace(long[] dims, Internals.Holder<Map<Object, Limit>> limits) {
    this(dims, Internals.of(limits));
  }

  private ShapeSpace(long[] dims, Map<Object, Limit> limits) {
    this.limits = limits;
    this.dims = dims.clone();
    prices = dims.clone();
    least = new int[dims.length];
    Arrays.fill(least, 1);
    most = Arrays.stream(dims).mapToInt(dim -> (int) Math.min(dim, Integer.MAX_VALUE)).toArray();
    limits.forEach(this::apply);
  }

  private void apply(Object key, Limit limit) {
    if (!(key instanceof Integer mode) || mode < 0 || mode >= dims.length) {
      throw new BadInputException(
          "There is no mode %s to limit: the modes of a %s are 0 to %d, and have no names here.",
          key, this, dims.length - 1);
    } else if (limit.equals(Limit.WHOLE)) {
      least[mode] = most[mode];
      prices[mode] = 0;
    } else {
      checkRank(mode, limit.least);
      least[mode] = limit.least;
      most[mode] = Math.min(most[mode], limit.most);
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

  /** Returns this space with one more mode kept whole. */
  public ShapeSpace withWhole(int mode) {
    Map<Object, Limit> more = new HashMap<>(limits);
    more.put(mode, Limit.WHOLE);
    return new ShapeSpace(dims, more);
  }

  /** Tells whether a limit rules out some rank of a mode that has a factor. */
  public boolean isLimited(int mode) {
    return !isWhole(mode) && (least[mode] > 1 || most[mode] < dims[mode]);
  }

  @Override
  public List<Set<Integer>> sides() {
    return IntStream.range(0, dims.length).mapToObj(Set::of).toList();
  }

  @Override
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

  @Override
  public long cost(int[] ranks) {
    return plus(coreCost(ranks), factorCost(ranks));
  }

  /** A rank above the product of the others adds nothing, as its unfolding has no more columns. */
  @Override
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

  /** The core of a usable shape holds at least the square of each rank that it chose. */
  @Override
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

  /** Refuses a shape of another order, or with a rank that its mode does not allow. */
  public void checkShape(int[] ranks) {
    if (ranks.length != dims.length) {
      throw new BadInputException(
          "Shape %s has %d ranks, but the %s has %d modes: give one rank for each.",
          spell(ranks), ranks.length, this, dims.length);
    }
    IntStream.range(0, dims.length).forEach(mode -> checkRank(mode, ranks[mode]));
  }

  static String spell(int[] ranks) {
    return Text.dims(Arrays.stream(ranks).asLongStream().toArray());
  }

  private void checkRank(int mode, int rank) {
    if (least[mode] == most[mode] && dims[mode] > 1 && rank != least[mode]) {
      throw new BadInputException(
          "Rank %d of mode %d is out of range: its limit sets it to %d.", rank, mode, least[mode]);
    }
    if (rank < least[mode] || rank > most[mode]) {
      throw new BadInputException(
          "Rank %d of mode %d is out of range: take %d to %d for this %s.",
          rank, mode, least[mode], most[mode], this);
    }
  }

  @Override
  public String toString() {
    return Text.dims(dims) + " tensor";
  }
}
