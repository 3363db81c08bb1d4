package io.github.coreshape.fit.cp;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.bound.Prover;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.MeanAndDeviation;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.Search;
import io.github.coreshape.fit.nonnegative.NegativeEntries;
import io.github.coreshape.fit.tucker.TuckerFormat;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.result.LowerBound;
import io.github.coreshape.result.Noise;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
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
final class CpSearch implements Search, AutoCloseable {

  /** A rank is sought to within this share, since each try is a whole fit. */
  private static final double RESOLUTION = 0.03;

  /** Weights this far above ‖X‖ cost the error of a sweep its digits, so the residual gives it. */
  private static final double CANCELLING = 10;

  private final Tensor x;
  private final Options options;
  private final ShapeSpace space;
  private final Map<Integer, MultiStart> fits = new HashMap<>();

  /** The reduction for the rank that was fitted last. It serves the proof too. */
  private final Map<Integer, Reduction> reductions = new HashMap<>();

  CpSearch(Tensor x, Options options) {
    if (x.order() < 2) {
      throw new BadInputException("A vector has no components: CP takes two modes or more.");
    }
    this.x = x;
    this.options = options;
    space = new ShapeSpace(x.dims(), RankLimits.none());
  }

  @Override
  public Result atShape(Shape shape) {
    if (shape.order() != 1 || shape.rank(0) > CpFormat.enough(x.dims())) {
      throw new BadInputException(
          "The shape %s is none of the format cp: give one rank, the count of components. A %s tensor needs at most %s.",
          shape, Text.dims(x.dims()), Text.count(CpFormat.enough(x.dims())));
    }
    return answer(shape.rank(0), Origin.GIVEN_SHAPE, 0);
  }

  @Override
  public Result within(long budget) {
    int most = CpFormat.mostRank(x.dims(), budget);
    // Past an exact fit, further components would only split the true ones.
    IntPredicate isExact = rank -> at(rank).rre() <= Goal.LEAST_RRE;
    return answer(isExact.test(most) ? least(most, isExact) : most, Solver.AUTO.toString(), 0);
  }

  @Override
  public Result reaching(double maxRre) {
    if (options.nonNegative()) {
      NegativeEntries.of(x).checkReach(maxRre);
    }
    int most = CpFormat.mostRank(x.dims(), Long.MAX_VALUE);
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
    int most = CpFormat.mostRank(x.dims(), budget);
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
              2 * Math.max(0, theirs - at(rank).cp().freedom()) + Cp.numbersPerComponent(x.dims());
          return at(rank).rre() <= tucker.rre() + variance * spare + Spectrum.GRAM_RESOLUTION;
        };
    int rank =
        least(Math.min(most, (int) CpFormat.enough(tucker.tucker().core().dims())), isEnough);
    Result fit = answer(rank, tucker.origin().solver(), 0);
    // A fit lies at least as far from the signal as the noise that it took in.
    double excess = fit.rre() - noise.share();
    double distance = Math.max(-excess, excess + 2 * variance * at(rank).cp().freedom());
    OptionalDouble signalRre =
        noise.signalRre().stream().map(any -> distance / (1 - noise.share())).findAny();
    Noise ours = new Noise(noise.finding(), noise.share(), signalRre, List.of());
    fit = fit.with(fit.errors().withNoise(ours));
    return isEnough.test(rank)
        ? fit
        : fit.withNote(
            "Rank %s is the highest that was allowed, and leaves some signal out: the Tucker ranks %s stand above the noise."
                .formatted(rank, tucker.shape()));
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

  private CpAls.Run at(int rank) {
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
    Cp cp = at(rank).cp();
    boolean cancels = Arrays.stream(cp.weights()).sum() > CANCELLING * x.norm();
    Result fit = Result.of(cp, solver, cancels ? cp.rre(x) : at(rank).rre());
    long observed = MeanAndDeviation.of(x).count();
    fit = fit.withNote(ComponentCheck.of(requireNonNull(fits.get(rank)), observed));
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
    return space.usable(
        Arrays.stream(x.dims()).mapToInt(length -> (int) Math.min(length, rank)).toArray());
  }

  @Override
  public void close() {
    reductions.values().forEach(Reduction::close);
    reductions.clear();
  }
}
