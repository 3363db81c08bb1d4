package io.github.coreshape.fit.tucker;

import io.github.coreshape.base.Progress;
import io.github.coreshape.base.SlowSolverException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tucker.Hooi;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;

/**
 * The baseline RRE-greedy of Section 6.1: from the all-ones shape, r ← the feasible neighbour r +
 * eₙ with the lowest RRE after HOOI, until none is feasible. It has no guarantee. Errors are
 * remembered, so a sweep over budgets decomposes no shape twice.
 */
final class RreGreedy {
  /** About three hours on two cores. */
  private static final double MOST_WORK = 5e14;

  /** A choice, and the seconds that all decompositions on its way took when they were made. */
  record Choice(Shape shape, double seconds) {}

  private record Trial(double rre, double seconds) {}

  private final Bases bases;
  private final Hooi hooi;
  private final Map<Shape, Trial> trials = new HashMap<>();

  RreGreedy(Bases bases, Hooi hooi) {
    this.bases = bases;
    this.hooi = hooi;
  }

  /** Refuses a search that would take hours, judging by the shape at which it will about end. */
  private void checkWork(Shape typical) {
    long count = (long) typical.order() * typical.ranks().stream().mapToInt(r -> r).sum();
    double sweeps = hooi.tolerance() > 0 ? Math.min(5, hooi.sweeps()) : hooi.sweeps();
    // A sweep makes two products with X, each of two operations for an entry and a rank.
    double sweep = 4.0 * bases.x.size() * Collections.max(typical.ranks());
    if (bases.x.isSparse()) {
      // Each mode's product has two operations for an entry and a fiber of the core.
      sweep =
          Math.min(
              sweep,
              2.0
                  * typical.order()
                  * bases.x.storedEntries()
                  * ShapeSpace.coreCost(typical.toArray())
                  / Collections.min(typical.ranks()));
    }
    if (count * sweeps * sweep > MOST_WORK) {
      throw new SlowSolverException(
          "The solver rre-greedy would take hours, for about %s decompositions of this tensor: use"
              + " auto.",
          Text.count(count));
    }
  }

  Choice choose(long budget) {
    checkWork(bases.packed(budget));
    Shape shape = Shape.of(bases.space.smallest());
    double seconds = 0;
    try (Progress progress = Progress.of("rre-greedy", 0)) {
      while (trial(shape).rre() >= Spectrum.ROUNDING) {
        Shape best = null;
        for (int mode = 0; mode < shape.order(); mode++) {
          if (shape.rank(mode) < bases.space.largest(mode, shape.toArray(), budget)) {
            Shape next = shape.with(mode, shape.rank(mode) + 1);
            seconds += trial(next).seconds();
            best = best == null || isBetter(next, best) ? next : best;
            progress.step();
          }
        }
        if (best == null) {
          break;
        }
        shape = best;
      }
    }
    return new Choice(shape, seconds);
  }

  /** Errors tie at the first step, as one rank alone gains nothing. The surrogate then decides. */
  private boolean isBetter(Shape a, Shape b) {
    double difference = trial(a).rre() - trial(b).rre();
    return Math.abs(difference) > 1e-9 * trial(b).rre()
        ? difference < 0
        : bases.surrogate(a.toArray()) < bases.surrogate(b.toArray());
  }

  private Trial trial(Shape shape) {
    return trials.computeIfAbsent(
        shape,
        unused -> {
          long start = System.nanoTime();
          Hooi.Result result = hooi.run(bases.x, bases.factors(shape.toArray()), 0);
          result.tucker().close();
          return new Trial(result.rre(), (System.nanoTime() - start) / 1e9);
        });
  }
}
