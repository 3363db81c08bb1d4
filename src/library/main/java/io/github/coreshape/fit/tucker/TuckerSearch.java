package io.github.coreshape.fit.tucker;

import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.bound.Edges;
import io.github.coreshape.bound.Prover;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.Search;
import io.github.coreshape.fit.noise.Signal;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import io.github.coreshape.tucker.Tucker;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntUnaryOperator;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/**
 * The Tucker decompositions of one tensor: find the vectors, choose and refine a shape among them,
 * and then prove the bound. The paper's other solvers take the {@link PaperPipeline} instead.
 */
@SuppressWarnings("try") // A progress line only has to exist.
public record TuckerSearch(Tensor tensor, Options options) implements Search {

  /** Work on X, or on its mirror image, given the shapes that it allows and whether to sketch. */
  private interface Work {
    Found on(Tensor x, ShapeSpace space, boolean sketch);
  }

  @Override
  public Result within(long budget) {
    space().checkBudget(budget);
    return fit(
        "Fitting with " + options.solver(),
        options.solver().toString(),
        tucker -> budget,
        OptionalDouble.empty(),
        (x, space, sketch) -> {
          if (options.solver() != Solver.AUTO) {
            return byThePaper(x, space, budget);
          }
          Sketch first =
              sketch && Sketch.mayPay(x)
                  ? Sketch.guessing(x, space, equalRanks(space, budget))
                  : null;
          return Found.by(
              bases -> TrueErrorSearch.within(bases, budget, options.hooi()),
              Bases.of(
                  first, budget, () -> Bases.within(x, space, budget, equalRanks(space, budget))));
        });
  }

  private Found byThePaper(Tensor x, ShapeSpace space, long budget) {
    PaperPipeline paper = new PaperPipeline(x, space.limits(n -> n), options.hooi(), budget);
    Hooi.Result result =
        options.solver() == Solver.RRE_GREEDY
            ? paper.decompose(new RreGreedy(paper.hosvd, options.hooi()).choose(budget).shape())
            : paper.run(options.packer(), budget);
    return new Found(result, paper.hosvd);
  }

  /** Returns the most even ranks within a budget, which is all that is known before a look at X. */
  private static int[] equalRanks(ShapeSpace space, long budget) {
    int[] ranks = space.smallest();
    for (boolean grew = true; grew; ) {
      grew = false;
      for (int mode = 0; mode < ranks.length; mode++) {
        if (ranks[mode] < space.largest(mode, ranks, budget)) {
          ranks[mode]++;
          grew = true;
        }
      }
    }
    return ranks;
  }

  @Override
  public Result atShape(Shape shape) {
    Optional<String> note = IdleRanks.note(shape, space());
    Shape enough = IdleRanks.without(shape, space());
    long size = space().cost(shape.toArray());
    Result fit =
        fit(
            "Fitting",
            Origin.GIVEN_SHAPE,
            tucker -> size,
            OptionalDouble.empty(),
            (x, space, sketch) -> {
              int[] ranks = (isMirrored() ? reversed(enough) : enough).toArray();
              int[] roomy =
                  IntStream.range(0, ranks.length)
                      .map(n -> Math.max(ranks[n], space.least(n)))
                      .toArray();
              Sketch first =
                  sketch && Sketch.mayPayAtAShape(x) ? Sketch.around(x, space, roomy) : null;
              Bases bases =
                  Bases.of(first, size, () -> Bases.within(x, space, size, roomy))
                      .settled(any -> roomy);
              return new Found(CoreBox.decompose(bases, Shape.of(ranks), options.hooi()), bases);
            });
    return note.isEmpty()
        ? fit
        : fit.with(IdleRanks.padded(fit.tucker(), shape)).withNote(note.get());
  }

  @Override
  public Result reaching(double maxRre) {
    if (maxRre < Spectrum.GRAM_RESOLUTION) {
      tensor.array().requireEveryEntry("An RRE below " + Text.number(Spectrum.GRAM_RESOLUTION));
    }
    return fit(
        "Searching for the smallest fit",
        Solver.AUTO.toString(),
        Tucker::parameters,
        OptionalDouble.of(maxRre),
        (x, space, sketch) -> {
          Sketch first =
              sketch && Sketch.mayPay(x) && maxRre >= Bases.NEAR_ROUNDING
                  ? Sketch.reaching(x, space, maxRre)
                  : null;
          return Found.by(
              bases -> SmallestShape.reaching(bases, maxRre, options.hooi()),
              Bases.of(first, Long.MAX_VALUE, () -> Bases.reaching(x, space, maxRre)));
        });
  }

  @Override
  public Result aboveNoise(long budget) {
    space().checkBudget(budget);
    return new Signal(tensor).tucker(space(), budget);
  }

  private ShapeSpace space() {
    return new ShapeSpace(tensor.dims(), options.limits());
  }

  /** A large column-major tensor is fitted as its mirror image, so that no result is transposed. */
  private boolean isMirrored() {
    // The paper's approximate solvers break ties by the order of the modes.
    boolean symmetric = options.solver() == Solver.AUTO || options.solver() == Solver.EXACT;
    return symmetric
        && !tensor.array().isRowMajor()
        && (tensor.size() >= CoreBox.LARGE || Sketch.mayPay(tensor));
  }

  private Result fit(
      String task,
      String solver,
      ToLongFunction<Tucker> budgetOf,
      OptionalDouble maxRre,
      Work work) {
    try (Progress progress = Progress.of(task, 0)) {
      int last = tensor.order() - 1;
      ShapeSpace space = space();
      Tensor x = isMirrored() ? tensor.mirrored() : tensor;
      ShapeSpace ofX = isMirrored() ? new ShapeSpace(x.dims(), space.limits(n -> last - n)) : space;
      // Other settings of HOOI count sweeps over X from the true HOSVD.
      Found found = work.on(x, ofX, options.hooi().equals(Hooi.standard()));
      Tucker tucker = isMirrored() ? mirrored(found.result().tucker()) : found.result().tucker();
      tucker.fixSigns();
      Result fit = Result.of(tucker, solver, found.result().rre());
      fit = fit.with(fit.origin().from(tensor));
      if (x.array().isVast() && fit.rre() < Spectrum.RESIDUAL_BELOW) {
        fit =
            fit.withNote(
                "The RRE is known only to about 1e-14, as this sparse tensor is too large for a residual.");
      }
      found.bases().release();
      if (!options.bound()) {
        return fit;
      }
      long budget = budgetOf.applyAsLong(tucker);
      Prover prover = prover(found.bases());
      prover.tighten(budget, tucker.shape().toArray(), fit.rre(), Prover.USUAL_WORK);
      return TuckerBound.add(fit, prover, space, budget, maxRre);
    }
  }

  /** Starts the proof from what the search knows of each mode. */
  private Prover prover(Bases bases) {
    ShapeSpace space = space();
    IntUnaryOperator inBases = mode -> isMirrored() ? tensor.order() - 1 - mode : mode;
    Prover prover =
        new Prover(
            tensor,
            Edges.of(space),
            (mode, rank) ->
                space.isWhole(mode) ? 0 : bases.tailAlone(inBases.applyAsInt(mode), rank));
    for (int mode = 0; mode < space.order(); mode++) {
      if (!space.isWhole(mode)) {
        prover.adopt(mode, bases.proven(inBases.applyAsInt(mode)));
      }
    }
    return prover;
  }

  private static Shape reversed(Shape shape) {
    return Shape.of(
        IntStream.range(0, shape.order()).map(n -> shape.rank(shape.order() - 1 - n)).toArray());
  }

  private static Tucker mirrored(Tucker tucker) {
    Map<Integer, Tensor> factors = new HashMap<>();
    tucker
        .factors()
        .forEach((mode, factor) -> factors.put(tucker.core().order() - 1 - mode, factor));
    try (Tensor core = tucker.core()) {
      return new Tucker(core.mirrored().copy(), factors);
    }
  }
}
