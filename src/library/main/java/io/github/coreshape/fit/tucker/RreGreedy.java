package io.github.coreshape.fit.tucker;

import io.github.coreshape.base.Progress;
import io.github.coreshape.base.SlowSolverException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tucker.Hooi;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The baseline RRE-greedy of Section 6.1: from the all-ones shape, r ← the feasible neighbour r +
 * eₙ with the lowest RRE after HOOI, until none is feasible. It has no guarantee.
 */
record RreGreedy(PaperPipeline paper) {
  /** About three hours on two cores. */
  private static final double MOST_WORK = 5e14;

  /**
   * Chooses a shape within a budget, given a function that remembers each shape's RRE after HOOI.
   */
  Shape choose(long budget, ToDoubleFunction<Shape> rre) {
    checkWork(paper.optimum(budget));
    // Errors tie at the first step, as one rank alone gains nothing. The surrogate then decides.
    Comparator<Shape> bestFirst =
        (a, b) -> {
          double difference = rre.applyAsDouble(a) - rre.applyAsDouble(b);
          return Math.abs(difference) > 1e-9 * rre.applyAsDouble(b)
              ? Double.compare(difference, 0)
              : Double.compare(paper.surrogate(a), paper.surrogate(b));
        };
    Shape shape = Shape.of(paper.space.smallest());
    try (Progress progress = Progress.of("rre-greedy", 0)) {
      while (rre.applyAsDouble(shape) >= Spectrum.ROUNDING) {
        Shape from = shape;
        List<Shape> neighbours =
            IntStream.range(0, from.order())
                .filter(n -> from.rank(n) < paper.space.largest(n, from.toArray(), budget))
                .mapToObj(n -> from.with(n, from.rank(n) + 1))
                .toList();
        if (neighbours.isEmpty()) {
          break;
        }
        shape = Collections.min(neighbours, bestFirst);
        progress.step();
      }
    }
    return shape;
  }

  /** Refuses a search that would take hours, judging by the shape at which it will about end. */
  private void checkWork(Shape typical) {
    long count = (long) typical.order() * typical.ranks().stream().mapToInt(r -> r).sum();
    Hooi hooi = paper.hooi;
    double sweeps = hooi.tolerance() > 0 ? Math.min(5, hooi.sweeps()) : hooi.sweeps();
    if (count * sweeps * Restarts.sweepCost(paper.hosvd().tensor(), typical) > MOST_WORK) {
      throw new SlowSolverException(
          "The solver rre-greedy would take hours, for about %s decompositions of this tensor: use"
              + " auto.",
          Text.count(count));
    }
  }
}
