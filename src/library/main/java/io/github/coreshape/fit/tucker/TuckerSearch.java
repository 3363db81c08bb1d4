package io.github.coreshape.fit.tucker;

import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.bound.Prover;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.Search;
import io.github.coreshape.fit.noise.Signal;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The Tucker decompositions of one tensor. A default fit reduces X, searches in the small tensor,
 * refines the winner on X, and proves the bound on what the reduction left. The paper's solvers,
 * and other settings of HOOI, which count sweeps over X from the true HOSVD, take the {@link
 * PaperPipeline}.
 */
@SuppressWarnings("try") // A progress line only has to exist.
public record TuckerSearch(Tensor x, Options options) implements Search {
  /** A fit that is this many times what is proven at its own shape may sit at a saddle. */
  private static final double DOUBTFUL = 1.3;

  /**
   * What a goal asks of a race.
   *
   * @param leader the shape around which the reduction needs room
   * @param winner the refined result
   */
  private record Aim(Function<BoxShapes, Shape> leader, Function<Race, Hooi.Result> winner) {}

  @Override
  public Result within(long budget) {
    space().checkBudget(budget);
    String solver = options.solver().toString();
    try (Progress progress = Progress.of("Fitting with " + solver, 0)) {
      if (options.solver() == Solver.AUTO) {
        Aim aim =
            new Aim(shapes -> shapes.favourites(budget, 1).get(0), race -> best(race, budget));
        return fit(
            Reduction.within(x, space(), budget),
            aim,
            aim,
            solver,
            OptionalLong.of(budget),
            OptionalDouble.empty());
      }
      PaperPipeline paper = new PaperPipeline(x, options.limits(), options.hooi(), budget);
      Shape shape =
          options.solver() == Solver.RRE_GREEDY
              ? new TrueErrors(paper)
                  .choice(rre -> new RreGreedy(paper, options.hooi()).choose(budget, rre))
                  .shape()
              : options.packer().solve(paper.packing(budget)).shape();
      return chosen(paper, shape, solver, budget);
    }
  }

  /** Decomposes X as the paper does, at the shape that a solver chose within a budget. */
  Result chosen(PaperPipeline paper, Shape shape, String solver, long budget) {
    OptionalLong size = OptionalLong.of(budget);
    return proven(paper.decompose(shape), paper::prover, solver, size, OptionalDouble.empty());
  }

  /**
   * On a small tensor the packing optimum is refined too, and stays unless it is beaten. So the
   * answer is never worse than that of {@code exact}, and keeps the factor N of Lemma 3.4.
   */
  private Hooi.Result best(Race race, long budget) {
    Hooi.Result winner = race.refine(race.within(budget), options.hooi());
    if (!race.small.isSmall()) {
      return winner;
    }
    PaperPipeline paper =
        new PaperPipeline(race.small.spectra().orElseThrow(), space(), options.hooi());
    Hooi.Result exact = paper.decompose(paper.optimum(budget));
    return exact.rre() <= winner.rre()
        ? new Hooi.Result(IdleRanks.trimmed(exact.tucker(), space()), exact.history())
        : winner;
  }

  @Override
  public Result atShape(Shape shape) {
    Optional<String> note = IdleRanks.note(shape, space());
    Shape enough = IdleRanks.without(shape, space());
    OptionalLong size = OptionalLong.of(space().cost(shape.toArray()));
    try (Progress progress = Progress.of("Fitting", 0)) {
      Result fit;
      if (options.hooi().equals(Hooi.standard())) {
        Aim aim =
            new Aim(
                shapes -> Shape.of(space().smallest()),
                race -> race.refine(race.at(enough), options.hooi()));
        fit =
            fit(
                Reduction.around(x, space(), enough.toArray()),
                aim,
                aim,
                Origin.GIVEN_SHAPE,
                size,
                OptionalDouble.empty());
      } else {
        PaperPipeline paper =
            new PaperPipeline(x, options.limits(), options.hooi(), size.getAsLong());
        fit =
            proven(
                paper.decompose(enough),
                paper::prover,
                Origin.GIVEN_SHAPE,
                size,
                OptionalDouble.empty());
      }
      return note.isEmpty()
          ? fit
          : fit.with(IdleRanks.padded(fit.tucker(), shape)).withNote(note.get());
    }
  }

  @Override
  public Result reaching(double maxRre) {
    if (maxRre < Spectrum.GRAM_RESOLUTION) {
      x.array().requireEveryEntry("An RRE below " + Text.number(Spectrum.GRAM_RESOLUTION));
    }
    try (Progress progress = Progress.of("Searching for the smallest fit", 0)) {
      Aim coarse = toReach(Math.max(maxRre, Spectrum.GRAM_RESOLUTION));
      return fit(
          Reduction.reaching(x, space(), maxRre),
          coarse,
          toReach(maxRre),
          Solver.AUTO.toString(),
          OptionalLong.empty(),
          OptionalDouble.of(maxRre));
    }
  }

  @Override
  public Result aboveNoise(long budget) {
    space().checkBudget(budget);
    return new Signal(x).tucker(space(), budget);
  }

  private Aim toReach(double maxRre) {
    double target = Goal.target(maxRre);
    return new Aim(
        shapes -> shapes.cheapest(target),
        race -> new SmallestShape(race, target, options.hooi()).find());
  }

  private ShapeSpace space() {
    return new ShapeSpace(x.dims(), options.limits());
  }

  /**
   * Searches, and again by QR if the error is too small for Gram matrices to see and is not yet
   * enough.
   */
  private Result fit(
      Reduction small,
      Aim coarse,
      Aim fine,
      String solver,
      OptionalLong budget,
      OptionalDouble maxRre) {
    try (Race race = Race.around(small, coarse.leader)) {
      Hooi.Result found = coarse.winner.apply(race);
      if (found.rre() >= Spectrum.GRAM_RESOLUTION
          || found.rre() <= maxRre.orElse(Goal.LEAST_RRE)
          || x.array().isVast()) {
        return proven(found, race.small::prover, solver, budget, maxRre);
      }
      try (Race precise = Race.around(race.small.precise(), fine.leader)) {
        return proven(fine.winner.apply(precise), precise.small::prover, solver, budget, maxRre);
      }
    }
  }

  private Result proven(
      Hooi.Result found,
      Supplier<Prover> start,
      String solver,
      OptionalLong budget,
      OptionalDouble maxRre) {
    if (!options.bound()) {
      return published(found, solver);
    }
    long size = budget.orElse(found.tucker().parameters());
    int[] ranks = found.tucker().shape().toArray();
    Prover prover = start.get();
    prover.tighten(size, ranks, found.rre(), Prover.USUAL_WORK);
    boolean doubtful =
        options.hooi().equals(Hooi.standard())
            && found.rre() > Spectrum.RESIDUAL_BELOW
            && found.rre() > DOUBTFUL * prover.at(ranks);
    return TuckerBound.add(
        published(doubtful ? Restarts.best(x, found) : found, solver),
        prover,
        space(),
        size,
        maxRre);
  }

  private Result published(Hooi.Result found, String solver) {
    found.tucker().fixSigns();
    Result fit = Result.of(found.tucker(), solver, found.rre());
    fit = fit.with(fit.origin().from(x));
    return x.array().isVast() && fit.rre() < Spectrum.RESIDUAL_BELOW
        ? fit.withNote(
            "The RRE is known only to about 1e-14, as this sparse tensor is too large for a residual.")
        : fit;
  }
}
