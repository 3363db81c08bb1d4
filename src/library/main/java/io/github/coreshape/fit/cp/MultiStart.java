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
 * CP at one rank. Each start descends on the {@link Reduction} of X, where a sweep costs little,
 * and the best is finished on X. With gaps there is no such stand-in, so all descend on X.
 *
 * @param best the finished decomposition of X
 * @param ends where each start ended, with about its RRE on X
 */
record MultiStart(Run best, List<Run> ends) {
  static int MOST_STARTS = Integer.getInteger("starts", 6);
  static double WORK = Double.parseDouble(System.getProperty("work", "3e8"));
  static int LEAST_SWEEPS = Integer.getInteger("least", 100);
  static int MOST_SWEEPS = Integer.getInteger("most", 500);
  static double SETTLED = 1e-7;
  static double SLOW = 3e-4;

  /** Fits X, in which NaN marks a gap, from up to so many starts. */
  static MultiStart of(Tensor x, Reduction small, int rank, boolean nonNegative, int mostStarts) {
    if (!Double.isNaN(x.norm())) {
      return ofComplete(x, small, rank, nonNegative, mostStarts);
    }
    List<Cp> starts;
    {
      starts =
          starts(small, rank, count(x, rank, mostStarts)).stream()
              .map(start -> lifted(small, start, nonNegative))
              .toList();
    }
    List<Run> ends =
        Cores.map(
            starts,
            start -> {
              try (Completion filled = new Completion(x)) {
                return new CpAls(filled, nonNegative).descend(start, until(0, MOST_SWEEPS, SLOW));
              }
            });
    return new MultiStart(Collections.min(ends, Comparator.comparingDouble(Run::rre)), ends);
  }

  private static MultiStart ofComplete(
      Tensor x, Reduction small, int rank, boolean nonNegative, int mostStarts) {
    List<Run> ends;
    long t0 = System.nanoTime(), t1;
    {
      t1 = System.nanoTime();
      Tensor core = small.projection();
      double outside = small.outside();
      int count = count(core, rank, mostStarts);
      int sweeps =
          (int) Math.max(LEAST_SWEEPS, Math.min(MOST_SWEEPS, WORK / count / core.size() / rank));
      // Only factors of full length can be kept at 0 or more.
      CpAls als = new CpAls(core, nonNegative ? small.bases() : Map.of(), nonNegative);
      ends =
          Cores.map(
              starts(small, rank, count),
              start -> {
                Run end =
                    als.descend(
                        nonNegative ? lifted(small, start, true) : start,
                        until(outside, sweeps, 1));
                return new Run(
                    nonNegative ? end.cp() : lifted(small, end.cp(), false),
                    outside + (1 - outside) * end.rre());
              });
    }
    long t2 = System.nanoTime();
    Cp leader = Collections.min(ends, Comparator.comparingDouble(Run::rre)).cp();
    int cheap = (int) Math.min(MOST_SWEEPS, WORK / x.size() / rank);
    Run best = new CpAls(x, Map.of(), nonNegative).descend(leader, until(0, cheap, SLOW));
    if (Boolean.getBoolean("v"))
      System.out.printf(
          "   reduce %.1f starts %.1f finish %.1f ms; %s%n",
          (t1 - t0) / 1e6,
          (t2 - t1) / 1e6,
          (System.nanoTime() - t2) / 1e6,
          ends.stream().map(r -> "%.4f".formatted(r.rre() / best.rre())).toList());
    return new MultiStart(best, ends);
  }

  static Reduction reduction(Tensor x, int rank) {
    if (Double.isNaN(x.norm())) {
      try (Completion filled = new Completion(x)) {
        return reduction(filled.tensor(), rank);
      }
    }
    int[] ranks = new int[x.order()];
    Arrays.fill(ranks, rank);
    return Reduction.around(x, new ShapeSpace(x.dims(), RankLimits.none()), ranks);
  }

  private static int count(Tensor target, int rank, int mostStarts) {
    double affordable = WORK / LEAST_SWEEPS / target.size() / rank;
    return (int) Math.min(mostStarts, Math.max(2, affordable));
  }

  private static Predicate<List<Double>> until(double outside, int sweeps, double afterwards) {
    return history -> {
      int made = history.size();
      double rre = history.get(made - 1);
      double gain = made == 1 ? 1 : history.get(made - 2) - rre;
      boolean done =
          rre < Goal.LEAST_RRE
              || made >= 2 * MOST_SWEEPS
              || gain < (made < sweeps ? SETTLED : afterwards) * (outside + rre);
      if (done && Boolean.getBoolean("v")) System.out.print(" " + made);
      return done;
    };
  }

  /**
   * Returns starts in the coordinates of the reduction. The first takes each mode's leading vectors
   * as they are, and the others take random mixtures of them.
   */
  private static List<Cp> starts(Reduction small, int rank, int count) {
    List<Cp> starts = new ArrayList<>();
    Random random = new Random(1);
    for (int start = 0; start < count; start++) {
      double[][][] factors = new double[small.projection().order()][][];
      for (int n = 0; n < factors.length; n++) {
        int length = (int) small.projection().dim(n);
        factors[n] = new double[rank][length];
        for (int k = 0; k < rank; k++) {
          for (int i = 0; i < Math.min(rank, length); i++) {
            factors[n][k][i] = start > 0 || k >= length ? random.nextGaussian() : i == k ? 1 : 0;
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
      double[][] u = Columns.product(basis.getValue().array().matrix(), cp.columns(basis.getKey()));
      if (unsigned) {
        Arrays.setAll(u, k -> Arrays.stream(u[k]).map(Math::abs).toArray());
      }
      lifted = lifted.withColumns(basis.getKey(), u);
    }
    return lifted;
  }


  /** Makes the first start alone on a tensor with gaps, and stops once its gains are slow. */
  static Cp trial(Tensor x, int rank, boolean nonNegative) {
    try (Completion filled = new Completion(x);
        Reduction small = reduction(filled.tensor(), rank)) {
      Cp start = lifted(small, starts(small, rank, 1).get(0), nonNegative);
      return new CpAls(filled, nonNegative).descend(start, until(0, 30, SLOW)).cp();
    }
  }
}
