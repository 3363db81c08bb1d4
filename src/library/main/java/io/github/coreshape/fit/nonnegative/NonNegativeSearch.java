package io.github.coreshape.fit.nonnegative;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.fit.Climb;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.Search;
import io.github.coreshape.fit.tucker.TuckerFormat;
import io.github.coreshape.network.Network;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.reduce.RankGuess;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.result.FitScope;
import io.github.coreshape.result.LowerBound;
import io.github.coreshape.result.Result;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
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

  /** A move changes a rank by this share. Smaller ones drown in the luck of each start. */
  private static final double MOVE = 0.25;

  /** Errors that the rounds cannot tell apart count as equal. */
  private static final Comparator<Result> BEST_FIRST =
      Comparator.<Result>comparingDouble(parts -> Math.max(parts.rre(), Spectrum.GRAM_RESOLUTION))
          .thenComparing(Goal.BY_SIZE);

  private final Tensor x;
  private final Options options;
  private final Format plain;
  private final ShapeSpace space;
  private final NegativeEntries negatives;
  private final Map<Shape, Result> fitted = new HashMap<>();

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
    return answer(from(free), free);
  }

  @Override
  public Result within(long budget) {
    Result free = plain.fit(x, new Goal.Within(budget));
    Result best = from(free);
    // One of the paper's solvers is asked for its own shape, and no shape beats the free fit.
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
    Result best = smallest(from(free), maxRre);
    long size = best.parameters();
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
    var proofs = union(fit.bound().certificates(), other.bound().certificates());
    var conditions = union(fit.scope().conditions(), other.scope().conditions());
    return fit.with(new LowerBound(fit.bound().rre(), other.bound().parameters(), proofs))
        .withScope(scope -> new FitScope(scope.treatments(), conditions, false));
  }

  private static <T> List<T> union(List<T> some, List<T> more) {
    return Stream.concat(some.stream(), more.stream()).distinct().toList();
  }

  /** Grows a fit's size until a shape reaches the RRE, and then scales that shape down. */
  private Result smallest(Result first, double maxRre) {
    long most = space.cost(scaled(first.shape(), Long.MAX_VALUE).toArray());
    long failed = first.parameters();
    Result best = first;
    for (long budget = failed; best.rre() > maxRre; ) {
      if (budget >= most) {
        throw new BadInputException(
            "No non-negative fit was found with an RRE of %s: at the largest ranks that are"
                + " allowed, %s, it has %s.",
            Text.number(maxRre), best.shape(), Text.number(best.rre()));
      }
      failed = budget;
      budget = (long) Math.ceil(GROWTH * (double) budget);
      best = climbed(best.shape(), budget);
    }
    Shape proportions = best.shape();
    while ((double) (best.parameters() - failed - 1) > RESOLUTION * (double) failed) {
      long budget = (best.parameters() + failed) / 2;
      Result smaller = fitted.computeIfAbsent(scaled(proportions, budget), this::at);
      if (smaller.rre() <= maxRre) {
        best = smaller;
      } else {
        failed = budget;
      }
    }
    return best;
  }

  /**
   * A mode that is longer than all others together has a basis nearly as dear as X. There the free
   * fit stands in for X at first, and a reduction is made only if a gap remains.
   */
  private Result from(Result free) {
    long longest = Arrays.stream(x.dims()).max().orElseThrow();
    if (longest > x.size() / longest) {
      NonNegativeAls parts =
          NonNegativeAls.from(x, free.tucker()).on(free.tucker(), NonNegativeAls.TRIAL_ROUNDS);
      if (parts.hasNoGap()) {
        return parts.finished();
      }
    }
    return fitted.computeIfAbsent(free.shape(), this::at);
  }

  private Result at(Shape shape) {
    try (Reduction small = Reduction.of(x, space, RankGuess.given(shape.toArray()), true)) {
      Tucker standIn = new Tucker(small.projection(), small.bases());
      return NonNegativeAls.from(x, freeFit(standIn, shape)).finishedOn(standIn);
    }
  }

  /** Chooses ranks within a budget by the non-negative error, starting from some proportions. */
  private Result climbed(Shape proportions, long budget) {
    Shape first = scaled(proportions, budget);
    try (Reduction small = Reduction.of(x, space, RankGuess.given(first.toArray()), true)) {
      Tucker standIn = new Tucker(small.projection(), small.bases());
      NonNegativeAls best =
          new Climb<>(shape -> trial(standIn, shape), trial -> trial.point().rre())
              .from(List.of(first), leader -> moves(leader.shape(), budget, standIn.shape()));
      return fitted.computeIfAbsent(best.shape(), shape -> best.finishedOn(standIn));
    }
  }

  /** Tries more and less of each mode, with the other modes making up the budget. */
  private List<Shape> moves(Shape shape, long budget, Shape room) {
    List<Shape> moves = new ArrayList<>();
    for (int mode = 0; mode < shape.order(); mode++) {
      int rank = shape.rank(mode);
      int step = (int) Math.ceil(MOVE * rank);
      moves.add(scaled(shape.with(mode, rank + step), budget));
      moves.add(scaled(shape.with(mode, Math.max(1, rank - step)), budget));
    }
    moves.removeIf(to -> IntStream.range(0, x.order()).anyMatch(n -> to.rank(n) > room.rank(n)));
    return moves;
  }

  /** Returns a shape that fills a budget, as nearly in these proportions as the limits allow. */
  private Shape scaled(Shape proportions, long budget) {
    int[] ranks = space.smallest();
    IntToDoubleFunction behind =
        n ->
            ranks[n] < space.largest(n, ranks, budget) ? proportions.rank(n) / (ranks[n] + 1.0) : 0;
    while (IntStream.range(0, ranks.length).mapToDouble(behind).sum() > 0) {
      ranks[Columns.largest(0, ranks.length, behind)]++;
    }
    // A rank above the product of the others is idle here too: Uₙ G₍ₙ₎ is a factor with no more.
    return Shape.of(space.usable(ranks));
  }

  /**
   * Makes a few rounds on a corner of a stand-in that is about half as large again as the shape.
   */
  private NonNegativeAls trial(Tucker standIn, Shape shape) {
    long[] lengths = standIn.core().dims();
    Arrays.setAll(lengths, n -> Math.min(lengths[n], shape.rank(n) * 3L / 2 + 2));
    Map<Integer, Tensor> bases = new HashMap<>(standIn.factors());
    bases.replaceAll((n, basis) -> basis.range(1, 0, lengths[n]));
    Tucker corner = new Tucker(standIn.core().box(new long[x.order()], lengths), bases);
    return NonNegativeAls.from(x, freeFit(corner, shape)).on(corner, NonNegativeAls.TRIAL_ROUNDS);
  }

  /** HOOI starts from the stand-in's first vectors, which are its strongest. */
  private static Tucker freeFit(Tucker standIn, Shape shape) {
    Map<Integer, Tensor> first = new HashMap<>(standIn.factors());
    first.replaceAll((n, basis) -> Factors.identity((int) basis.dim(1), shape.rank(n)));
    Tucker small = Hooi.standard().refine(standIn.core(), first, 0).tucker();
    return (Tucker) Network.of(small).lift(standIn.factors()).shownLike(small);
  }

  /** Puts the parts in the place of a free fit of their size, and says what that cost. */
  private Result answer(Result parts, Result free) {
    Tucker tucker = parts.tucker();
    String cost =
        "A free fit of this size, at shape %s, has RRE %s, so the constraint %s."
            .formatted(
                free.shape(),
                Text.number(free.rre()),
                parts.rre() <= Math.max(free.rre(), Spectrum.GRAM_RESOLUTION)
                    ? "costs next to nothing"
                    : "adds " + Text.number(parts.rre() - free.rre()));
    Result fit = negatives.noted(free.with(tucker, parts.rre()).withNote(cost));
    int[] used = tucker.shape().toArray();
    for (int mode : tucker.factors().keySet()) {
      used[mode] = (int) Math.round(Math.pow(tucker.factor(mode).norm(), 2)); // Lengths are 1 or 0.
    }
    return tucker.core().norm() == 0 || Shape.of(used).equals(tucker.shape())
        ? fit
        : fit.withNote(
            "The fit found no use for some components, and left them at 0: it uses %s of %s."
                .formatted(Shape.of(used), tucker.shape()));
  }
}
