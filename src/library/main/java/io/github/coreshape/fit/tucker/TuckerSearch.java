package io.github.coreshape.fit.tucker;

import io.github.coreshape.base.Text;
import io.github.coreshape.bound.Prover;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.Search;
import io.github.coreshape.fit.noise.Signal;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.reduce.RankGuess;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.result.Components;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/**
 * The Tucker decompositions of one tensor. A default fit reduces X, searches in the small tensor,
 * refines the winner on X, and proves the bound on what the reduction left. The paper's solvers,
 * and other settings of HOOI, which count sweeps over X from the true HOSVD, take the {@link
 * PaperPipeline}.
 *
 * @param sampling whether the reduction may rest on samples, which serve no proof
 */
public record TuckerSearch(Tensor x, Options options, boolean sampling) implements Search {
  /** A fit that is this many times what is proven at its own shape may sit at a saddle. */
  private static final double DOUBTFUL = 1.3;

  /**
   * Who chose the shape, and what the bound speaks of. Without a budget, it is the fit's own size.
   */
  private record Terms(String solver, OptionalLong budget, OptionalDouble maxRre) {
    static Terms within(String solver, long budget) {
      return new Terms(solver, OptionalLong.of(budget), OptionalDouble.empty());
    }
  }

  /**
   * What a goal asks of the search.
   *
   * @param least the lowest ranks that it may take
   * @param leader the shape around which the reduction needs room
   * @param winner the result, refined on X
   */
  private record Aim(
      Shape least,
      RankGuess guess,
      Function<Race, Shape> leader,
      Function<Race, Hooi.Result> winner) {}

  /** Samples if no bound is asked for. */
  public TuckerSearch(Tensor x, Options options) {
    this(x, options, !options.bound());
  }

  @Override
  public Result within(long budget) {
    space().checkBudget(budget);
    String solver = options.solver().toString();
    if (options.solver() == Solver.AUTO) {
      return fit(
          new Aim(
              smallest(),
              RankGuess.within(x, space(), budget),
              race -> race.shapes.favourites(budget, 1).get(0),
              race -> best(race, budget)),
          Terms.within(solver, budget));
    }
    PaperPipeline paper = new PaperPipeline(x, options.limits(), options.hooi(), budget);
    return chosen(paper, paper.choose(options, budget, paper::rre), solver, budget);
  }

  /** Decomposes X as the paper does, at the shape that a solver chose within a budget. */
  Result chosen(PaperPipeline paper, Shape shape, String solver, long budget) {
    return proven(
        OccupiedSlices.all(x), paper.decompose(shape), paper::prover, Terms.within(solver, budget));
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
    Shape enough = Shape.of(space().usable(shape.toArray()));
    long size = space().cost(shape.toArray());
    Aim aim =
        new Aim(
            enough,
            RankGuess.given(enough.toArray()),
            race -> smallest(),
            race -> race.refine(race.at(enough), options.hooi()));
    Result fit =
        options.hooi().equals(Hooi.standard())
            ? fit(aim, Terms.within(Origin.GIVEN_SHAPE, size))
            : chosen(
                new PaperPipeline(x, options.limits(), options.hooi(), size),
                enough,
                Origin.GIVEN_SHAPE,
                size);
    return note.isEmpty()
        ? fit
        : fit.with(IdleRanks.padded(fit.tucker(), shape)).withNote(note.get());
  }

  @Override
  public Result reaching(double maxRre) {
    if (maxRre < Spectrum.GRAM_RESOLUTION) {
      Tensors.array(x).requireEveryEntry("An RRE below " + Text.number(Spectrum.GRAM_RESOLUTION));
    }
    ToDoubleFunction<Race> target = race -> Goal.target(Math.max(maxRre, race.small.resolution()));
    return fit(
        new Aim(
            smallest(),
            RankGuess.reaching(space(), maxRre),
            race -> race.shapes.cheapest(target.applyAsDouble(race)),
            race -> new SmallestShape(race, target.applyAsDouble(race), options.hooi()).find()),
        new Terms(Solver.AUTO.toString(), OptionalLong.empty(), OptionalDouble.of(maxRre)));
  }

  @Override
  public Result aboveNoise(long budget) {
    space().checkBudget(budget);
    return new Signal(x).tucker(space(), budget);
  }

  private Shape smallest() {
    return Shape.of(space().smallest());
  }

  private ShapeSpace space() {
    return new ShapeSpace(x.dims(), options.limits());
  }

  /** The default fit: reduce, search and refine, and prove. */
  private Result fit(Aim aim, Terms terms) {
    try (OccupiedSlices part = OccupiedSlices.of(x, aim.least.toArray());
        Race race =
            Race.around(Reduction.of(part.tensor(), space(), aim.guess, !sampling), aim.leader)) {
      Hooi.Result found = aim.winner.apply(race);
      if (found.rre() >= Spectrum.GRAM_RESOLUTION
          || found.rre() <= terms.maxRre.orElse(Goal.LEAST_RRE)
          || !Precision.QR.serves(part.tensor())) {
        return proven(part, found, race.small::prover, terms);
      }
      // The error is too small for Gram matrices to see, and not yet enough.
      try (Race precise = Race.around(race.small.precise(), aim.leader)) {
        return proven(part, aim.winner.apply(precise), precise.small::prover, terms);
      }
    }
  }

  private Result proven(
      OccupiedSlices part, Hooi.Result found, Supplier<Prover> start, Terms terms) {
    if (!options.bound()) {
      return published(part, found, terms);
    }
    int[] ranks = found.tucker().shape().toArray();
    long size = terms.budget.orElse(space().cost(ranks));
    Prover prover = start.get();
    Reduction.tighten(prover, size, ranks, found.rre(), Prover.USUAL_WORK);
    boolean doubtful =
        options.hooi().equals(Hooi.standard())
            && found.rre() > Spectrum.RESIDUAL_BELOW
            && found.rre() <= Race.RESTARTED_ABOVE
            && found.rre() > DOUBTFUL * prover.at(ranks);
    Hooi.Result best = doubtful ? Restarts.best(part.tensor(), found) : found;
    return TuckerBound.add(published(part, best, terms), prover, space(), size, terms.maxRre);
  }

  private Result published(OccupiedSlices part, Hooi.Result found, Terms terms) {
    Components.fixSigns(found.tucker());
    Result fit = Result.of(part.widened(found.tucker()), terms.solver, found.rre());
    fit = fit.with(fit.origin().from(x));
    return !Precision.QR.serves(part.tensor()) && fit.rre() < Spectrum.RESIDUAL_BELOW
        ? fit.withNote(
            "The RRE is known only to about 1e-14, as this sparse tensor is too large for a residual.")
        : fit;
  }
}
