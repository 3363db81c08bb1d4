package io.github.coreshape.shapes;

import io.github.coreshape.base.BadInputException;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The objective f(r) = Σₙ Σ_{i ≤ Rₙ} aᵢ⁽ⁿ⁾, over the ranks that are worth paying for.
 *
 * <p>In doubles 1 + 1e-20 is 1, so f cannot tell good shapes of a nearly low-rank tensor apart.
 * Shapes are therefore compared by their loss, the sum of the values left out, and where two losses
 * agree to within rounding, by exact sums.
 */
public final class Objective {
  /** Above the relative rounding error of any loss, or of a bound on one. */
  public static final double ROUNDING = 1e-12;

  private final double[][] values;
  private final int[] least;
  private final int[] top;
  private final double[][] profits;
  private final double[][] tails;
  private volatile BigDecimal @Nullable [][] exactPrefixes;

  /** Takes checked sequences, which it does not copy, and the range of each rank. */
  public Objective(double[][] values, int[] least, IntUnaryOperator most) {
    this.values = values;
    this.least = least;
    top = new int[values.length];
    profits = new double[values.length][];
    tails = new double[values.length][];
    for (int mode = 0; mode < values.length; mode++) {
      int positive = Math.min(values[mode].length, most.applyAsInt(mode));
      while (positive > 0 && values[mode][positive - 1] == 0) {
        positive--;
      }
      top[mode] = Math.max(least[mode], positive);
      profits[mode] = runningSums(values[mode], least[mode], top[mode], false);
      tails[mode] = runningSums(values[mode], 0, positive, true);
    }
  }

  /** Lets each rank run from 1 to the length of its sequence. */
  public Objective(double[][] values) {
    this(values, Arrays.stream(values).mapToInt(a -> 1).toArray(), mode -> values[mode].length);
  }

  /**
   * Returns a copy of the sequences, or refuses those that Definitions 3.5 and 5.5 do not allow.
   *
   * @param owner what has a sequence: "mode" or "edge"
   */
  public static double[][] checked(double[][] sequences, String owner) {
    double[][] copy = Arrays.stream(sequences).map(double[]::clone).toArray(double[][]::new);
    if (copy.length == 0) {
      throw new BadInputException("There are no sequences: give one for each %s.", owner);
    }
    double total = 0;
    for (int n = 0; n < copy.length; n++) {
      for (int i = 0; i < copy[n].length; i++) {
        if (!(copy[n][i] >= 0 && copy[n][i] <= (i == 0 ? Double.MAX_VALUE : copy[n][i - 1]))) {
          throw new BadInputException(
              "The sequence of %s %d is %s at index %d: give finite values of 0 or more, largest"
                  + " first, such as squared singular values.",
              owner, n, copy[n][i], i);
        }
        total += copy[n][i];
      }
    }
    if (Double.isInfinite(total)) {
      throw new BadInputException(
          "The sequences add up to more than 1.8e308: divide them all by one number, which leaves"
              + " the best shape as it is.");
    }
    return copy;
  }

  /** Kahan's summation, so that the error does not grow with the length. */
  private static double[] runningSums(double[] values, int from, int to, boolean fromEnd) {
    int count = to - from;
    double[] sums = new double[count + 1];
    double sum = 0;
    double carry = 0;
    for (int i = 1; i <= count; i++) {
      double term = values[fromEnd ? to - i : from + i - 1] - carry;
      double next = sum + term;
      carry = (next - sum) - term;
      sum = next;
      sums[fromEnd ? count - i : i] = sum;
    }
    return sums;
  }

  public int order() {
    return values.length;
  }

  public void checkMode(int mode) {
    if (mode < 0 || mode >= order()) {
      throw new BadInputException("There is no mode %d: take 0 to %d.", mode, order() - 1);
    }
  }

  public int least(int mode) {
    return least[mode];
  }

  /** Returns the largest allowed rank that still gains something. */
  public int top(int mode) {
    return top[mode];
  }

  /** Returns how many ranks lie from {@link #least} to {@link #top}. */
  public int choices(int mode) {
    return top[mode] - least[mode] + 1;
  }

  /** Returns a_rank, what the step up to this rank gains. */
  public double gain(int mode, int rank) {
    return rank <= values[mode].length ? values[mode][rank - 1] : 0;
  }

  /** Returns what a mode gains from its least rank up to this one, which is at most its top. */
  public double profit(int mode, int rank) {
    return profits[mode][rank - least[mode]];
  }

  /** Returns what a mode would still gain from this rank up to its top. */
  public double loss(int mode, int rank) {
    return tails[mode][Math.min(rank, tails[mode].length - 1)];
  }

  /** Returns f(r). */
  public double value(int[] ranks) {
    return IntStream.range(0, ranks.length)
        .mapToDouble(mode -> Arrays.stream(values[mode]).limit(ranks[mode]).sum())
        .sum();
  }

  /** Returns f(r) less f of the smallest shape. */
  public double profit(int[] ranks) {
    double profit = 0;
    for (int mode = 0; mode < ranks.length; mode++) {
      profit += profit(mode, ranks[mode]);
    }
    return profit;
  }

  public double loss(int[] ranks) {
    double loss = 0;
    for (int mode = 0; mode < ranks.length; mode++) {
      loss += loss(mode, ranks[mode]);
    }
    return loss;
  }

  /** Tells whether one computed loss is above another by more than rounding can explain. */
  public static boolean clearlyAbove(double loss, double other) {
    return loss - other > ROUNDING * loss;
  }

  /** Orders shapes by falling objective, and leaves only true ties to {@code ties}. */
  public Comparator<int[]> bestFirst(Comparator<int[]> ties) {
    Comparator<int[]> byObjective = this::compare;
    return byObjective.thenComparing(ties);
  }

  private int compare(int[] a, int[] b) {
    // Modes on which the shapes agree cancel, however much they lose.
    double lossA = 0;
    double lossB = 0;
    for (int mode = 0; mode < a.length; mode++) {
      if (a[mode] != b[mode]) {
        lossA += loss(mode, a[mode]);
        lossB += loss(mode, b[mode]);
      }
    }
    if (clearlyAbove(lossA, lossB) || clearlyAbove(lossB, lossA)) {
      return Double.compare(lossA, lossB);
    }
    return exactValue(b).compareTo(exactValue(a));
  }

  /** Returns f(r) with no rounding. */
  public BigDecimal exactValue(int[] ranks) {
    BigDecimal[][] exact = exactPrefixes;
    if (exact == null) {
      exact = new BigDecimal[values.length][];
      for (int mode = 0; mode < values.length; mode++) {
        exact[mode] =
            DoubleStream.of(values[mode])
                .limit(top[mode])
                .mapToObj(BigDecimal::new)
                .toArray(BigDecimal[]::new);
        Arrays.parallelPrefix(exact[mode], BigDecimal::add);
      }
      exactPrefixes = exact;
    }
    BigDecimal value = BigDecimal.ZERO;
    for (int mode = 0; mode < ranks.length; mode++) {
      int kept = Math.min(ranks[mode], exact[mode].length);
      value = kept == 0 ? value : value.add(exact[mode][kept - 1]);
    }
    return value;
  }
}
