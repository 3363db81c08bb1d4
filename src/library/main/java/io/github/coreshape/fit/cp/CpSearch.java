package io.github.coreshape.fit.cp;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.bound.Prover;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.Search;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.result.LowerBound;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The CP decompositions of one tensor, in which NaN marks a gap. */
final class CpSearch implements Search, AutoCloseable {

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
    return answer(shape.rank(0), Origin.GIVEN_SHAPE, OptionalDouble.empty());
  }

  @Override
  public Result within(long budget) {
    int most = CpFormat.mostRank(x.dims(), budget);
    // Past an exact fit, further components would only split the true ones.
    IntPredicate isExact = rank -> at(rank).best().rre() <= Goal.LEAST_RRE;
    int rank = isExact.test(most) ? RankLadder.first(most, isExact) : most;
    Result fit = answer(rank, Solver.AUTO.toString(), OptionalDouble.empty());
    return fit;
  }

  @Override
  public Result reaching(double maxRre) {
    int most = CpFormat.mostRank(x.dims(), Long.MAX_VALUE);
    int rank = RankLadder.first(most, tried -> at(tried).best().rre() <= Goal.target(maxRre));
    if (at(rank).best().rre() > maxRre) {
      throw new BadInputException(
          "No CP fit was found with an RRE of %s: at rank %s, the highest that a search tries, it has %s. Ask for more, or fit the format tucker.",
          Text.number(maxRre), rank, Text.number(at(rank).best().rre()));
    }
    return answer(rank, Solver.AUTO.toString(), OptionalDouble.of(maxRre));
  }

  private MultiStart at(int rank) {
    return fits.computeIfAbsent(
        rank, unused -> MultiStart.of(x, reduction(rank), rank, options.nonNegative()));
  }

  private Reduction reduction(int rank) {
    if (!reductions.containsKey(rank)) {
      close();
    }
    return reductions.computeIfAbsent(rank, unused -> MultiStart.reduction(x, rank));
  }

  private Result answer(int rank, String solver, OptionalDouble maxRre) {
    Result fit = Result.of(at(rank).best().cp(), solver, at(rank).best().rre());
    fit = fit.withNote(ComponentCheck.of(at(rank)));
    return options.bound() && !Double.isNaN(x.norm()) ? proven(fit, rank, maxRre) : fit;
  }

  /**
   * No unfolding of a sum of R components has a rank above R. So what is proven of Tucker
   * decompositions at R × … × R holds for it, which is nothing once R passes every mode's rank.
   */
  private Result proven(Result fit, int rank, OptionalDouble maxRre) {
    Prover prover = reduction(rank).prover();
    prover.serve(cube(rank), fit.rre());
    double least = prover.at(cube(rank));
    if (least == 0) {
      return fit;
    }
    LowerBound bound =
        new LowerBound(OptionalDouble.of(least), OptionalLong.empty(), prover.certificates());
    if (maxRre.isPresent()) {
      int fewest =
          IntStream.range(1, rank)
              .filter(r -> prover.at(cube(r)) <= maxRre.getAsDouble())
              .findFirst()
              .orElse(rank);
      bound = bound.withParameters(fewest * Cp.numbersPerComponent(x.dims()));
    }
    return fit.with(bound);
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
