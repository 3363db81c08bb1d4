package io.github.coreshape.fit.tucker;

import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Tucker;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * HOOI from seeded random factors. The HOSVD chooses each mode's vectors alone, and on sparse or
 * 0/1 data those may belong to different parts of X. HOOI then starts at a saddle, which a random
 * start misses.
 */
final class Restarts {
  /** A random start takes longer to settle than the HOSVD. */
  private static final int SWEEPS = 30;

  /** It ends at this gain, as a share of the error or, if that is less, of what a fit keeps. */
  private static final double TOLERANCE = 1e-4;

  private static final int MOST_STARTS = 8;

  /** The operations of all starts together: a few tenths of a second. */
  private static final double WORK = 2e10;

  private Restarts() {}

  /** Returns the best of a result and of as many random starts at its shape as are cheap. */
  static Hooi.Result best(Tensor x, Hooi.Result found) {
    double starts = Math.min(MOST_STARTS, WORK / SWEEPS / sweepCost(x, found.tucker().shape()));
    Hooi patient = new Hooi(SWEEPS, TOLERANCE * Math.min(1, 1 / found.rre() - 1));
    List<Hooi.Result> all =
        Cores.map(
            IntStream.range(0, (int) starts).boxed().toList(),
            seed -> patient.refine(x, random(found.tucker(), seed), 0));
    // What only rounding tells apart is the same optimum.
    return all.stream()
        .filter(result -> result.rre() < (1 - 1e-9) * found.rre())
        .min(Comparator.comparingDouble(Hooi.Result::rre))
        .orElse(found);
  }

  private static Map<Integer, Tensor> random(Tucker like, int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Map<Integer, Tensor> factors = new TreeMap<>(like.factors());
    factors.replaceAll(
        (mode, factor) -> {
          try (Matrix columns = Matrix.gaussian((int) factor.dim(0), (int) factor.dim(1), random)) {
            Lapack.orthonormalize(columns);
            return Factors.of(columns);
          }
        });
    return factors;
  }

  /**
   * Returns about the operations of one sweep. Its products go over X twice, or else over the
   * stored entries for each mode, at a quarter of the rate, and then each mode has an SVD.
   */
  static double sweepCost(Tensor x, Shape shape) {
    double core = (double) ShapeSpace.coreCost(shape.toArray());
    double byEntry =
        8.0 * x.order() * (double) x.storedEntries() * core / Collections.min(shape.ranks());
    double svds =
        IntStream.range(0, x.order()).mapToDouble(n -> 8.0 * (double) x.dim(n) * core).sum();
    return svds + Math.min(4.0 * (double) x.size() * Collections.max(shape.ranks()), byEntry);
  }
}
