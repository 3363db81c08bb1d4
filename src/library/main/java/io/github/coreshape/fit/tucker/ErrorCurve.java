package io.github.coreshape.fit.tucker;

import io.github.coreshape.base.Progress;
import io.github.coreshape.bound.Prover;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.reduce.RankGuess;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;

/**
 * Error against size, from one reduction: the best truncation of each size, and the lower bound.
 */
public final class ErrorCurve {
  private static final int STEPS = 200;

  /**
   * Certificates are made for sizes this factor apart, and serve those in between nearly as well.
   */
  private static final double PROVEN_APART = 2;

  /**
   * One size on the curve.
   *
   * @param rre the RRE of a truncation, which a fit of this size improves on
   * @param lowerBound an RRE that no Tucker decomposition of this size is below
   */
  public record Point(Shape shape, long parameters, double rre, double lowerBound) {}

  private ErrorCurve() {}

  /** Returns the best shape of each of 200 sizes, evenly spaced in the logarithm, if it gains. */
  public static List<Point> of(Tensor x, long budget) {
    ShapeSpace space = new ShapeSpace(x.dims(), RankLimits.none());
    space.checkBudget(budget);
    return Progress.during(
        "Error curve", () -> BlasThreads.off(() -> within(Tensors.forOneFit(x), space, budget)));
  }

  private static List<Point> within(Tensor x, ShapeSpace space, long budget) {
    try (Race race =
        Race.around(
            Reduction.of(x, space, RankGuess.within(x, space, budget), true),
            first -> first.shapes.favourites(budget, 1).get(0))) {
      List<int[]> best =
          truncations(
              race.shapes, space, Math.min(budget, space.cost(race.shapes.cheapest(0).toArray())));
      Prover prover = race.small.prover();
      double served = Double.POSITIVE_INFINITY;
      for (int at = best.size() - 1; at >= 0; at--) {
        int[] ranks = best.get(at);
        if (space.cost(ranks) * PROVEN_APART <= served) {
          served = (double) space.cost(ranks);
          prover.tighten(space.cost(ranks), ranks, race.shapes.truncatedRre(ranks), 0);
        }
      }
      return Cores.map(
          best,
          r ->
              new Point(
                  Shape.of(r),
                  space.cost(r),
                  race.shapes.truncatedRre(r),
                  prover.within(space.cost(r))));
    }
  }

  private static List<int[]> truncations(BoxShapes shapes, ShapeSpace space, long last) {
    double first = (double) space.cost(space.smallest());
    double scale = STEPS / Math.log((last + 1.0) / first);
    int[][] best = new int[STEPS + 1][];
    shapes.forEachShape(
        last,
        ranks -> {
          int step = (int) Math.ceil(scale * Math.log(space.cost(ranks) / first));
          if (best[step] == null || shapes.truncatedRre(ranks) < shapes.truncatedRre(best[step])) {
            best[step] = ranks.clone();
          }
        });
    List<int[]> gaining = new ArrayList<>();
    for (int[] ranks : best) {
      if (ranks != null
          && (gaining.isEmpty()
              || shapes.truncatedRre(ranks)
                  < shapes.truncatedRre(gaining.get(gaining.size() - 1)))) {
        gaining.add(ranks);
      }
    }
    return gaining;
  }
}
