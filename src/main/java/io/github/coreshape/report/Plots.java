package io.github.coreshape.report;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.packing.PackingResult;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.Chart.Series;
import io.github.coreshape.report.plotly.SlicePlot;
import io.github.coreshape.report.plotly.Theme;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.Hosvd;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.plotly.components.Figure;

/**
 * Plots in one call. A solver has the same colour in all of them, and an axis is logarithmic where
 * its values are far apart. A layout that you set changes only what it names.
 *
 * <pre>{@code
 * Figure figure = Plots.rreByBudget(Experiment.on(x).budgets(2_000, 20_000, 2_000).run());
 * figure.setLayout(Layout.builder().title("My tensor").height(300).build());
 * }</pre>
 */
public final class Plots {
  private static final String RRE = "RRE (squared relative error)";
  private static final String SIZE = "size (numbers stored)";
  private static final String OBJECTIVE = "packing objective f(r)";
  private static final int MOST_POINTS = 4_000;

  private Plots() {}

  /** Returns the top row of Figure 2, from the table of an {@link Experiment}. */
  public static Figure objectiveByBudget(Table runs) {
    Chart chart = new Chart("Packing objective by budget", ColumnNames.BUDGET, OBJECTIVE);
    return bySolver(
        chart, runs, ColumnNames.BUDGET, rows -> ColumnNames.numbers(rows, ColumnNames.OBJECTIVE));
  }

  /** Returns the middle row of Figure 2, from the table of an {@link Experiment}. */
  public static Figure rreByBudget(Table runs) {
    Chart chart = new Chart("Error by budget", ColumnNames.BUDGET, RRE);
    return bySolver(chart, runs, ColumnNames.BUDGET, Plots::errors).logIfWide("y");
  }

  /**
   * Returns the bottom row of Figure 2, from the table of an {@link Experiment}. As in the paper,
   * the time for the spectra is counted in.
   */
  public static Figure secondsByBudget(Table runs) {
    Chart chart =
        new Chart("Time to choose a shape", ColumnNames.BUDGET, "seconds, spectra included");
    return bySolver(chart, runs, ColumnNames.BUDGET, Plots::seconds).logIfWide("y");
  }

  /**
   * Returns how far each solver's RRE is above the lowest at the same budget, from the table of an
   * {@link Experiment}. It parts the lines that {@link #rreByBudget} draws on top of each other.
   */
  public static Figure excessByBudget(Table runs) {
    Chart chart =
        new Chart("Error above the best solver's", ColumnNames.BUDGET, "excess RRE (squared), %");
    double[] budgets = ColumnNames.numbers(runs, ColumnNames.BUDGET);
    double[] errors = errors(runs);
    Map<Double, Double> least = new HashMap<>();
    IntStream.range(0, errors.length).forEach(i -> least.merge(budgets[i], errors[i], Math::min));
    return bySolver(chart, runs, ColumnNames.BUDGET, rows -> excess(rows, least));
  }

  /** Returns the cloud of Figure 1, from {@link Tables#shapes}. A large one is thinned out. */
  public static Figure pareto(Table shapes) {
    return cloud(shapes).logIfWide("y");
  }

  /**
   * Returns Figure 1: the cloud, and over it the choices of an {@link Experiment}. Those are
   * refined by HOOI, so they may lie below the frontier.
   */
  public static Figure pareto(Table shapes, Table runs) {
    return bySolver(cloud(shapes), runs, ColumnNames.PARAMETERS, Plots::errors).logIfWide("y");
  }

  /** Returns {@link Tables#errorCurve} with its band, in which the best fit of each size lies. */
  public static Figure errorCurve(Table curve) {
    double[] sizes = ColumnNames.numbers(curve, ColumnNames.PARAMETERS);
    // A bound holds for smaller sizes too, and an error is reached at larger ones: hence the steps.
    return new Chart("Error against size", SIZE, RRE)
        .add(
            Series.of(
                    "lower bound",
                    2,
                    sizes,
                    positive(ColumnNames.numbers(curve, ColumnNames.LOWER_BOUND)))
                .with("{mode: 'lines', line: {shape: 'vh'}}"))
        .add(
            Series.of("truncated HOSVD", 0, sizes, positive(errors(curve)))
                .with("{line: {shape: 'hv'}, fill: 'tonexty', fillcolor: 'rgba(43,135,209,0.18)'}")
                .hover(ColumnNames.texts(curve, ColumnNames.SHAPE)))
        .logIfWide("x")
        .logIfWide("y");
  }

  /** Returns each mode's squared singular values, as shares of ‖X‖². Zeros are left out. */
  public static Figure spectra(Hosvd hosvd) {
    Chart chart = new Chart("Mode spectra", "rank", "share of the squared norm, σ² / ‖X‖²");
    for (int mode = 0; mode < hosvd.tensor().order(); mode++) {
      double[] shares = positive(hosvd.shares(mode));
      double[] ranks = IntStream.rangeClosed(1, shares.length).asDoubleStream().toArray();
      String name = hosvd.tensor().labels().names().get(mode);
      chart.add(Series.of(name, mode, ranks, shares).with("{mode: 'lines', showlegend: true}"));
    }
    return chart.logIfWide("y");
  }

  /** Returns the spectra, with a dot on the last value that a Tucker shape keeps of each mode. */
  public static Figure spectra(Hosvd hosvd, Shape chosen) {
    new ShapeSpace(hosvd.tensor().dims(), RankLimits.none()).checkShape(chosen);
    Chart chart = (Chart) spectra(hosvd);
    for (int mode = 0; mode < chosen.order(); mode++) {
      int rank = chosen.rank(mode);
      // A rank past the last positive value is marked at the height of that value.
      double share =
          Arrays.stream(hosvd.shares(mode)).limit(rank).filter(s -> s > 0).min().orElse(0);
      chart.add(
          Series.of("keeps " + rank, mode, new double[] {rank}, new double[] {share})
              .with("{mode: 'markers', marker: {symbol: 'circle', size: 12, line: {width: 0}}}"));
    }
    return chart;
  }

  /** Returns the objective of each split of Algorithm 2. Skipped splits are ticks at the foot. */
  public static Figure splits(PackingResult result) {
    Table splits = Tables.splits(result);
    Table solved = splits.where(splits.booleanColumn("solved").isTrue());
    Table skipped = splits.where(splits.booleanColumn("solved").isFalse());
    Chart chart = new Chart("Budget splits", "core budget / factor budget", OBJECTIVE);
    List<String> phases = ColumnNames.texts(splits, "phase").stream().distinct().toList();
    for (String phase : phases) {
      chart.add(splits(phase, phases.indexOf(phase), ColumnNames.where(solved, "phase", phase)));
    }
    Table best = ColumnNames.where(solved, ColumnNames.SHAPE, result.shape().toString()).first(1);
    chart.add(
        splits("best: " + result.shape(), 3, best).with("{marker: {symbol: 'star', size: 15}}"));
    if (!skipped.isEmpty()) {
      chart.with("{yaxis2: {overlaying: 'y', range: [-0.03, 1], visible: false}}");
      chart.add(
          Series.of("skipped", 0, ratios(skipped), new double[skipped.rowCount()])
              .with(
                  "{mode: 'markers', yaxis: 'y2', hoverinfo: 'x+name', marker: {symbol:"
                      + " 'line-ns-open', color: '%s', line: {width: 1}}}".formatted(Theme.INK)));
    }
    return chart.logIfWide("x");
  }

  /** Returns a matrix as a picture. A large one is thinned out. */
  public static Figure image(Tensor matrix, String title) {
    return SlicePlot.image(matrix, title);
  }

  /**
   * Returns a slice through the middle of a tensor: as it was, as a fit rebuilds it, and the
   * difference. A large one is thinned out.
   */
  public static Figure slices(Tensor x, Fit fit) {
    return SlicePlot.of(x, fit.decomposition(), Map.of());
  }

  /**
   * Does what {@link #slices(Tensor, Fit)} does, at one index of one mode. If more than two modes
   * are left, the others are cut in the middle.
   */
  public static Figure slices(Tensor x, Fit fit, int mode, long index) {
    return SlicePlot.of(x, fit.decomposition(), Map.of(mode, index));
  }

  /**
   * Returns every column of numbers as a line against the first column, under the table's name.
   * {@link Rows} makes such tables.
   */
  public static Figure lines(Table table, String yTitle) {
    if (table.columnCount() < 2) {
      throw new BadInputException(
          "The table has only the columns %s: give one for the x axis and one for each line.",
          table.columnNames());
    }
    String xName = table.column(0).name();
    double[] x = ColumnNames.numbers(table, xName);
    Chart chart = new Chart(Objects.toString(table.name(), ""), xName, yTitle);
    for (int i = 1; i < table.columnCount(); i++) {
      if (table.column(i) instanceof NumericColumn<?> y) {
        int style = Theme.style(y.name(), chart.getTraces().length);
        chart.add(Series.of(y.name(), style, x, y.asDoubleArray()));
      }
    }
    return chart.logIfWide("y");
  }

  private static Chart bySolver(Chart chart, Table runs, String x, Function<Table, double[]> y) {
    List<String> solvers = ColumnNames.texts(runs, ColumnNames.SOLVER).stream().distinct().toList();
    for (String solver : solvers) {
      Table rows = ColumnNames.where(runs, ColumnNames.SOLVER, solver);
      int style = Theme.style(solver, solvers.indexOf(solver));
      chart.add(
          Series.of(solver, style, ColumnNames.numbers(rows, x), y.apply(rows))
              .hover(ColumnNames.texts(rows, ColumnNames.SHAPE)));
    }
    return chart.with("{showlegend: true}");
  }

  private static Chart cloud(Table shapes) {
    Table frontier = ColumnNames.where(shapes, ColumnNames.FRONTIER, "true");
    int stride = 1 + shapes.rowCount() / MOST_POINTS;
    Table thinned =
        shapes.rows(IntStream.iterate(0, i -> i < shapes.rowCount(), i -> i + stride).toArray());
    return new Chart("Every shape has a size and an error", SIZE, RRE)
        .add(
            bySize(stride == 1 ? "truncated HOSVD" : "truncated HOSVD, 1 in " + stride, thinned)
                .with("{mode: 'markers', marker: {size: 3, color: 'rgba(128,128,128,0.45)'}}"))
        .add(
            bySize("its frontier", frontier)
                .with("{mode: 'lines', line: {shape: 'hv', color: '%s'}}".formatted(Theme.INK)));
  }

  private static Series bySize(String name, Table rows) {
    return Series.of(name, 0, ColumnNames.numbers(rows, ColumnNames.PARAMETERS), errors(rows))
        .hover(ColumnNames.texts(rows, ColumnNames.SHAPE));
  }

  private static Series splits(String name, int style, Table rows) {
    return Series.of(name, style, ratios(rows), ColumnNames.numbers(rows, ColumnNames.OBJECTIVE))
        .with("{mode: 'markers'}")
        .hover(ColumnNames.texts(rows, ColumnNames.SHAPE));
  }

  private static double[] ratios(Table splits) {
    return splits
        .longColumn("core_budget")
        .divide(splits.longColumn("factor_budget"))
        .asDoubleArray();
  }

  private static double[] errors(Table rows) {
    return ColumnNames.numbers(rows, ColumnNames.RRE);
  }

  private static double[] excess(Table rows, Map<Double, Double> leastByBudget) {
    double[] budgets = ColumnNames.numbers(rows, ColumnNames.BUDGET);
    double[] errors = errors(rows);
    Arrays.setAll(errors, i -> 100 * (errors[i] / leastByBudget.getOrDefault(budgets[i], 0.0) - 1));
    return errors;
  }

  private static double[] seconds(Table rows) {
    double[] spectra = ColumnNames.numbers(rows, ColumnNames.SPECTRA_SECONDS);
    double[] search = ColumnNames.numbers(rows, ColumnNames.SEARCH_SECONDS);
    return IntStream.range(0, search.length).mapToDouble(i -> spectra[i] + search[i]).toArray();
  }

  /** Leaves gaps for zeros, which have no place on a logarithmic axis. */
  private static double[] positive(double[] values) {
    return Arrays.stream(values).map(value -> value > 0 ? value : Double.NaN).toArray();
  }
}
