package io.github.coreshape.fit.tucker;

import io.github.coreshape.fit.Options;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * Runs many solvers at many budgets on one tensor, with the measures of the paper's Figure 2. The
 * paper's solvers share the singular values, and the decomposition at each shape. {@code auto}
 * takes the route of every other fit.
 */
public final class TimedSolvers {
  /**
   * What one solver gave at one budget.
   *
   * @param objective the packing objective f(r)
   * @param surrogateRre the surrogate loss over ‖X‖²
   * @param searchSeconds the time to choose the shape once the spectra are known, counting reused
   *     work at what it first cost; for {@code auto}, the time of its whole fit without the bound
   */
  public record Run(
      Shape shape,
      long parameters,
      double rre,
      double lowerBound,
      double objective,
      double surrogateRre,
      double spectraSeconds,
      double searchSeconds) {}

  private final PaperPipeline pipeline;
  private final double spectraSeconds;
  private final Map<Long, Double> bounds = new HashMap<>();

  /** Computes the spectra that budgets up to {@code mostBudget} need. */
  public TimedSolvers(Tensor x, Hooi hooi, long mostBudget) {
    long start = System.nanoTime();
    pipeline = new PaperPipeline(x, RankLimits.none(), hooi, mostBudget);
    spectraSeconds = secondsSince(start);
  }

  /** Chooses a shape within a budget, and decomposes X at it. */
  public Run run(Solver solver, double epsilon, long budget) {
    Options options = Options.DEFAULT.with(solver).withEpsilon(epsilon).with(pipeline.hooi);
    if (solver != Solver.AUTO) {
      return timed(budget, rre -> pipeline.choose(options, budget, rre));
    }
    long start = System.nanoTime();
    Tensor x = Tensors.forOneFit(pipeline.hosvd().tensor());
    Result fit =
        BlasThreads.off(() -> new TuckerSearch(x, options.withoutBound(), false).within(budget));
    return measured(fit.shape(), fit.rre(), budget, secondsSince(start));
  }

  /** Does the same with a user's rule. */
  public Run run(OwnSolver solver, long budget) {
    return timed(budget, rre -> solver.choose(pipeline.packing(budget), rre));
  }

  /** Lets a rule choose, given the true errors. One that is reused counts at what it first cost. */
  private Run timed(long budget, Function<ToDoubleFunction<Shape>, Shape> rule) {
    Map<Shape, PaperPipeline.Trial> earlier = new HashMap<>(pipeline.trials);
    Set<Shape> asked = ConcurrentHashMap.newKeySet();
    long start = System.nanoTime();
    Shape shape =
        rule.apply(
            tried -> {
              asked.add(tried);
              return pipeline.rre(tried);
            });
    double seconds = secondsSince(start);
    earlier.keySet().retainAll(asked);
    double reused = earlier.values().stream().mapToDouble(trial -> trial.nanos() / 1e9).sum();
    return measured(shape, pipeline.rre(shape), budget, seconds + reused);
  }

  private Run measured(Shape shape, double rre, long budget, double searchSeconds) {

    return new Run(
        shape,
        pipeline.space.cost(shape.toArray()),
        rre,
        bounds.computeIfAbsent(budget, pipeline::lowerBound),
        pipeline.packing(budget).objective(shape),
        pipeline.surrogate(shape),
        spectraSeconds,
        searchSeconds);
  }

  private static double secondsSince(long start) {
    return (System.nanoTime() - start) / 1e9;
  }
}
