package io.github.coreshape.report;

import static io.github.coreshape.report.plotly.NamedColumns.numbers;
import static io.github.coreshape.report.plotly.NamedColumns.texts;
import static io.github.coreshape.report.plotly.Series.positive;

import io.github.coreshape.Fit;
import io.github.coreshape.Rows;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.PackingResult;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.NamedColumns;
import io.github.coreshape.report.plotly.Page;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.result.Modes;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Tucker;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;
import tech.tablesaw.plotly.components.Figure;

/**
 * Plots in one call. A title gives the tensor's {@link Tensor#name}, or else its mode lengths. A
 * solver has the same colour, dashes and marker in all plots, and an axis is logarithmic where its
 * values are far apart. A layout that you set changes only what it names. A mode is given by its
 * number or by its name.
 *
 * <pre>{@code
 * Figure figure = Plots.rreByBudget(Experiment.on(x).budgets(2_000, 20_000, 2_000).run());
 * figure.setLayout(Layout.builder().title("My tensor").height(300).build());
 * }</pre>
 */
public final class Plots {
  private static final String RRE = "RRE (squared relative error)";
  private static final String SIZE = "size (numbers stored)";

  private Plots() {}

  /**
   * Returns a slider over ten budgets up to this one. At each it shows the fit's shape, its point
   * on the {@link #errorCurve}, and a slice through the middle before and after. All fits are made
   * at once, so the slider needs no kernel, and works in a saved page too.
   */
  public static Figure explore(Tensor x, Budget upTo) {
    return BudgetSlider.of(x, upTo);
  }

  /**
   * Returns the top row of Figure 2, from the table of an {@link Experiment}. The objective is
   * drawn as a share of ‖X‖², which is the tensor's order less the surrogate loss.
   */
  public static Figure objectiveByBudget(Table runs) {
    List<String> shapes = texts(runs, "shape");
    double[] lost = numbers(runs, "surrogate_rre");
    IntToDoubleFunction kept = row -> Shape.parse(shapes.get(row)).order() - lost[row];
    return byBudget("Packing objective by budget", SplitPlot.OBJECTIVE + " / ‖X‖²", runs, kept);
  }

  /** Returns the middle row of Figure 2, from the table of an {@link Experiment}. */
  public static Figure rreByBudget(Table runs) {
    double[] errors = numbers(runs, "rre");
    return byBudget("Error by budget", RRE, runs, row -> errors[row]).logIfWide("y");
  }

  /**
   * Returns the bottom row of Figure 2, from the table of an {@link Experiment}. As in the paper,
   * the time for the spectra is counted in.
   */
  public static Figure secondsByBudget(Table runs) {
    double[] spectra = numbers(runs, "spectra_seconds");
    double[] search = numbers(runs, "search_seconds");
    IntToDoubleFunction both = row -> spectra[row] + search[row];
    return byBudget("Time to choose a shape", "seconds, spectra included", runs, both)
        .logIfWide("y");
  }

  /**
   * Returns how far each solver's RRE is above the lowest at the same budget, from the table of an
   * {@link Experiment}. It parts the lines that {@link #rreByBudget} draws on top of each other.
   */
  public static Figure excessByBudget(Table runs) {
    double[] budgets = numbers(runs, "budget");
    double[] errors = numbers(runs, "rre");
    Map<Double, Double> least = new HashMap<>();
    IntStream.range(0, errors.length).forEach(i -> least.merge(budgets[i], errors[i], Math::min));
    IntToDoubleFunction excess = i -> 100 * (errors[i] / least.getOrDefault(budgets[i], 0.0) - 1);
    return byBudget("Error above the best solver's", "excess RRE (squared), %", runs, excess);
  }

  private static Chart byBudget(String what, String yTitle, Table runs, IntToDoubleFunction y) {
    DoubleStream values = IntStream.range(0, runs.rowCount()).mapToDouble(y);
    Table rows = runs.copy().addColumns(DoubleColumn.create(yTitle, values));
    return new Chart(Subject.title(what, runs), "budget", yTitle)
        .lines(rows, "solver", "budget", yTitle);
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
    return cloud(shapes).lines(runs, "solver", "parameters", "rre").logIfWide("y");
  }

  private static Chart cloud(Table shapes) {
    Series all = Series.ofShapes("truncated HOSVD", 0, shapes, "parameters", "rre");
    Table best = NamedColumns.where(shapes, "frontier", "true");
    Series frontier = Series.ofShapes("its frontier", 0, best, "parameters", "rre");
    return new Chart(Subject.title("Size and error of every shape", shapes), SIZE, RRE)
        .add(all.with("{mode: 'markers', marker: {size: 3, color: 'rgba(128,128,128,0.45)'}}"))
        .add(frontier.with(Series.FAINT_LINE).with("{line: {shape: 'hv'}}"));
  }

  /** Returns {@link Tables#errorCurve} with its band, in which the best fit of each size lies. */
  public static Figure errorCurve(Table curve) {
    double[] sizes = numbers(curve, "parameters");
    Series bound =
        Series.line("lower bound", 1, sizes, positive(numbers(curve, "rre_lower_bound")));
    Series error = Series.line("truncated HOSVD", 0, sizes, positive(numbers(curve, "rre")));
    // A bound holds for smaller sizes too, and an error is reached at larger ones: hence steps.
    bound.with("{mode: 'lines', line: {shape: 'vh'}}");
    error.with("{line: {shape: 'hv'}, fill: 'tonexty', fillcolor: 'rgba(104,144,208,0.2)'}");
    return new Chart(Subject.title("Error against size", curve), SIZE, RRE)
        .add(bound, error.hover(texts(curve, "shape")))
        .logIfWide("x", "y");
  }

  /** Returns both errors of {@link Tables#validation} against size, with the chosen size marked. */
  public static Figure validation(Fit fit) {
    Table tried = Tables.validation(fit);
    Chart chart = new Chart(tried.name(), SIZE, RRE).subtitle(Subject.treatment(fit));
    chart.add(Series.ofShapes("on held-back entries", 0, tried, "parameters", "validation_rre"));
    chart.add(Series.ofShapes("on fitted entries", 1, tried, "parameters", "rre"));
    double estimate = fit.validationRre().orElse(0);
    if (estimate > 0) {
      chart.mark((double) fit.parameters(), estimate, "chosen: " + fit.shape());
    }
    return chart.logIfWide("x", "y");
  }

  /**
   * Returns the error of some fits of one tensor against their bytes: those of a compact fit's
   * file, and for any other fit 8 for each stored number.
   */
  public static Figure rreByBytes(List<Fit> fits) {
    if (fits.stream().map(fit -> Text.dims(fit.dims())).distinct().count() != 1) {
      throw new BadInputException("The fits are not of one tensor: give one or more that are.");
    }
    Table rows =
        Rows.of(fits)
            .column("kind", Plots::kind)
            .column("shape", Fit::shape)
            .column("bytes", fit -> fit.bytes().orElse(Double.BYTES * fit.parameters()))
            .column("rre", Fit::rreOriginal) // On X itself, centred fits compare with plain ones.
            .table("");
    return new Chart(Subject.title("Error against bytes", fits.get(0)), "bytes", RRE)
        .lines(rows.sortOn("bytes"), "kind", "bytes", "rre")
        .logIfWide("x", "y");
  }

  private static String kind(Fit fit) {
    return (fit.bytes().isPresent() ? "compact file" : "8 bytes a number")
        + (fit.format().equals(Tucker.FORMAT) ? "" : ", " + fit.format())
        + (fit.isNonNegative() ? ", non-negative" : "")
        + (fit.treatment().isEmpty() ? "" : ", " + fit.treatment().adjective());
  }

  /** Returns each mode's squared singular values, as shares of ‖X‖². Zeros are left out. */
  public static Figure spectra(Hosvd hosvd) {
    return Spectra.plot(hosvd, null);
  }

  /** Returns the spectra, with a mark on the last value that a Tucker shape keeps of each mode. */
  public static Figure spectra(Hosvd hosvd, Shape chosen) {
    new ShapeSpace(hosvd.tensor().dims(), RankLimits.none()).checkShape(chosen.toArray());
    return Spectra.plot(hosvd, chosen);
  }

  /** Returns the components of a fit with no goal against the level of the noise, and the cut. */
  public static Figure noise(Fit fit) {
    return Spectra.noisePlot(fit);
  }

  /**
   * Returns the objective of each split of Algorithm 2, with a slider that moves the budget between
   * core and factors. Skipped splits are ticks at the foot.
   */
  public static Figure splits(PackingResult result) {
    return SplitPlot.of(result);
  }

  /** Returns a matrix as a picture. Each pixel of a large one shows its most extreme entry. */
  public static Figure image(Tensor matrix, String title) {
    if (matrix.order() != 2) {
      throw new BadInputException("A %s is no matrix: take a slice or an unfolding.", matrix);
    }
    Plane plane = new Plane(matrix, -1, 0);
    return plane.heatmaps.one(title, "", plane.values).subtitle(plane.remark());
  }

  /**
   * Returns a slice through the middle of a tensor: as it was, as a fit rebuilds it, and the
   * difference. A slice across a scaled mode is drawn scaled.
   */
  public static Figure slices(Tensor x, Fit fit) {
    return Plane.beforeAndAfter(Comparison.of(x, fit), -1, 0);
  }

  /**
   * Does what {@link #slices(Tensor, Fit)} does, at one index of one mode. If more than two modes
   * are left, the others are cut in the middle.
   */
  public static Figure slices(Tensor x, Fit fit, Object mode, long index) {
    Comparison both = Comparison.of(x, fit);
    return Plane.beforeAndAfter(both, both.ruler(mode).mode(), index);
  }

  /** Does the same at the index with this label, such as that of one station. */
  public static Figure slices(Tensor x, Fit fit, Object mode, String label) {
    Tensor labelled = Comparison.of(x, fit).x();
    return slices(
        x, fit, mode, Modes.index(labelled.labels(), labelled.mode(String.valueOf(mode)), label));
  }

  /**
   * Returns components of a mode's factor against its labels: those named, counted from 0, or else
   * the first four. The legend of a Tucker fit gives each one's share of the fit's energy.
   */
  public static Figure factor(Fit fit, Object mode, int... components) {
    return new FactorView(fit, mode).lines(components);
  }

  /**
   * Returns two components against each other, with a point for each index of the mode. The
   * outermost are named where there is room.
   */
  public static Figure components(Fit fit, Object mode, int first, int second) {
    return new FactorView(fit, mode).points(first, second, null);
  }

  /** Returns them coloured as in {@link #points}, by a column with one value for each index. */
  public static Figure components(Fit fit, Object mode, int first, int second, Column<?> colour) {
    return new FactorView(fit, mode).points(first, second, colour);
  }

  /**
   * Returns them coloured by a column of a table, whose column with the mode's name holds labels.
   */
  public static Figure components(
      Fit fit, Object mode, int first, int second, Table about, String colour) {
    return components(fit, mode, first, second, new FactorView(fit, mode).inOrder(about, colour));
  }

  /** Returns the largest entries of a Tucker core, by their share of the fit's energy. */
  public static Figure coreEntries(Fit fit, int count) {
    return CoreEntries.plot(fit, count);
  }

  /** Does the same for the ten largest. */
  public static Figure coreEntries(Fit fit) {
    return coreEntries(fit, CoreEntries.DEFAULT_COUNT);
  }

  /** Returns the residual of each slice of a mode, with the median drawn and the largest marked. */
  public static Figure residuals(Tensor x, Fit fit, Object mode) {
    return new ResidualView(x, fit, mode).points();
  }

  /**
   * Returns the residual over two modes, as its root mean square across all others. A pixel of a
   * large map pools a block of indices.
   */
  public static Figure residualMap(Tensor x, Fit fit, Object down, Object across) {
    return new ResidualView(x, fit, down, across).map();
  }

  /**
   * Returns every column of numbers as a line against the first column, under the table's name.
   * {@code Rows} makes such tables.
   */
  public static Figure lines(Table table, String yTitle) {
    return TablePlots.lines(table, yTitle);
  }

  /** Returns a point for each row, placed by two columns of numbers, under the table's name. */
  public static Figure points(Table table, String x, String y) {
    return TablePlots.points(table, x, y, null);
  }

  /**
   * Returns points that a third column colours. Texts and a few whole numbers make groups, each
   * with a marker of its own; other numbers make a colour scale.
   */
  public static Figure points(Table table, String x, String y, String colour) {
    return TablePlots.points(table, x, y, colour);
  }

  /** Returns a copy of any figure, with a ring and a label at a point given in the data's units. */
  public static Figure mark(Figure figure, double x, double y, String label) {
    return new Chart(figure).mark(x, y, label);
  }

  /** Returns a copy with a mark on the line of this name, at one of its own points. */
  public static Figure mark(Figure figure, String line, double x, String label) {
    return new Chart(figure).mark(line, x, label);
  }

  /** Returns a copy of any figure under another title. */
  public static Figure titled(Figure figure, String title) {
    return new Chart(figure).titled(title);
  }

  /** Saves any figure as an .html page that opens offline. Its camera button saves an SVG. */
  public static void write(Figure figure, Path page) {
    Page.write(figure, page);
  }
}
