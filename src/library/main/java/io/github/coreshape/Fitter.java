package io.github.coreshape;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.compact.Compaction;
import io.github.coreshape.fit.missing.WithGaps;
import io.github.coreshape.fit.noise.NoiseNote;
import io.github.coreshape.fit.noise.Signal;
import io.github.coreshape.fit.treated.Centring;
import io.github.coreshape.fit.treated.Misleading;
import io.github.coreshape.fit.treated.Preprocessing;
import io.github.coreshape.fit.tree.Formats;
import io.github.coreshape.fit.tucker.OwnSolver;
import io.github.coreshape.io.stream.Sparse;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Modes;
import io.github.coreshape.result.Result;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import io.github.coreshape.tucker.Tucker;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A tensor and the options of a fit. Immutable: each option returns a new fitter. A mode is given
 * by number or name.
 *
 * <pre>{@code
 * Fit fit = CoreShape.on(photo).limits(RankLimits.none().whole(2)).fit(Budget.compression(20));
 * }</pre>
 */
public final class Fitter {
  private final Tensor x;

  // These are set only on a new copy, before anyone else sees it.
  private String format = Tucker.FORMAT;
  private Options options = Options.DEFAULT;
  private Missing missing = Missing.REFUSE;
  private @Nullable Tensor mask;
  private Preprocessing preprocessing = Preprocessing.NONE;
  private boolean keepsOutliers;
  private @Nullable OwnSolver own;

  Fitter(Tensor x) {
    this.x = x;
  }

  private Fitter changed(Consumer<Fitter> change) {
    Fitter copy = new Fitter(x);
    copy.format = format;
    copy.options = options;
    copy.missing = missing;
    copy.mask = mask;
    copy.preprocessing = preprocessing;
    copy.keepsOutliers = keepsOutliers;
    copy.own = own;
    change.accept(copy);
    return copy;
  }

  /**
   * Takes {@code tucker} (the default), {@code cp}, {@code tt}, {@code ht}, {@code best} or a tree.
   */
  public Fitter format(String format) {
    return changed(copy -> copy.format = Modes.inTree(x.labels(), format));
  }

  /** Sets how the ranks are chosen under a budget. The default is {@link Solver#AUTO}. */
  public Fitter solver(Solver solver) {
    return with(options.with(solver)).changed(copy -> copy.own = null);
  }

  /**
   * Lets a packing solver of your own choose the Tucker shape under a budget. A shape that is not
   * feasible is refused.
   *
   * <pre>{@code
   * CoreShape.on(x).solver("mine", problem -> Shape.of(5, 4, 3)).fit(Budget.of(2_000))
   * }</pre>
   */
  public Fitter solver(String name, Function<PackingProblem, Shape> rule) {
    return solver(name, (problem, error) -> rule.apply(problem));
  }

  /** Does the same for a rule that is also handed the true error of each feasible shape. */
  public Fitter solver(
      String name, BiFunction<PackingProblem, ToDoubleFunction<Shape>, Shape> rule) {
    return solver(Solver.AUTO).changed(copy -> copy.own = new OwnSolver(name, rule));
  }

  /** Sets ε for the solvers ip, ptas and grid. The default is 0.25. */
  public Fitter epsilon(double epsilon) {
    return with(options.withEpsilon(epsilon));
  }

  /** Limits the ranks of single modes of a Tucker decomposition. */
  public Fitter limits(RankLimits limits) {
    return with(options.with(limits.numbered(x::mode)));
  }

  /** Sets how a Tucker decomposition is refined. The default is {@link Hooi#standard}. */
  public Fitter hooi(Hooi hooi) {
    return with(options.with(hooi));
  }

  /** Skips the proof, which saves about a quarter of the time. There is then no bound. */
  public Fitter withoutBound() {
    return with(options.withoutBound());
  }

  /**
   * Keeps the core and the factors of a Tucker or CP decomposition at 0 or more, so that they read
   * as parts that add up. The factors are then not orthogonal.
   */
  public Fitter nonNegative() {
    return with(options.withoutNegatives());
  }

  /** Sets what is done about missing values. By default they are refused. */
  public Fitter missing(Missing how) {
    return changed(copy -> copy.missing = how);
  }

  /**
   * Counts as missing each entry at which this tensor, of the same lengths, is 0. It gives no
   * weights.
   */
  public Fitter mask(Tensor observed) {
    Masks.check(x, observed);
    return changed(copy -> copy.mask = observed);
  }

  /**
   * Subtracts the mean across a mode first. May be repeated. The means count against a budget, and
   * the RRE and its bound are then those of the centred tensor.
   */
  public Fitter center(Object mode) {
    return changed(copy -> copy.preprocessing = preprocessing.center(x, x.mode(mode.toString())));
  }

  /**
   * Divides each slice of a mode by its root mean square, after any centring. May be repeated. The
   * scales count against a budget, and the RRE and its bound are then those of the scaled tensor.
   */
  public Fitter scale(Object mode) {
    return changed(copy -> copy.preprocessing = preprocessing.scale(x, x.mode(mode.toString())));
  }

  /**
   * Fits values that look like fill values, such as −9999, as data. By default they are refused.
   */
  public Fitter keepOutliers() {
    return changed(copy -> copy.keepsOutliers = true);
  }

  private Fitter with(Options others) {
    return changed(copy -> copy.options = others);
  }

  /** Returns the decomposition whose ranks stand above the noise: the tensor without its noise. */
  public Fit fit() {
    return fit(new Goal.AboveNoise(OptionalLong.empty()));
  }

  /** Does what {@link #fit()} does, and stores no more numbers than the budget. */
  public Fit denoise(Budget most) {
    return fit(new Goal.AboveNoise(OptionalLong.of(most.parameters(x.dims()))));
  }

  /** Returns the best decomposition found that stores no more numbers than the budget. */
  public Fit fit(Budget budget) {
    return fit(new Goal.Within(budget.parameters(x.dims())));
  }

  /** Returns the compact fit of least error found whose .csz file is within the budget. */
  public Fit fit(ByteBudget budget) {
    return compact(search -> search.withinBytes(budget.bytes(x.size() * x.type().bytes())));
  }

  /** Returns a decomposition with these ranks. */
  public Fit fit(Shape shape) {
    return fit(new Goal.AtShape(shape));
  }

  /** Returns the smallest decomposition found whose RRE (the squared ratio) is at most this. */
  public Fit fitMaxRre(double maxRre) {
    return fit(new Goal.Reaching(maxRre));
  }

  /**
   * Returns the tensor with its gaps filled from a fit of it. Observed entries stay as they are.
   *
   * <pre>{@code
   * Fitter fitter = CoreShape.on(x).missing(Missing.IMPUTE);
   * Tensor completed = fitter.complete(fitter.fit(Budget.percent(5)));
   * }</pre>
   */
  public Tensor complete(Fit fit) {
    Dims.checkSame(x.dims(), fit.dims());
    return Masks.completed(Masks.hide(x, mask), fit.decomposition()).withLabels(x.labels());
  }

  /** Returns the compact fit with the smallest .csz file found whose RRE is at most this. */
  public Fit fitCompact(double maxRre) {
    Goal.Reaching goal = new Goal.Reaching(maxRre);
    return compact(search -> search.reaching(goal));
  }

  private Fit fit(Goal goal) {
    if (missing == Missing.KEEP) {
      throw new BadInputException(
          "Only a compact fit keeps gaps: ask for --max-bytes or --max-rre with --compact, or fit the"
              + " observed entries with --missing impute (in Java, Missing.IMPUTE).");
    }
    options.check(goal);
    Format whole = preprocessing.isEmpty() ? plain() : new Centring(plain(), preprocessing);
    Optional<String> cause = Signal.needsEveryEntry(x, goal).or(() -> whole.needsEveryEntry(x));
    Result fit = NoiseNote.added(run(cause, view -> whole.fit(view, goal)), goal, options);
    long given = Sparse.numbers(x);
    String note =
        fit.parameters() >= given
            ? "Nothing is saved in size: the fit stores %s numbers, and the tensor takes only %s."
            : "The budget is no smaller than the tensor, so nothing is saved by spending it all; this fit needed only %s of %s numbers.";
    boolean saves = fit.parameters() < given && goal.budget().orElse(0) < x.size();
    return new Fit(
        saves
            ? fit
            : fit.withNote(note.formatted(Text.count(fit.parameters()), Text.count(given))));
  }

  private Fit compact(Function<Compaction, Result> goal) {
    if (options.nonNegative() || !isTucker()) {
      throw new BadInputException(
          "A compact fit is a free Tucker decomposition, since its coder relies on one core with"
              + " orthonormal factors: leave out the format and non-negative, or save an .npz.");
    } else if (own != null || options.solver() != Solver.AUTO) {
      throw new BadInputException(
          "The solver %s counts numbers, and a compact fit chooses its ranks by bytes: leave it out.",
          own == null ? options.solver() : own.name());
    }
    options.packer();
    Function<Tensor, Result> compress =
        view -> {
          try (Compaction search = new Compaction(view, plain(), preprocessing)) {
            return goal.apply(search);
          }
        };
    return new Fit(run(Optional.of("A compact fit"), compress));
  }

  private boolean isTucker() {
    return format.strip().equalsIgnoreCase(Tucker.FORMAT);
  }

  private WithGaps plain() {
    Format complete = Formats.parse(format, x.dims(), options);
    if (options.nonNegative() && !preprocessing.centered().isEmpty()) {
      throw new BadInputException(
          "A centred tensor is negative wherever it was below the mean, so it has no non-negative fit: leave the centring out.");
    } else if (options.nonNegative() && missing == Missing.IMPUTE && isTucker()) {
      throw new BadInputException(
          "A non-negative Tucker fit cannot impute, since its method needs every entry: take the format cp, or fill the gaps from"
              + " a free fit first, with --missing impute --completed FILE.npy (in Java, complete).");
    } else if (own != null && (!isTucker() || missing == Missing.IMPUTE)) {
      throw new BadInputException(
          "The solver '%s' chooses the Tucker shape of a complete tensor: leave out %s.",
          own.name(), isTucker() ? "Missing.IMPUTE, and fill the gaps first" : "the format");
    }
    Format chosen = own == null ? complete : own.choosingFor(complete, options);
    return new WithGaps(chosen, options, WithGaps.How.valueOf(missing.name()), mask);
  }

  /** Fits X, which is made dense if there is a cause for that. */
  private Result run(Optional<String> cause, Function<Tensor, Result> method) {
    long start = System.nanoTime();
    try (Tensor dense = cause.isEmpty() ? null : Sparse.dense(x, cause.get())) {
      Tensor view = Tensors.forOneFit(dense == null ? x : dense);
      // OpenBLAS's own threads spin for a while after each call, and would take a core from ours.
      Result found = Progress.during("Fitting", () -> BlasThreads.off(() -> method.apply(view)));
      Result fit = Misleading.checked(found, Masks.hide(view, mask), keepsOutliers);
      return fit.with(fit.origin().from(x).startedAt(start));
    }
  }
}
