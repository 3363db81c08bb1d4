package io.github.coreshape.fit.cp;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.SmallBudgetException;
import io.github.coreshape.base.Text;
import io.github.coreshape.bound.Prover;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.Search;
import io.github.coreshape.fit.nonnegative.Momentum;
import io.github.coreshape.fit.nonnegative.NegativeEntries;
import io.github.coreshape.fit.tucker.TuckerFormat;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.result.LowerBound;
import io.github.coreshape.result.Noise;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The CP decompositions of one tensor, in which NaN marks a gap. */
public final class CpSearch implements Search, AutoCloseable {

  /** A rank is sought to within this share, since each try is a whole fit. */
  private static final double RESOLUTION = 0.03;

  /** No search goes past this rank, near which one fit takes a minute. A shape may. */
  private static final int MOST_RANK = 512;

  private final Tensor x;
  private final Options options;

  private final Map<Integer, MultiStart> fits = new HashMap<>();

  /** The reduction for the rank that was fitted last. It serves the proof too. */
  private final Map<Integer, Reduction> reductions = new HashMap<>();

  CpSearch(Tensor x, Options options) {
    if (x.order() < 2) {
      throw new BadInputException("A vector has no components: CP takes two modes or more.");
    }
    this.x = x;
    this.options = options;
  }

  @Override
  public Result atShape(Shape shape) {
    if (shape.order() != 1 || shape.rank(0) > enough(x)) {
      throw new BadInputException(
          "The shape %s is none of the format cp: give one rank, the count of components. A %s tensor needs at most %s.",
          shape, Text.dims(x.dims()), Text.count(enough(x)));
    }
    return answer(shape.rank(0), Origin.GIVEN_SHAPE, 0);
  }

  @Override
  public Result within(long budget) {
    int most = mostRank(x, budget);
    // Past an exact fit, further components would only split the true ones.
    IntPredicate isExact = rank -> at(rank).rre() <= Goal.LEAST_RRE;
    return answer(isExact.test(most) ? least(most, isExact) : most, Solver.AUTO.toString(), 0);
  }

  @Override
  public Result reaching(double maxRre) {
    if (options.nonNegative()) {
      NegativeEntries.of(x).checkReach(maxRre);
    }
    int most = mostRank(x, Long.MAX_VALUE);
    int rank = least(most, tried -> at(tried).rre() <= Goal.target(maxRre));
    if (at(rank).rre() > maxRre) {
      throw new BadInputException(
          "No CP fit was found with an RRE of %s: at rank %s, the highest that a search tries, it has %s. Ask for more, or fit the format tucker.",
          Text.number(maxRre), rank, Text.number(at(rank).rre()));
    }
    return answer(rank, Solver.AUTO.toString(), maxRre);
  }

  /**
   * The noise chooses a Tucker decomposition, and this takes the fewest components that fit X as
   * well. They may lose what its further degrees of freedom would gain from noise, at Mallows'
   * price of two variances each, and a variance more for each of one component's.
   */
  @Override
  public Result aboveNoise(long budget) {
    int most = mostRank(x, budget);
    Result tucker =
        new TuckerFormat(Options.DEFAULT.withoutBound())
            .fit(x, new Goal.AboveNoise(OptionalLong.empty()));
    Noise noise = tucker.errors().noise().orElseThrow();
    double variance = noise.share() / x.size();
    long theirs =
        tucker.parameters() - tucker.shape().ranks().stream().mapToLong(r -> (long) r * r).sum();
    IntPredicate isEnough =
        rank -> {
          long spare =
              2 * Math.max(0, theirs - at(rank).model().freedom())
                  + Cp.numbersPerComponent(x.dims());
          return at(rank).rre() <= tucker.rre() + variance * spare + Spectrum.GRAM_RESOLUTION;
        };
    int rank = least(Math.min(most, (int) enough(tucker.tucker().core())), isEnough);
    Result fit = answer(rank, tucker.origin().solver(), 0);
    // A fit lies at least as far from the signal as the noise that it took in.
    double excess = fit.rre() - noise.share();
    double distance = Math.max(-excess, excess + 2 * variance * at(rank).model().freedom());
    Noise ours = Noise.of(noise.finding(), noise.share(), distance, List.of());
    fit = fit.with(fit.errors().withNoise(noise.equals(Noise.NONE) ? noise : ours));
    return isEnough.test(rank)
        ? fit
        : fit.withNote(
            "Rank %s is the highest that was allowed, and leaves some signal out: the Tucker ranks %s stand above the noise."
                .formatted(rank, tucker.shape()));
  }

  /** Returns the highest rank that a search may take within a budget, or refuses the budget. */
  public static int mostRank(Tensor x, long budget) {
    long each = Cp.numbersPerComponent(x.dims());
    if (budget < each) {
      throw new SmallBudgetException(
          "A budget of %s is too small for a %s tensor in the format cp: the least is %s, the cost of one component.",
          Text.count(budget), Text.dims(x.dims()), Text.count(each));
    }
    return (int) Math.min(Math.min(MOST_RANK, enough(x)), budget / each);
  }

  /** Every tensor is the sum of its longest fibres, each of which is a component. */
  private static long enough(Tensor x) {
    return x.size() / Arrays.stream(x.dims()).max().orElseThrow();
  }

  /** Returns the least rank that is enough, or else the most. It doubles, and then bisects. */
  private static int least(int most, IntPredicate isEnough) {
    int failed = 0;
    int rank = 1;
    for (; !isEnough.test(rank) && rank < most; rank = Math.min(2 * rank, most)) {
      failed = rank;
    }
    while (isEnough.test(rank) && rank - failed > Math.max(1, RESOLUTION * rank)) {
      int middle = (failed + rank) / 2;
      if (isEnough.test(middle)) {
        rank = middle;
      } else {
        failed = middle;
      }
    }
    return rank;
  }

  private Momentum.Point<Cp> at(int rank) {
    return fits.computeIfAbsent(
            rank, unused -> MultiStart.of(x, reduction(rank), rank, options.nonNegative()))
        .best();
  }

  private Reduction reduction(int rank) {
    if (!reductions.containsKey(rank)) {
      close();
    }
    return reductions.computeIfAbsent(rank, unused -> MultiStart.reduction(x, rank));
  }

  /** Takes the RRE that was asked for, or 0 if none was. */
  private Result answer(int rank, String solver, double maxRre) {
    Result fit = Result.of(at(rank).model(), solver, at(rank).rre());
    fit = fit.withNote(ComponentCheck.of(requireNonNull(fits.get(rank)), x));
    fit = options.nonNegative() ? NegativeEntries.of(x).noted(fit) : fit;
    return options.bound() && !Double.isNaN(x.norm()) ? fit.with(bound(rank, maxRre)) : fit;
  }

  /**
   * No unfolding of a sum of R components has a rank above R. So what is proven of Tucker
   * decompositions at R × … × R holds for it, which is nothing once R passes every mode's rank.
   */
  private LowerBound bound(int rank, double maxRre) {
    Prover prover = reduction(rank).prover();
    prover.serve(cube(rank), at(rank).rre(), 0);
    double least = prover.at(cube(rank));
    if (least == 0) {
      return LowerBound.NONE;
    }
    long tooFew = IntStream.range(1, rank).takeWhile(r -> prover.at(cube(r)) > maxRre).count();
    OptionalLong numbers =
        maxRre == 0
            ? OptionalLong.empty()
            : OptionalLong.of((tooFew + 1) * Cp.numbersPerComponent(x.dims()));
    return new LowerBound(OptionalDouble.of(least), numbers, prover.certificates());
  }

  private int[] cube(int rank) {
    int[] ranks = IntStream.range(0, x.order()).map(n -> rank).toArray();
    return new ShapeSpace(x.dims(), RankLimits.none()).usable(ranks);
  }

  @Override
  public void close() {
    reductions.values().forEach(Reduction::close);
    reductions.clear();
  }
}
