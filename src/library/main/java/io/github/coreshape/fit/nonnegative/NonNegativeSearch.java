package io.github.coreshape.fit.nonnegative;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.Search;
import io.github.coreshape.fit.nonnegative.ReducedParts.Parts;
import io.github.coreshape.fit.tucker.TuckerFormat;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.result.Components;
import io.github.coreshape.result.FitScope;
import io.github.coreshape.result.LowerBound;
import io.github.coreshape.result.Result;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The non-negative Tucker decompositions of one tensor. Each answer starts from the free fit for
 * the same goal. It also keeps the lower bound of the free fit of its size, since a bound on all
 * Tucker decompositions holds for the non-negative ones.
 */
final class NonNegativeSearch implements Search {
  /** The search for an RRE lets the size grow by this factor until it is enough. */
  private static final double GROWTH = 1.4;

  /** It then bisects until the size is known to this share. */
  private static final double RESOLUTION = 0.02;

  /** Where the constraint adds less than this share to the error, the free shape is kept. */
  private static final double NOT_WORTH_A_CLIMB = 0.01;

  /** Errors that the rounds cannot tell apart count as equal. */
  private static final Comparator<Parts> BEST_FIRST =
      Comparator.<Parts>comparingDouble(parts -> Math.max(parts.rre(), Spectrum.GRAM_RESOLUTION))
          .thenComparingLong(parts -> parts.tucker().parameters());

  private final Tensor x;
  private final Options options;
  private final Format plain;
  private final ShapeSpace space;
  private final NegativeEntries negatives;
  private final Map<Shape, Parts> fitted = new HashMap<>();

  NonNegativeSearch(Tensor x, Options options) {
    this.x = x;
    this.options = options;
    plain = new TuckerFormat(options);
    space = new ShapeSpace(x.dims(), options.limits());
    negatives = NegativeEntries.of(x);
  }

  @Override
  public Result atShape(Shape shape) {
    Result free = plain.fit(x, new Goal.AtShape(shape));
    return answer(at(shape), free);
  }

  @Override
  public Result within(long budget) {
    Result free = plain.fit(x, new Goal.Within(budget));
    Parts best = at(free.shape());
    // One of the paper's solvers is asked for its own shape, and no shape does better than the free
    // fit.
    double least = Math.max(negatives.share(), free.rre() * (1 + NOT_WORTH_A_CLIMB));
    if (options.solver() == Solver.AUTO && best.rre() > least + Spectrum.GRAM_RESOLUTION) {
      best = Collections.min(List.of(best, climbed(free.shape(), budget)), BEST_FIRST);
    }
    return answer(best, free);
  }

  @Override
  public Result reaching(double maxRre) {
    negatives.checkReach(maxRre);
    Result free = plain.fit(x, new Goal.Reaching(maxRre));
    Parts best = smallest(free, maxRre);
    long size = best.tucker().parameters();
    if (size <= free.parameters()) {
      return answer(best, free);
    }
    // The free fit's bound on the RRE holds only up to its own size.
    return withSizeBound(answer(best, plain.fit(x, new Goal.Within(size))), free)
        .withNote(
            "Without the constraint, the shape %s reaches the asked RRE, with %s numbers fewer."
                .formatted(free.shape(), Text.count(size - free.parameters())));
  }

  /** Adds the fewest numbers that another fit has proven, with their proof and its conditions. */
  private static Result withSizeBound(Result fit, Result other) {
    if (other.bound().parameters().isEmpty()) {
      return fit;
    }
    var proofs = union(fit.bound().certificates(), other.bound().certificates());
    var conditions = union(fit.scope().conditions(), other.scope().conditions());
    return fit.with(new LowerBound(fit.bound().rre(), other.bound().parameters(), proofs))
        .withScope(scope -> new FitScope(scope.treatments(), conditions, false));
  }

  private static <T> List<T> union(List<T> some, List<T> more) {
    return Stream.concat(some.stream(), more.stream()).distinct().toList();
  }

  /** Grows the free fit's size until a shape reaches the RRE, and then scales that shape down. */
  private Parts smallest(Result free, double maxRre) {
    long most = space.cost(ReducedParts.scaled(space, free.shape(), Long.MAX_VALUE).toArray());
    long failed = free.parameters();
    Parts best = at(free.shape());
    for (long budget = failed; best.rre() > maxRre; ) {
      if (budget >= most) {
        throw new BadInputException(
            "No non-negative fit was found with an RRE of %s: at the largest ranks that are"
                + " allowed, %s, it has %s.",
            Text.number(maxRre), best.tucker().shape(), Text.number(best.rre()));
      }
      failed = budget;
      budget = (long) Math.ceil(GROWTH * (double) budget);
      best = climbed(best.tucker().shape(), budget);
    }
    Shape proportions = best.tucker().shape();
    while ((double) (best.tucker().parameters() - failed - 1) > RESOLUTION * (double) failed) {
      long budget = (best.tucker().parameters() + failed) / 2;
      Parts smaller = at(ReducedParts.scaled(space, proportions, budget));
      if (smaller.rre() <= maxRre) {
        best = smaller;
      } else {
        failed = budget;
      }
    }
    return best;
  }

  private Parts at(Shape shape) {
    return fitted.computeIfAbsent(
        shape,
        unused -> {
          try (ReducedParts reduced = new ReducedParts(x, space, shape)) {
            return reduced.fit(shape);
          }
        });
  }

  private Parts climbed(Shape proportions, long budget) {
    Shape first = ReducedParts.scaled(space, proportions, budget);
    try (ReducedParts reduced = new ReducedParts(x, space, first)) {
      return fitted.computeIfAbsent(reduced.climb(first, budget), reduced::fit);
    }
  }

  /** Puts the parts in the place of a free fit of their size, and says what that cost. */
  private Result answer(Parts parts, Result free) {
    Tucker tucker = parts.tucker();
    Result fit = negatives.noted(free.with(tucker, parts.rre()).withNote(cost(parts.rre(), free)));
    int[] used = tucker.shape().toArray();
    for (int mode : tucker.factors().keySet()) {
      used[mode] =
          (int) Arrays.stream(Components.shares(tucker, mode)).filter(share -> share > 0).count();
    }
    return Arrays.equals(used, tucker.shape().toArray()) || tucker.core().norm() == 0
        ? fit
        : fit.withNote(
            "The fit found no use for some components, and left them at 0: it uses %s of %s."
                .formatted(Shape.of(used), tucker.shape()));
  }

  private static String cost(double rre, Result free) {
    String comparison =
        rre <= Math.max(free.rre(), Spectrum.GRAM_RESOLUTION)
            ? "so the constraint costs next to nothing"
            : "so the constraint adds " + Text.number(rre - free.rre());
    return "A free fit of this size, at shape %s, has RRE %s, %s."
        .formatted(free.shape(), Text.number(free.rre()), comparison);
  }
}
