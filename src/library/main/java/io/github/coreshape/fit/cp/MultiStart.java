package io.github.coreshape.fit.cp;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.MeanAndDeviation;
import io.github.coreshape.fit.nonnegative.Momentum;
import io.github.coreshape.fit.nonnegative.Momentum.Point;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * CP at one rank, from several starts. Each descends on the {@link Reduction} of X, where a sweep
 * costs little, and the best is finished on X. With gaps there is no such stand-in, so all descend
 * on X.
 *
 * @param best the finished decomposition of X
 * @param ends where each start ended, with about its RRE on X
 */
public record MultiStart(Point<Cp> best, List<Point<Cp>> ends) {
  private static final int MOST_STARTS = 6;

  /** A start gets this many sweeps however dear they are, which the peers' errors call for. */
  private static final int LEAST_SWEEPS = 60;

  /** Diverging components never settle. */
  private static final int MOST_SWEEPS = 500;

  /** A sweep that gains less than this share of the error leaves the components as they are. */
  private static final double SETTLED = 1e-7;

  /** Once the cheap sweeps are spent, one that gains less than this share is the last. */
  private static final double SLOW = 3e-4;

  /** Returns a reduction with some room around a rank. Gaps count as the mean there. */
  static Reduction reduction(Tensor x, int rank) {
    int room = rank + rank / 2 + 6;
    int[] lengths = Arrays.stream(x.dims()).mapToInt(dim -> (int) Math.min(dim, room)).toArray();
    Tensor filled =
        Double.isNaN(x.norm()) ? Masks.filled(x, MeanAndDeviation.of(x).mean()).copy() : x;
    return Reduction.keeping(filled, new ShapeSpace(x.dims(), RankLimits.none()), lengths);
  }

  /** Fits X, in which NaN marks a gap. */
  static MultiStart of(Tensor x, Reduction small, int rank, boolean nonNegative) {
    boolean gaps = Double.isNaN(x.norm());
    double cheap = cheapSweeps(gaps ? x : small.projection(), rank);
    int count = (int) Math.min(MOST_STARTS, Math.max(2, cheap / LEAST_SWEEPS));
    List<Point<Cp>> ends =
        Cores.map(
            starts(small, rank, count),
            start ->
                gaps
                    ? amongGaps(x, lifted(small, start, nonNegative), MOST_SWEEPS)
                    : onReduction(
                        small, start, nonNegative, Math.max(LEAST_SWEEPS, cheap / count)));
    Point<Cp> leader = Collections.min(ends, Comparator.comparingDouble(Point::rre));
    Predicate<List<Double>> isDone = until(0, cheapSweeps(x, rank) / MOST_STARTS, SLOW);
    Point<Cp> end = gaps ? leader : descend(leader.model(), new CpAls(x, Map.of())::sweep, isDone);
    // Weights that cancel have used up digits of the sweep's error.
    boolean cancels = !gaps && Columns.length(end.model().weights()) > 10 * x.norm();
    return new MultiStart(cancels ? new Point<>(end.model(), end.model().rre(x)) : end, ends);
  }

  /** Returns a rough fit of a tensor with gaps, from the first start alone, to compare ranks by. */
  public static Cp trial(Tensor x, int rank, boolean nonNegative) {
    try (Reduction small = reduction(x, rank)) {
      Cp start = lifted(small, starts(small, rank, 1).get(0), nonNegative);
      return amongGaps(x, start, LEAST_SWEEPS / 2).model();
    }
  }

  /**
   * Fills the gaps and sweeps in turn: expectation maximisation (Tomasi and Bro, 2005). A fit has
   * no more error on the observed entries than on all, so this lowers the former.
   */
  private static Point<Cp> amongGaps(Tensor x, Cp start, int sweeps) {
    double[] values = x.toArray();
    int[] gaps = IntStream.range(0, values.length).filter(i -> Double.isNaN(values[i])).toArray();
    MeanAndDeviation seen = MeanAndDeviation.of(x);
    double norm = Math.max(seen.norm(), Double.MIN_NORMAL);
    try (Tensor filled = Masks.filled(x, seen.mean()).copy()) {
      Function<Cp, Point<Cp>> sweep =
          cp -> {
            Tensor now = Columns.length(cp.weights()) == 0 ? filled : guessed(filled, gaps, cp);
            Point<Cp> end = new CpAls(now, Map.of()).sweep(cp);
            return new Point<>(end.model(), end.rre() * Math.pow(now.norm() / norm, 2));
          };
      Cp end = descend(start, sweep, until(0, sweeps, SLOW)).model();
      Tensor now = guessed(filled, gaps, end); // Then the gaps add nothing to the error.
      return new Point<>(end, end.rre(now) * Math.pow(now.norm() / norm, 2));
    }
  }

  /** Changes the entries at the gaps, and returns a view that has not measured its norm yet. */
  private static Tensor guessed(Tensor filled, int[] gaps, Cp cp) {
    try (Tensor rebuilt = cp.reconstruct()) {
      Block guesses = Tensors.array(rebuilt).block();
      Block cells = Tensors.array(filled).block();
      Arrays.stream(gaps).forEach(gap -> cells.set(gap, guesses.get(gap)));
    }
    return Tensors.viewAs(filled, filled.dims());
  }

  private static Point<Cp> onReduction(
      Reduction small, Cp start, boolean nonNegative, double sweeps) {
    double outside = small.outside();
    // Only factors of full length can be kept at 0 or more.
    CpAls als = new CpAls(small.projection(), nonNegative ? small.bases() : Map.of());
    Cp first = nonNegative ? lifted(small, start, true) : start;
    Point<Cp> end = descend(first, als::sweep, until(outside, sweeps, 1));
    Cp cp = nonNegative ? end.model() : lifted(small, end.model(), false);
    return new Point<>(cp, outside + (1 - outside) * end.rre());
  }

  private static Point<Cp> descend(
      Cp start, Function<Cp, Point<Cp>> sweep, Predicate<List<Double>> isDone) {
    Momentum.Extrapolation<Cp> ahead =
        (now, before, share) ->
            new Cp(
                Momentum.beyond(now.weights(), before.weights(), share),
                Momentum.beyond(now.factors(), before.factors(), share),
                now.isNonNegative());
    Point<Cp> end = Momentum.descend(start, sweep, ahead, isDone);
    return new Point<>(end.model().arranged(), end.rre());
  }

  /** Returns the sweeps that take about a fifth of a second. Reading costs as much as 10 ranks. */
  private static double cheapSweeps(Tensor target, int rank) {
    return 6e8 / target.size() / (rank + 10);
  }

  /**
   * Ends a descent when it has settled, or after some sweeps when its gain is below a share.
   *
   * @param outside the part of the error that the descent does not see
   */
  private static Predicate<List<Double>> until(double outside, double sweeps, double share) {
    return history -> {
      int made = history.size();
      double rre = history.get(made - 1);
      double gain = made == 1 ? Double.POSITIVE_INFINITY : history.get(made - 2) - rre;
      return rre < Goal.LEAST_RRE
          || made >= 2 * MOST_SWEEPS
          || gain < (made + 1 <= Math.min(MOST_SWEEPS, sweeps) ? SETTLED : share) * (outside + rre);
    };
  }

  /**
   * Returns starts in the coordinates of the reduction. The first takes each mode's leading vectors
   * as they are, and the others take random mixtures of them. Every other one keeps the first
   * vector apart, or a large mean would draw all components to itself.
   */
  private static List<Cp> starts(Reduction small, int rank, int count) {
    List<Cp> starts = new ArrayList<>();
    Random random = new Random(1);
    for (int start = 0; start < count; start++) {
      int kept = start == 0 ? rank : start % 2;
      double[][][] factors = new double[small.projection().order()][][];
      for (int n = 0; n < factors.length; n++) {
        int length = (int) small.projection().dim(n);
        factors[n] = new double[rank][length];
        for (int k = 0; k < rank; k++) {
          if (k < Math.min(kept, length)) {
            factors[n][k][k] = 1;
          } else {
            for (int i = kept == 1 && length > 1 ? 1 : 0; i < Math.min(rank + 1, length); i++) {
              factors[n][k][i] = random.nextGaussian();
            }
          }
        }
      }
      starts.add(new Cp(new double[rank], factors, false).arranged());
    }
    return starts;
  }

  /** Returns a decomposition of the reduction as one of X, with no signs if so asked. */
  private static Cp lifted(Reduction small, Cp cp, boolean unsigned) {
    double[][][] factors = new double[cp.factors().length][][];
    Arrays.setAll(factors, n -> Columns.outOf(small.bases().get(n), 1, cp.factors()[n]));
    for (int n = 0; unsigned && n < factors.length; n++) {
      Arrays.stream(factors[n]).forEach(u -> Arrays.setAll(u, i -> Math.abs(u[i])));
    }
    return new Cp(cp.weights(), factors, unsigned);
  }
}
