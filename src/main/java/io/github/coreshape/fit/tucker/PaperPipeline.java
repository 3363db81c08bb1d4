package io.github.coreshape.fit.tucker;

import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.Options;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Proof;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Solver;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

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
  private final Bases bases;
  private @Nullable Proof proof;
  private final long mostBudget;
  private final double spectraSeconds;
  private final RreGreedy rreGreedy;
  private final Map<Shape, Timed> refined = new HashMap<>();

  /** Computes the spectra that budgets up to {@code mostBudget} need. */
  public PaperPipeline(Tensor x, RankLimits limits, Hooi hooi, long mostBudget) {
    long start = System.nanoTime();

    this.hooi = hooi;
    this.mostBudget = mostBudget;
    ShapeSpace space = new ShapeSpace(x.dims(), limits);
    space.checkBudget(mostBudget);
    bases = Bases.within(x, space, mostBudget);
    rreGreedy = new RreGreedy(bases, hooi);
    spectraSeconds = secondsSince(start);
  }

  /** Returns the HOSVD, with leading values only. */
  public Hosvd hosvd() {
    return new Hosvd(bases.spectra);
  }

  /** Chooses a shape within a budget and decomposes X at it. */
  public Run run(Solver solver, double epsilon, long budget) {
    return run(Options.DEFAULT.with(solver).withEpsilon(epsilon), budget);
  }

  Run run(Options options, long budget) {
    Solver solver = options.solver();
    if (budget > mostBudget) {
      throw new IllegalArgumentException("The spectra end at a budget of " + mostBudget + ".");
    }
    try (Progress progress = Progress.of("Fitting with " + solver, 0)) {
      long start = System.nanoTime();
      Shape shape = options.packer().solve(bases.packing(budget)).shape();
      double searchSeconds = secondsSince(start);
      if (solver == Solver.RRE_GREEDY) {
        rreGreedy.checkWork(shape);
        RreGreedy.Choice choice = rreGreedy.choose(budget);
        shape = choice.shape();
        searchSeconds = choice.seconds();
      }
      Timed timed = solver == Solver.AUTO ? search(budget) : refine(shape);
      Hooi.Result result = timed.result();
      searchSeconds += solver == Solver.AUTO ? timed.seconds() : 0;
      double seconds =
          spectraSeconds + searchSeconds + (solver == Solver.AUTO ? 0 : timed.seconds());
      Fit fit =
          Fit.of(result.tucker(), Fit.TUCKER, solver.toString(), result.rre())
              .withLabels(bases.x.labels())
              .withSeconds(seconds);
      if (options.bound()) {
        proof = proof == null ? bases.prove(mostBudget, Map.of()) : proof;
        fit = TuckerBound.add(fit, proof.within(budget), bases.space, budget);
      }
      return new Run(
          fit,
          bases.packing(budget).objective(fit.shape()),
          bases.surrogate(fit.shape().toArray()),
          spectraSeconds,
          searchSeconds);
    }
  }

  /** Decomposes X at a shape that the largest budget pays for, by HOOI from the truncated HOSVD. */
  public Hooi.Result decompose(Shape shape) {
    bases.space.checkShape(shape);
    return refine(shape).result();
  }

  private Timed refine(Shape shape) {
    return refined.computeIfAbsent(
        shape,
        unused -> {
          long start = System.nanoTime();
          return new Timed(TrueErrorSearch.at(bases, shape, hooi), secondsSince(start));
        });
  }

  private Timed search(long budget) {
    long start = System.nanoTime();
    return new Timed(TrueErrorSearch.within(bases, budget, hooi).result(), secondsSince(start));
  }

  private static double secondsSince(long start) {
    return (System.nanoTime() - start) / 1e9;
  }
}
