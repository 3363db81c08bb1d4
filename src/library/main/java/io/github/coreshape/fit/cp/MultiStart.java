package io.github.coreshape.fit.cp;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.cp.CpAls.Run;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;

/**
 * CP at one rank, from several starts. Each descends on the {@link Reduction} of X, where a sweep
 * costs little, and the best is finished on X. With gaps there is no such stand-in, so all descend
 * on X.
 *
 * @param best the finished decomposition of X
 * @param ends where each start ended, with about its RRE on X
 */
record MultiStart(Run best, List<Run> ends) {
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
    if (Double.isNaN(x.norm())) {
      try (FilledTensor filled = new FilledTensor(x)) {
        return reduction(filled.tensor(), rank);
      }
    }
    int[] lengths =
        Arrays.stream(x.dims())
            .mapToInt(length -> (int) Math.min(length, rank + rank / 2 + 6))
            .toArray();
    return Reduction.keeping(x, new ShapeSpace(x.dims(), RankLimits.none()), lengths);
  }

  /** Fits X, in which NaN marks a gap. */
  static MultiStart of(Tensor x, Reduction small, int rank, boolean nonNegative) {
    if (Double.isNaN(x.norm())) {
      List<Run> ends =
          Cores.map(
              starts(small, rank, count(x, rank)),
              start -> amongGaps(x, lifted(small, start, nonNegative), nonNegative, MOST_SWEEPS));
      return new MultiStart(leader(ends), ends);
    }
    List<Run> ends = onReduction(small, rank, nonNegative);
    int cheap = (int) Math.min(MOST_SWEEPS, cheapSweeps(x, rank) / MOST_STARTS);
    CpAls als = new CpAls(x, Map.of(), nonNegative, null);
    return new MultiStart(als.descend(leader(ends).cp(), until(0, cheap, SLOW)), ends);
  }

  static Run leader(List<Run> runs) {
    return Collections.min(runs, Comparator.comparingDouble(Run::rre));
  }

  /** Makes the first start alone on a tensor with gaps, and stops once its gains are slow. */
  static Cp trial(Tensor x, int rank, boolean nonNegative) {
    try (Reduction small = reduction(x, rank)) {
      Cp start = lifted(small, starts(small, rank, 1).get(0), nonNegative);
      return amongGaps(x, start, nonNegative, LEAST_SWEEPS / 2).cp();
    }
  }

  private static Run amongGaps(Tensor x, Cp start, boolean nonNegative, int sweeps) {
    try (FilledTensor filled = new FilledTensor(x)) {
      CpAls als = new CpAls(filled.tensor(), Map.of(), nonNegative, filled);
      return als.descend(start, until(0, sweeps, SLOW));
    }
  }

  private static List<Run> onReduction(Reduction small, int rank, boolean nonNegative) {
    Tensor core = small.projection();
    double outside = small.outside();
    int count = count(core, rank);
    int sweeps =
        (int) Math.max(LEAST_SWEEPS, Math.min(MOST_SWEEPS, cheapSweeps(core, rank) / count));
    // Only factors of full length can be kept at 0 or more.
    CpAls als = new CpAls(core, nonNegative ? small.bases() : Map.of(), nonNegative, null);
    return Cores.map(
        starts(small, rank, count),
        start -> {
          Run end =
              als.descend(
                  nonNegative ? lifted(small, start, true) : start, until(outside, sweeps, 1));
          return new Run(
              nonNegative ? end.cp() : lifted(small, end.cp(), false),
              outside + (1 - outside) * end.rre());
        });
  }

  private static int count(Tensor target, int rank) {
    return (int) Math.min(MOST_STARTS, Math.max(2, cheapSweeps(target, rank) / LEAST_SWEEPS));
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
  private static Predicate<List<Double>> until(double outside, int sweeps, double share) {
    return history -> {
      int made = history.size();
      double rre = history.get(made - 1);
      double gain = made == 1 ? Double.POSITIVE_INFINITY : history.get(made - 2) - rre;
      return rre < Goal.LEAST_RRE
          || made >= 2 * MOST_SWEEPS
          || gain < (made < sweeps ? SETTLED : share) * (outside + rre);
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
    Cp lifted = cp;
    for (Map.Entry<Integer, Tensor> basis : small.bases().entrySet()) {
      double[][] u = Columns.outOf(basis.getValue(), 1, cp.columns(basis.getKey()));
      if (unsigned) {
        Arrays.setAll(u, k -> Arrays.stream(u[k]).map(Math::abs).toArray());
      }
      lifted = lifted.withColumns(basis.getKey(), u);
    }
    return lifted;
  }
}
