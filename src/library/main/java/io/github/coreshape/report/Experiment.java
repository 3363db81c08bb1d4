package io.github.coreshape.report;

import io.github.coreshape.Rows;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.SlowSolverException;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.treated.Misleading;
import io.github.coreshape.fit.treated.Outliers;
import io.github.coreshape.fit.tucker.OwnSolver;
import io.github.coreshape.fit.tucker.TimedSolvers;
import io.github.coreshape.fit.tucker.TimedSolvers.Run;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import tech.tablesaw.api.LongColumn;
import tech.tablesaw.api.Table;

/**
 * The experiment of Section 6: every solver at every budget, on one tensor. The spectra are
 * computed once, and so is the decomposition at each shape. Immutable.
 *
 * <pre>{@code
 * Table runs = Experiment.on(x).budgets(5_000, 100_000, 5_000).run();
 * Plots.rreByBudget(runs)
 * }</pre>
 */
public final class Experiment {
  private static final int MOST_BUDGETS = 10_000;
  private static final List<Solver> DEFAULT_SOLVERS =
      List.of(
          Solver.BRUTE_FORCE,
          Solver.IP,
          Solver.GREEDY,
          Solver.BANG_FOR_BUCK,
          Solver.RRE_GREEDY,
          Solver.AUTO);

  private final Tensor x;

  // Only a copy that nobody has seen yet is changed.
  private List<Long> budgetsDownwards = List.of();
  private List<Solver> chosen = List.of();
  private final List<OwnSolver> own = new ArrayList<>();
  private Options options = Options.DEFAULT;
  private boolean keepsOutliers;

  private Experiment(Tensor x) {
    this.x = x;
  }

  private Experiment changed(Consumer<Experiment> change) {
    Experiment copy = new Experiment(x);
    copy.budgetsDownwards = budgetsDownwards;
    copy.chosen = chosen;
    copy.own.addAll(own);
    copy.options = options;
    copy.keepsOutliers = keepsOutliers;
    change.accept(copy);
    return copy;
  }

  /** Starts with the paper's five solvers and {@code auto}, ε = 0.25 and the standard HOOI. */
  public static Experiment on(Tensor x) {
    return new Experiment(x);
  }

  /** Takes the budgets {@code from}, {@code from + step} and so on, up to {@code to}. */
  public Experiment budgets(long from, long to, long step) {
    if (from < 1 || to < from || step < 1 || (to - from) / step >= MOST_BUDGETS) {
      throw new BadInputException(
          "These budgets cannot be run: take 1 <= from <= to, and a step that makes from 1 to %d.",
          MOST_BUDGETS);
    }
    new ShapeSpace(x.dims(), RankLimits.none()).checkBudget(from);
    LongStream downwards =
        LongStream.iterate(to - (to - from) % step, b -> b >= from, b -> b - step);
    return changed(copy -> copy.budgetsDownwards = downwards.boxed().toList());
  }

  /** Takes these solvers, in this order. If one of them is refused, so is the whole run. */
  public Experiment solvers(Solver... solvers) {
    if (solvers.length == 0) {
      throw new BadInputException("No solver is named: name one or more, such as Solver.AUTO.");
    }
    return changed(copy -> copy.chosen = Arrays.stream(solvers).distinct().toList());
  }

  /**
   * Adds a packing solver of your own, after the library's. A shape that is not feasible stops the
   * run, with the solver's name.
   */
  public Experiment solver(String name, Function<PackingProblem, Shape> rule) {
    return solver(name, (problem, error) -> rule.apply(problem));
  }

  /** Adds a rule that is also handed the true error: the RRE after HOOI of each feasible shape. */
  public Experiment solver(
      String name, BiFunction<PackingProblem, ToDoubleFunction<Shape>, Shape> rule) {
    if (own.stream().anyMatch(solver -> solver.name().equals(name))) {
      throw new BadInputException("There is a solver '%s' already: take another name.", name);
    }
    return changed(copy -> copy.own.add(new OwnSolver(name, rule)));
  }

  /** Sets the ε of {@code ip}, {@code ptas} and {@code grid}. */
  public Experiment epsilon(double epsilon) {
    return changed(copy -> copy.options = options.withEpsilon(epsilon));
  }

  /** Sets how each shape is decomposed; {@link Hooi#paper} is the paper's way. */
  public Experiment hooi(Hooi hooi) {
    return changed(copy -> copy.options = options.with(hooi));
  }

  /**
   * Takes values that look like fill values, such as −9999, as data. By default they are refused.
   */
  public Experiment keepOutliers() {
    return changed(copy -> copy.keepsOutliers = true);
  }

  /**
   * Returns one row for each solver and budget, with the columns {@code solver}, {@code budget},
   * {@code shape}, {@code parameters}, {@code compression}, {@code objective}, {@code
   * surrogate_rre}, {@code rre} (the squared ratio), {@code rre_lower_bound}, {@code
   * spectra_seconds} and {@code search_seconds}. Work that was reused is timed at what it first
   * cost. {@code auto} is the fit that {@code CoreShape.fit} makes, and its search is all of it.
   *
   * <p>A default solver that would take hours on this tensor is left out, and the table's name says
   * why. It also says if a fill value or a large mean makes even the least RRE mislead.
   */
  public Table run() {
    if (budgetsDownwards.isEmpty()) {
      throw new BadInputException("The experiment has no budgets: call budgets(from, to, step).");
    } else if (!keepsOutliers) {
      Outliers.refuseFillValue(x);
    }
    List<Solver> solvers = chosen.isEmpty() ? DEFAULT_SOLVERS : chosen;
    solvers.forEach(solver -> options.with(solver).packer()); // Refuses a bad ε at once.
    List<Table> sweeps = new ArrayList<>();
    StringJoiner title = new StringJoiner("\n").add(Subject.title("Solvers", x));
    long count = (long) (solvers.size() + own.size()) * budgetsDownwards.size();
    try (Progress progress = Progress.of("Experiment", count)) {
      TimedSolvers timed = new TimedSolvers(x, options.hooi(), budgetsDownwards.get(0));
      // A mistake in the user's code should show before the long wait.
      List<Table> last =
          own.stream().map(it -> sweep(it.name(), b -> timed.run(it, b), progress)).toList();
      for (Solver solver : solvers) {
        try {
          sweeps.add(sweep(solver, b -> timed.run(solver, options.epsilon(), b), progress));
        } catch (SlowSolverException refusal) {
          if (!chosen.isEmpty()) {
            throw refusal;
          }
          title.add("Left out: " + solver + ". " + refusal.getMessage());
        }
      }
      sweeps.addAll(last);
    }
    Table runs = sweeps.stream().reduce(Table::append).orElseThrow();
    Misleading.at(runs.nCol("rre").min(), x).ifPresent(title::add);
    return runs.setName(title.toString());
  }

  /** The largest budget goes first: if a solver is refused at all, it is refused there. */
  private Table sweep(Object solver, LongFunction<Run> atBudget, Progress progress) {
    Map<Long, Run> runs = new TreeMap<>();
    for (long budget : budgetsDownwards) {
      runs.put(budget, atBudget.apply(budget));
      progress.step();
    }
    return Rows.of(runs.values())
        .column("solver", run -> solver)
        .column("shape", Run::shape)
        .column("parameters", Run::parameters)
        .column("compression", run -> (double) x.size() / run.parameters())
        .column("objective", Run::objective)
        .column("surrogate_rre", Run::surrogateRre)
        .column("rre", Run::rre)
        .column("rre_lower_bound", Run::lowerBound)
        .column("spectra_seconds", Run::spectraSeconds)
        .column("search_seconds", Run::searchSeconds)
        .table("")
        .insertColumn(1, LongColumn.create("budget", runs.keySet().stream().mapToLong(b -> b)));
  }
}
