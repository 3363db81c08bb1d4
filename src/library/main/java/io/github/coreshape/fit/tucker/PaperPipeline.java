package io.github.coreshape.fit.tucker;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.Progress;
import io.github.coreshape.bound.Prover;
import io.github.coreshape.fit.Options;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Solver;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Remark 3.8 for one tensor: compute the singular values, solve the packing problem on them,
 * truncate the HOSVD at that shape, and refine it by HOOI.
 */
public final class PaperPipeline {
  /** The RRE after HOOI at a shape, and the time that it took. */
  record Trial(double rre, long nanos) {}

  final ShapeSpace space;
  final Hooi hooi;

  /** All shapes that {@link #rre} was asked for. */
  final Map<Shape, Trial> trials = new ConcurrentHashMap<>();

  private final ModeSpectra spectra;

  /** Computes the singular values and vectors that budgets up to {@code mostBudget} can pay for. */
  public PaperPipeline(Tensor x, RankLimits limits, Hooi hooi, long mostBudget) {
    space = new ShapeSpace(x.dims(), limits);
    space.checkBudget(mostBudget);
    this.hooi = hooi;
    IntUnaryOperator counts =
        n -> space.isWhole(n) ? 1 : space.largest(n, space.smallest(), mostBudget);
    PaperPipeline coarse =
        new PaperPipeline(new ModeSpectra(x, counts, Precision.DOUBLE), space, hooi);
    Shape best = coarse.optimum(mostBudget);
    boolean cuts =
        IntStream.range(0, x.order()).anyMatch(n -> best.rank(n) < ModeSpectra.side(x, n));
    boolean unseen = cuts && coarse.surrogate(best) < x.order() * Spectrum.GRAM_RESOLUTION;
    spectra = unseen ? new ModeSpectra(x, counts, Precision.QR) : coarse.spectra;
  }

  PaperPipeline(ModeSpectra spectra, ShapeSpace space, Hooi hooi) {
    this.spectra = spectra;
    this.space = space;
    this.hooi = hooi;
  }

  /** Returns the packing problem of Lemma 3.4, for a budget up to the largest. */
  PackingProblem packing(long budget) {
    return Hosvd.packing(spectra, space, budget);
  }

  Shape optimum(long budget) {
    return PackingSolvers.exact().solve(packing(budget)).shape();
  }

  /** Chooses a shape by one of the paper's solvers, of which only RRE-greedy asks for errors. */
  Shape choose(Options options, long budget, ToDoubleFunction<Shape> rre) {
    return options.solver() == Solver.RRE_GREEDY
        ? new RreGreedy(this).choose(budget, rre)
        : options.packer().solve(packing(budget)).shape();
  }

  /** Returns the RRE after HOOI. No shape is decomposed twice, though several threads may ask. */
  synchronized double rre(Shape shape) {
    Progress.check();
    if (!trials.containsKey(shape)) {
      long start = System.nanoTime();
      Hooi.Result result = decompose(shape);
      result.tucker().close();
      trials.put(shape, new Trial(result.rre(), System.nanoTime() - start));
    }
    return requireNonNull(trials.get(shape)).rre;
  }

  /** Returns the surrogate loss of Definition 3.3, over ‖X‖². */
  double surrogate(Shape shape) {
    return IntStream.range(0, space.order())
        .mapToDouble(n -> space.isWhole(n) ? 0 : spectra.spectrum(n).tail(shape.rank(n)))
        .sum();
  }

  /** Refines the truncated HOSVD (Algorithm 1) at a shape that the largest budget pays for. */
  public Hooi.Result decompose(Shape shape) {
    space.checkShape(shape.toArray());
    return hooi.refine(spectra.tensor(), spectra.factors(space, shape.toArray()), 0);
  }

  /** Starts a proof from the singular values. */
  Prover prover() {
    return Prover.of(spectra, space);
  }

  /** Returns an RRE that no Tucker decomposition of at most this many numbers is below. */
  public double lowerBound(long budget) {
    Shape good = optimum(budget);
    Prover prover = prover();
    Reduction.tighten(prover, budget, good.toArray(), surrogate(good), Prover.USUAL_WORK);
    return prover.within(budget);
  }

  /** Returns the HOSVD, with leading values only. */
  public Hosvd hosvd() {
    return new Hosvd(spectra);
  }
}
