package io.github.coreshape.tucker;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Progress;
import io.github.coreshape.packing.PackingSolver;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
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
public final class TuckerFitter {
  /** A search for an error computes all singular values of modes up to this long. */
  private static final int SHORT_MODE = 2048;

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
  public TuckerFitter(Tensor x, RankLimits limits, Hooi hooi, long mostBudget) {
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
      Shape shape = packer(solver, epsilon).solve(hosvd.packing(budget)).shape();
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

  /** Returns a solver's packing step, which checks ε. The searches start from the optimum. */
  public static PackingSolver packer(Solver solver, double epsilon) {
    PackingSolvers.grid(epsilon); // Refuses an ε that no solver takes, even if this one takes none.
    boolean searches = solver == Solver.AUTO || solver == Solver.RRE_GREEDY;
    return PackingSolvers.named((searches ? Solver.EXACT : solver).toString(), epsilon);
  }

  /** Decomposes X at a given shape. The lower bound is for all shapes of that size. */
  public static Fit atShape(Tensor x, RankLimits limits, Hooi hooi, Shape shape) {
    ShapeSpace space = new ShapeSpace(x.dims(), limits);
    space.checkShape(shape);
    long size = space.cost(shape.toArray());
    TuckerFitter fitter = new TuckerFitter(x, limits, hooi, size);
    return fit(fitter.hosvd, fitter.refine(shape).result(), Fit.GIVEN_SHAPE, size);
  }

  /** Returns the smallest decomposition found whose RRE is at most {@code maxRre}. */
  public static Fit reaching(Tensor x, RankLimits limits, Hooi hooi, double maxRre) {
    checkMaxRre(maxRre);
    try (Progress progress = Progress.of("Searching for the smallest fit", 0)) {
      // The ranks are not known yet. A long mode starts with a few vectors and gets more on demand.
      IntUnaryOperator counts = mode -> x.dim(mode) <= SHORT_MODE ? SHORT_MODE : 32;
      Hosvd hosvd = new Hosvd(x, limits, counts, Precision.DOUBLE);
      if (maxRre < Hooi.RESIDUAL_BELOW && !hosvd.showsExactRank()) {
        hosvd = new Hosvd(x, limits, counts, Precision.QR);
      }
      Hooi.Result result = FewestParameters.reaching(hosvd, maxRre, hooi);
      return fit(hosvd, result, Solver.AUTO.toString(), result.tucker().parameters());
    }
  }

  /** Refuses an RRE that is no error at all, or that double precision cannot promise. */
  public static void checkMaxRre(double maxRre) {
    if (!(maxRre >= 10 * Spectrum.ROUNDING && maxRre < 1)) {
      throw new BadInputException(
          "A largest RRE of %s is out of range: take a squared ratio from 1e-26, the limit of"
              + " double precision, to below 1.",
          maxRre);
    }
  }

  /** Decomposes X at a shape that the largest budget pays for, by HOOI from the truncated HOSVD. */
  public Hooi.Result decompose(Shape shape) {
    hosvd.space.checkShape(shape);
    return refine(shape).result();
  }

  private Timed refine(Shape shape) {
    return refined.computeIfAbsent(
        shape,
        unused -> {
          long start = System.nanoTime();
          try (Workspace workspace = Workspace.around(hosvd, shape.toArray())) {
            return new Timed(workspace.decompose(hooi, shape), secondsSince(start));
          }
        });
  }

  private Timed search(Shape packed, long budget) {
    long start = System.nanoTime();
    return new Timed(TrueErrorSearch.within(hosvd, budget, hooi, packed), secondsSince(start));
  }

  private static Fit fit(Hosvd hosvd, Hooi.Result result, String solver, long budget) {
    return Fit.of(result.tucker(), Fit.TUCKER, solver, result.rre())
        .withLowerBound(hosvd.lowerBound(budget))
        .withLabels(hosvd.tensor().labels());
  }

  private static double secondsSince(long start) {
    return (System.nanoTime() - start) / 1e9;
  }
}
