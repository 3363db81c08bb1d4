package io.github.coreshape.packing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.shapes.Objective;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * A lower bound on what the modes that are still open must lose.
 *
 * <p>For any λ ≥ 0 a feasible shape has loss ≥ loss + λ · (cost − c). On the right the modes are
 * tied only by the size of the core, so dynamic programming over log ∏ Rₙ minimizes it. Logarithms
 * are rounded down, which can only lower the bound. It is taken at λ = 0, where just the core has
 * to fit, and around the λ that is best for the whole problem.
 */
final class LagrangianBound {
  private static final int BUCKETS = 1000;

  /** {@code least.get(depth)[bucket]} is the least loss + λ · cost from that core size on. */
  private record Table(double lambda, List<double[]> least) {}

  private final PackingProblem problem;
  private final Objective objective;
  private final int[] modes;
  private final double bucketWidth;
  private final List<Table> tables;

  /** Takes the modes in the order in which the search fixes them. */
  LagrangianBound(PackingProblem problem, Objective objective, int[] modes) {
    this.problem = problem;
    this.objective = objective;
    this.modes = modes;
    long largestCore = problem.budget() - problem.space.factorCost(problem.space.smallest());
    bucketWidth = Math.log(largestCore + 0.5) / BUCKETS;
    double best = bestLambda();
    tables =
        DoubleStream.of(0, 0.25, 0.5, 0.8, 1, 1.25, 2, 4)
            .mapToObj(multiple -> table(multiple * best))
            .toList();
  }

  /**
   * Returns a bound on the loss of the modes from {@code depth} on, given the product and the
   * factor cost of the ranks before them.
   */
  double openLoss(int depth, long core, long factors) {
    int bucket = bucket(core);
    double bound = 0;
    for (Table table : tables) {
      double candidate = bound(table, depth, bucket, problem.budget() - factors);
      bound = candidate > bound ? candidate : bound;
    }
    return bound;
  }

  private static double bound(Table table, int depth, int bucket, long room) {
    double least = Math.min(table.least.get(depth)[bucket], Double.MAX_VALUE);
    return least * (1 - Objective.ROUNDING) - table.lambda * (double) room - Double.MIN_NORMAL;
  }

  private int bucket(long size) {
    return (int) Math.min(BUCKETS, Math.log((double) size) / bucketWidth * (1 - 1e-9));
  }

  /** The bound is concave in λ, so a ternary search finds its peak. */
  private double bestLambda() {
    double faintest =
        Arrays.stream(modes)
            .mapToDouble(mode -> objective.gain(mode, objective.top(mode)))
            .filter(gain -> gain > 0)
            .min()
            .orElse(1);
    double low = Math.log(faintest) - Math.log((double) problem.budget()) - 3;
    double high = Math.log(objective.loss(problem.space.smallest()) + faintest);
    while (high - low > 0.2) {
      double left = low + 0.45 * (high - low);
      double right = low + 0.55 * (high - low);
      double atLeft = bound(table(Math.exp(left)), 0, 0, problem.budget());
      double atRight = bound(table(Math.exp(right)), 0, 0, problem.budget());
      // Far below the peak the two differ by rounding alone.
      if (atRight >= atLeft - Objective.ROUNDING * Math.abs(atLeft)) {
        low = left;
      } else {
        high = right;
      }
    }
    return Math.exp(low);
  }

  private Table table(double lambda) {
    Progress.check();
    double[][] least = new double[modes.length + 1][BUCKETS + 1];
    Arrays.setAll(least[modes.length], bucket -> lambda * Math.exp(bucket * bucketWidth));
    for (int depth = modes.length - 1; depth >= 0; depth--) {
      double[] row = least[depth];
      double[] next = least[depth + 1];
      Arrays.fill(row, Double.POSITIVE_INFINITY);
      double[] steps = cheapestSteps(modes[depth], lambda);
      for (int step = 0; step <= BUCKETS; step++) {
        double charge = steps[step];
        if (charge < Double.POSITIVE_INFINITY) {
          for (int bucket = 0; bucket + step <= BUCKETS; bucket++) {
            row[bucket] = Math.min(row[bucket], charge + next[bucket + step]);
          }
        }
      }
    }
    return new Table(lambda, List.of(least));
  }

  /** Returns, for each bucket of log R, the least loss + λ · factor cost of one mode. */
  private double[] cheapestSteps(int mode, double lambda) {
    double[] steps = new double[BUCKETS + 1];
    Arrays.fill(steps, Double.POSITIVE_INFINITY);
    for (int rank = objective.top(mode); rank >= objective.least(mode); rank--) {
      double charge =
          objective.loss(mode, rank) + lambda * (double) problem.space.price(mode) * rank;
      int step = bucket(rank);
      steps[step] = Math.min(steps[step], charge);
    }
    return steps;
  }
}
