package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.Heatmaps;
import io.github.coreshape.report.plotly.Mark;
import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.result.Modes;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.function.ToIntFunction;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.math3.stat.StatUtils;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/** Where a fit misses its tensor: by the slices of one mode, or over the plane of two. */
final class ResidualView {
  private static final String RMS = "root mean square residual";

  /** A row takes about 100 bytes of the heap while it is made. */
  private static final int MOST_ROWS = 2_000_000;

  private final Comparison given;
  private final Comparison fitted;

  ResidualView(Tensor x, Fit fit) {
    given = Comparison.of(x, fit);
    fitted = given.asFitted();
  }

  Table table(int mode) {
    Ruler ruler = given.ruler(mode);
    Table table =
        table("Residual of each " + ruler.name(), ruler.length(), index -> (int) index[mode]);
    return ruler.insertInto(table, 0, row -> row);
  }

  Table table(int down, int across) {
    Heatmaps plane = plane(down, across);
    long width = plane.across().length();
    Table table =
        table(
            "Residual map",
            plane.down().length() * width,
            index -> (int) (index[down] * width + index[across]));
    plane.down().insertInto(table, 0, row -> row / width);
    return plane.across().insertInto(table, 1, row -> row % width);
  }

  private Table table(String what, long rows, ToIntFunction<long[]> rowOf) {
    if (rows > MOST_ROWS) {
      throw new BadInputException(
          "The table would have %s rows, and at most %s are made: take shorter modes, or a plot.",
          Text.count(rows), Text.count(MOST_ROWS));
    }
    ResidualSums sums = sums(fitted, rows, rowOf);
    Table table = sums.table(Subject.title(what, given.x()) + " (" + remark(sums) + ")");
    return given.isScaled()
        ? table.addColumns(DoubleColumn.create("rms_original", sums(given, rows, rowOf).rms()))
        : table;
  }

  Chart points(int mode) {
    Ruler ruler = given.ruler(mode);
    ResidualSums sums = sums(fitted, ruler.length(), index -> (int) index[mode]);
    double[] rms = sums.rms();
    Chart chart =
        new Chart(Subject.title("Residual of each " + ruler.name(), given.x()), ruler.name(), RMS);
    double[] places = ruler.layOut(chart);
    chart.add(Series.points(ruler.name(), 0, places, rms).hover(ruler.labels()));
    chart.with("{showlegend: false, yaxis: {rangemode: 'tozero'}}").subtitle(remark(sums));
    double median = StatUtils.percentile(rms, 50);
    if (Double.isNaN(median)) {
      return chart;
    }
    double[] ends = {places[0], places[places.length - 1]};
    int worst = ArrayUtils.indexOf(rms, StatUtils.max(rms));
    return chart
        .add(Series.line("median", 1, ends, new double[] {median, median}).with(Series.FAINT_LINE))
        .subtitle("the line is the median")
        .mark(new Mark(places[worst], rms[worst], ruler.spell(worst)));
  }

  /** A pixel of a large map pools its block, since picking one index could miss an outlier. */
  Chart map(int down, int across) {
    Heatmaps plane = plane(down, across);
    ResidualSums sums = sums(fitted, plane.pixels(), plane.pixelOf(down, across));
    double largest = Arrays.stream(sums.rms()).filter(value -> value > 0).max().orElse(1);
    return plane
        .one(Subject.title("Residual map", given.x()), RMS, sums.rms())
        .with("{coloraxis: {cmin: 0, cmax: %s}}", largest)
        .subtitle(remark(sums), plane.blocks("in blocks of %s"));
  }

  private Heatmaps plane(int down, int across) {
    Heatmaps plane = new Heatmaps(given.ruler(down), given.ruler(across));
    if (down == across) {
      throw new BadInputException(
          "A map needs two modes, but both are %s: name two different ones.",
          Modes.spell(given.x().labels(), down));
    }
    return plane;
  }

  private static ResidualSums sums(Comparison both, long cells, ToIntFunction<long[]> cellOf) {
    return new ResidualSums(both.x(), both.fit().decomposition(), (int) cells, cellOf);
  }

  /** Gives the units, and warns if these are not the fitted entries, as when a mask hid some. */
  private String remark(ResidualSums sums) {
    double own = fitted.fit().rreOriginal();
    return Math.abs(sums.rre() - own) <= 0.01 * own + Goal.LEAST_RRE
        ? fitted.units()
        : "%s; not the fitted entries: RRE %s here, %s in the fit"
            .formatted(fitted.units(), Text.number(sums.rre()), Text.number(own));
  }
}
