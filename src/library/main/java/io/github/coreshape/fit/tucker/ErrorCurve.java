package io.github.coreshape.fit.tucker;

import io.github.coreshape.bound.Prover;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.tucker.Hosvd;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Error against size, from one HOSVD: the best truncation of each size, and the lower bound. */
public final class ErrorCurve {
  private static final int STEPS = 200;

  /**
   * Certificates are made for sizes this factor apart, and serve those in between nearly as well.
   */
  private static final double PROVEN_APART = 2;

  /**
   * One size on the curve.
   *
   * @param rre the RRE of the truncated HOSVD, which a fit of this size improves on
   * @param lowerBound an RRE that no Tucker decomposition of this size is below
   */
  public record Point(Shape shape, long parameters, double rre, double lowerBound) {}

  private ErrorCurve() {}

  /** Returns the best shape of each of 200 sizes, evenly spaced in the logarithm, if it gains. */
  public static List<Point> of(Hosvd hosvd, long budget) {
    ShapeSpace space = new ShapeSpace(hosvd.tensor().dims(), RankLimits.none());
    Bases bases = new Bases(hosvd.spectra(), space, budget);
    int[] largest = bases.packed(budget).toArray();
    try (CoreBox box =
        CoreBox.around(bases, largest).grown(largest, b -> b.shapes.favourites(budget, 1))) {
      double first = (double) space.cost(space.smallest());
      double last = (double) Math.min(budget, space.cost(box.limits));
      double scale = STEPS / Math.log((last + 1) / first);
      int[][] best = new int[STEPS + 1][];
      double[] errors = new double[STEPS + 1];
      Arrays.fill(errors, Double.POSITIVE_INFINITY);
      box.shapes.forEachShape(
          budget,
          ranks -> {
            int step = (int) Math.ceil(scale * Math.log(space.cost(ranks) / first));
            if (box.truncatedRre(ranks) < errors[step]) {
              errors[step] = box.truncatedRre(ranks);
              best[step] = ranks.clone();
            }
          });
      Prover prover = Prover.of(hosvd.spectra(), space);
      for (double size = last; size >= first; size /= PROVEN_APART) {
        prover.tighten(hosvd, (long) size);
      }
      List<Point> points = new ArrayList<>();
      double least = Double.POSITIVE_INFINITY;
      for (int step = 0; step <= STEPS; step++) {
        if (errors[step] < least) {
          least = errors[step];
          long size = space.cost(best[step]);
          points.add(new Point(Shape.of(best[step]), size, least, prover.within(size)));
        }
      }
      return points;
    }
  }
}
