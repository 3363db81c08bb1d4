package io.github.coreshape.fit.tucker;

import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.Options;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Solver;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntUnaryOperator;

/**
 * Remark 3.8 for one tensor: choose a shape, start from the truncated HOSVD, refine by HOOI. The
 * spectra are computed once, as far as the largest budget can pay for, and each shape is decomposed
 * once, whichever solvers and budgets ask for it.
 */
@Internal
@SuppressWarnings("try") // A progress line only has to exist.
public final class PaperPipeline {

  /**
   * A fit, with the measures of the paper's Figure 2.
   *
   * @param objective the packing objective f(r)
   * @param surrogateRre the surrogate loss over ‖X‖²
   * @param searchSeconds the time to choose the shape once the spectra are known, counting reused
   *     work at what it first cost
   */
  public record Run(
      Fit fit,
      double objective,
      double surrogateRre,
      double spectraSeconds,
      double searchSeconds) {}

  private record Timed(Hooi.Result result, double seconds) {}

  private final Hooi hooi;
  private final Hosvd hosvd;
  private final long mostBudget;
  private final double spectraSeconds;
  private final RreGreedy rreGreedy;
  private final Map<Shape, Timed> refined = new HashMap<>();

  /** Computes the spectra that budgets up to {@code mostBudget} need. */
  public PaperPipeline(Tensor x, RankLimits limits, Hooi hooi, long mostBudget) {
    long start = System.nanoTime();

    this.hooi = hooi;
    this.mostBudget = mostBudget;
    hosvd = spectra(x, limits, mostBudget);
    rreGreedy = new RreGreedy(hosvd, hooi);
    spectraSeconds = secondsSince(start);
  }

  /** Starts with the quickest precision, and starts over if the error is too small for it. */
  private static Hosvd spectra(Tensor x, RankLimits limits, long budget) {
    ShapeSpace space = new ShapeSpace(x.dims(), limits);
    space.checkBudget(budget);
    IntUnaryOperator counts =
        mode -> space.isWhole(mode) ? 1 : space.largest(mode, space.smallest(), budget);
    Hosvd hosvd = new Hosvd(x, limits, counts, Precision.SINGLE);
    while (true) {
      Shape best = PackingSolvers.exact().solve(hosvd.packing(budget)).shape();
      boolean cuts = hosvd.modeNumbers().anyMatch(mode -> best.rank(mode) < Hosvd.side(x, mode));
      Precision needed =
          cuts ? Precision.forTail(hosvd.surrogateRre(best) / x.order()) : Precision.DOUBLE;
      if (hosvd.isAtLeast(needed)
          || (hosvd.isAtLeast(Precision.DOUBLE) && hosvd.showsExactRank())) {
        return hosvd;
      }
      hosvd = new Hosvd(x, limits, counts, needed);
    }
  }

  /** Returns the HOSVD, with leading values only. */
  public Hosvd hosvd() {
    return hosvd;
  }

  /** Chooses a shape within a budget and decomposes X at it. */
  public Run run(Solver solver, double epsilon, long budget) {
    if (budget > mostBudget) {
      throw new IllegalArgumentException("The spectra end at a budget of " + mostBudget + ".");
    }
    try (Progress progress = Progress.of("Fitting with " + solver, 0)) {
      long start = System.nanoTime();
      Shape shape =
          Options.DEFAULT
              .with(solver)
              .withEpsilon(epsilon)
              .packer()
              .solve(hosvd.packing(budget))
              .shape();
      double searchSeconds = secondsSince(start);
      if (solver == Solver.RRE_GREEDY) {
        rreGreedy.checkWork(shape);
        RreGreedy.Choice choice = rreGreedy.choose(budget);
        shape = choice.shape();
        searchSeconds = choice.seconds();
      }
      Timed timed = solver == Solver.AUTO ? search(shape, budget) : refine(shape);
      Hooi.Result result = timed.result();
      searchSeconds += solver == Solver.AUTO ? timed.seconds() : 0;
      double seconds =
          spectraSeconds + searchSeconds + (solver == Solver.AUTO ? 0 : timed.seconds());
      Fit fit = fit(hosvd, result, solver.toString(), budget).withSeconds(seconds);
      return new Run(
          fit,
          hosvd.packing(budget).objective(fit.shape()),
          hosvd.surrogateRre(fit.shape()),
          spectraSeconds,
          searchSeconds);
    }
  }

  /** Decomposes X at a shape that the largest budget pays for, by HOOI from the truncated HOSVD. */
  public Hooi.Result decompose(Shape shape) {
    hosvd.space().checkShape(shape);
    return refine(shape).result();
  }

  private Timed refine(Shape shape) {
    return refined.computeIfAbsent(
        shape,
        unused -> {
          long start = System.nanoTime();
          try (CoreBox workspace = CoreBox.around(hosvd, shape.toArray())) {
            return new Timed(workspace.decompose(hooi, shape), secondsSince(start));
          }
        });
  }

  private Timed search(Shape packed, long budget) {
    long start = System.nanoTime();
    return new Timed(TrueErrorSearch.within(hosvd, budget, hooi, packed), secondsSince(start));
  }

  static Fit fit(Hosvd hosvd, Hooi.Result result, String solver, long budget) {
    return Fit.of(result.tucker(), Fit.TUCKER, solver, result.rre())
        .withLowerBound(hosvd.lowerBound(budget))
        .withLabels(hosvd.tensor().labels());
  }

  private static double secondsSince(long start) {
    return (System.nanoTime() - start) / 1e9;
  }
}
