package io.github.coreshape.packing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The objective f(r) = Σₙ Σ_{i ≤ Rₙ} aᵢ⁽ⁿ⁾, over the ranks that are worth paying for.
 *
 * <p>In doubles 1 + 1e-20 is 1, so f cannot tell good shapes of a nearly low-rank tensor apart.
 * Shapes are therefore compared by their loss, the sum of the values left out, and where two losses
 * agree to within rounding, by exact sums.
 */
final class Objective {
  /** Above the relative rounding error of any loss or bound computed in this package. */
  static final double ROUNDING = 1e-12;

  private final double[][] values;
  private final int[] least;
  private final int[] top;
  private final double[][] prefixes;
  private final double[][] profits;
  private final double[][] tails;
  private volatile BigDecimal @Nullable [][] exactPrefixes;

  /** Takes checked sequences, which it does not copy, and the range of each rank. */
  Objective(double[][] values, int[] least, int[] most) {
    this.values = values;
    this.least = least;
    top = new int[values.length];
    prefixes = new double[values.length][];
    profits = new double[values.length][];
    tails = new double[values.length][];
    for (int mode = 0; mode < values.length; mode++) {
      int positive = (int) Arrays.stream(values[mode]).filter(value -> value > 0).count();
      top[mode] = Math.max(least[mode], Math.min(most[mode], positive));
      prefixes[mode] = runningSums(values[mode], positive, false);
      double[] optional =
          Arrays.copyOfRange(values[mode], Math.min(least[mode], positive), positive);
      profits[mode] = runningSums(optional, choices(mode) - 1, false);
      tails[mode] = runningSums(values[mode], Math.min(positive, top[mode]), true);
    }
  }

  /** Returns a copy of the sequences, or refuses those that Definition 3.5 does not allow. */
  static double[][] checked(double[][] sequences) {
    if (sequences.length == 0) {
      throw new BadInputException("There are no sequences: give one for each mode.");
    }
    double[][] copy = Arrays.stream(sequences).map(double[]::clone).toArray(double[][]::new);
    double total = 0;
    for (int mode = 0; mode < copy.length; mode++) {
      for (int i = 0; i < copy[mode].length; i++) {
        double value = copy[mode][i];
        if (!Double.isFinite(value) || value < 0) {
          throw new BadInputException(
              "The sequence of mode %d is %s at index %d: give finite values of 0 or more, such as"
                  + " squared singular values.",
              mode, Double.isFinite(value) ? "negative (" + value + ")" : value, i);
        }
        if (i > 0 && value > copy[mode][i - 1]) {
          throw new BadInputException(
              "The sequence of mode %d rises from %s to %s at index %d: sort it, largest first.",
              mode, copy[mode][i - 1], value, i);
        }
        total += value;
      }
    }
    if (Double.isInfinite(total)) {
      throw new BadInputException(
          "The sequences add up to more than 1.8e308: divide them all by one number, which leaves"
              + " the best shape as it is.");
    }
    return copy;
  }

  /** Spells a value of f to 12 digits or more, since good shapes often agree in the first five. */
  static String spell(double value) {
    if (!(value == 0 || (value >= 1e-6 && value < 1e18))) {
      return String.format(Locale.ROOT, "%.11e", value);
    }
    if (value >= 1e11) {
      return Text.count(Math.round(value));
    }
    BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(12)).stripTrailingZeros();
    return String.format(Locale.ROOT, "%,." + Math.max(0, rounded.scale()) + "f", rounded);
  }

  /** Kahan's summation, so that the error does not grow with the length. */
  private static double[] runningSums(double[] values, int count, boolean fromEnd) {
    double[] sums = new double[count + 1];
    double sum = 0;
    double carry = 0;
    for (int i = 1; i <= count; i++) {
      double term = values[fromEnd ? count - i : i - 1] - carry;
      double next = sum + term;
      carry = (next - sum) - term;
      sum = next;
      sums[fromEnd ? count - i : i] = sum;
    }
    return sums;
  }

  /** Returns this objective with each rank held to at most {@code most}. */
  Objective cappedAt(int[] most) {
    int[] capped = new int[top.length];
    Arrays.setAll(capped, mode -> Math.min(top[mode], most[mode]));
    return new Objective(values, least, capped);
  }

  int order() {
    return values.length;
  }

  void checkMode(int mode) {
    if (mode < 0 || mode >= order()) {
      throw new BadInputException("There is no mode %d: take 0 to %d.", mode, order() - 1);
    }
  }

  int least(int mode) {
    return least[mode];
  }

  /** Returns the largest allowed rank that still gains something. */
  int top(int mode) {
    return top[mode];
  }

  /** Returns how many ranks lie from {@link #least} to {@link #top}. */
  int choices(int mode) {
    return top[mode] - least[mode] + 1;
  }

  /** Returns a_rank, what the step up to this rank gains. */
  double gain(int mode, int rank) {
    return rank <= values[mode].length ? values[mode][rank - 1] : 0;
  }

  /** Returns p_rank = a₁ + … + a_rank. */
  double prefix(int mode, int rank) {
    return prefixes[mode][Math.min(rank, prefixes[mode].length - 1)];
  }

  /** Returns what a mode gains from its least rank up to this one, which is at most its top. */
  double profit(int mode, int rank) {
    return profits[mode][rank - least[mode]];
  }

  /** Returns what a mode would still gain from this rank up to its top. */
  double loss(int mode, int rank) {
    return tails[mode][Math.min(rank, tails[mode].length - 1)];
  }

  double value(int[] ranks) {
    double value = 0;
    for (int mode = 0; mode < ranks.length; mode++) {
      value += prefix(mode, ranks[mode]);
    }
    return value;
  }

  double loss(int[] ranks) {
    double loss = 0;
    for (int mode = 0; mode < ranks.length; mode++) {
      loss += loss(mode, ranks[mode]);
    }
    return loss;
  }

  /** Tells whether one computed loss is above another by more than rounding can explain. */
  static boolean clearlyAbove(double loss, double other) {
    return loss - other > ROUNDING * loss;
  }

  /** Orders shapes by falling objective, and leaves only true ties to {@code ties}. */
  Comparator<int[]> bestFirst(Comparator<int[]> ties) {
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
  BigDecimal exactValue(int[] ranks) {
    BigDecimal[][] exact = exactPrefixes;
    if (exact == null) {
      exact = new BigDecimal[values.length][];
      for (int mode = 0; mode < values.length; mode++) {
        exact[mode] = new BigDecimal[tails[mode].length];
        exact[mode][0] = BigDecimal.ZERO;
        for (int rank = 1; rank < exact[mode].length; rank++) {
          exact[mode][rank] = exact[mode][rank - 1].add(new BigDecimal(gain(mode, rank)));
        }
      }
      exactPrefixes = exact;
    }
    BigDecimal value = BigDecimal.ZERO;
    for (int mode = 0; mode < ranks.length; mode++) {
      value = value.add(exact[mode][Math.min(ranks[mode], exact[mode].length - 1)]);
    }
    return value;
  }
}
