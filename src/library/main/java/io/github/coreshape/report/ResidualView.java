package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.report.ResidualSums.Side;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.ColumnNames;
import io.github.coreshape.report.plotly.Heatmaps;
import io.github.coreshape.report.plotly.Mark;
import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.report.plotly.Theme;
import io.github.coreshape.result.Modes;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.LongColumn;
import tech.tablesaw.api.Table;

/** Where a fit misses its tensor: by the slices of one mode, or over the plane of two. */
final class ResidualView {
  private static final String RMS = "root mean square residual";

  /** A row takes about 100 bytes of the heap while it is made. */
  private static final int MOST_ROWS = 2_000_000;

  private final Tensor x;
  private final Fit fit;
  private final ModeLabels labels;

  ResidualView(Tensor x, Fit fit) {
    SlicePlots.checkFitted(x, fit.decomposition());
    this.x = x;
    this.fit = fit;
    labels = labels(x, fit);
    IntStream.range(0, x.order()).forEach(this::checkSameOrder);
  }

  /** Equal lengths do not show that modes or indices were put in another order. */
  private void checkSameOrder(int mode) {
    String name = labels.names().get(mode);
    List<String> fitted = fit.labels().names();
    if (!fitted.get(mode).equals(name) && fitted.contains(name) && labels.isNamed(mode)) {
      throw new BadInputException(
          "The tensor has the modes %s, but the fit has %s: pass the tensor that was fitted.",
          labels.names(), fitted);
    }
    List<String> own = labels.labels().get(mode);
    List<String> others = fit.labels().labels().get(mode);
    for (int i = 0; i < Math.min(own.size(), others.size()); i++) {
      if (!ModeLabels.normalized(own.get(i)).equals(ModeLabels.normalized(others.get(i)))) {
        throw new BadInputException(
            "Index %d of %s is %s in the tensor, but %s in the fit: pass the tensor that was fitted.",
            i, Modes.spell(labels, mode), Text.quote(own.get(i)), Text.quote(others.get(i)));
      }
    }
  }

  static int mode(Tensor x, Fit fit, String name) {
    return labels(x, fit).mode(name);
  }

  /** A bare array, read beside a saved fit, takes the fit's labels. */
  private static ModeLabels labels(Tensor x, Fit fit) {
    return x.labels().equals(ModeLabels.plain(x.order())) ? fit.labels() : x.labels();
  }

  Table table(int mode) {
    Ruler ruler = ruler(mode);
    Table table = table("Residual of each " + ruler.name(), ruler.length(), new Side(mode, 1));
    return table.insertColumn(
        0, ColumnNames.labels(ruler, table.rowCount(), row -> row, table.columnNames()));
  }

  Table table(int down, int across) {
    checkPlane(down, across);
    long width = x.dim(across);
    Table table =
        table("Residual map", x.dim(down) * width, new Side(down, 1), new Side(across, 1));
    int rows = table.rowCount();
    table.insertColumn(
        0, ColumnNames.labels(ruler(down), rows, row -> row / width, table.columnNames()));
    return table.insertColumn(
        1, ColumnNames.labels(ruler(across), rows, row -> row % width, table.columnNames()));
  }

  private Table table(String what, long rows, Side... sides) {
    if (rows > MOST_ROWS) {
      throw new BadInputException(
          "The table would have %s rows, and at most %s are made: take shorter modes, or a plot.",
          Text.count(rows), Text.count(MOST_ROWS));
    }
    ResidualSums sums = new ResidualSums(x, fit.decomposition(), sides);
    String doubt = doubt(sums);
    return Table.create(
        title(what) + (doubt.isEmpty() ? "" : " (" + doubt + ")"),
        LongColumn.create("observed", sums.observed()),
        DoubleColumn.create("rms_residual", sums.rms()),
        DoubleColumn.create(ColumnNames.RRE, sums.rres()),
        DoubleColumn.create("share", sums.shares()));
  }

  Chart points(int mode) {
    Ruler ruler = ruler(mode);
    ResidualSums sums = new ResidualSums(x, fit.decomposition(), new Side(mode, 1));
    double[] rms = sums.rms();
    Chart chart = new Chart(title("Residual of each " + ruler.name()), ruler.name(), RMS);
    double[] places = ruler.layOut(chart);
    int[] kept = Thinning.ofLine(rms);
    chart
        .add(
            Series.points(ruler.name(), 0, Thinning.at(places, kept), Thinning.at(rms, kept))
                .hover(ruler.texts(kept)))
        .with("{yaxis: {rangemode: 'tozero'}}")
        .subtitle(doubt(sums), kept.length < rms.length ? Thinning.EXTREMES : "");
    double[] sorted = Arrays.stream(rms).filter(Double::isFinite).sorted().toArray();
    if (sorted.length == 0) {
      return chart;
    }
    double median = sorted[(sorted.length - 1) / 2] / 2 + sorted[sorted.length / 2] / 2;
    double[] ends = {places[0], places[places.length - 1]};
    chart.add(
        Series.line("median", 1, ends, new double[] {median, median})
            .with("{mode: 'lines', line: {width: 1.5, color: '%s'}}".formatted(Theme.INK)));
    int worst =
        Arrays.stream(kept)
            .filter(i -> Double.isFinite(rms[i]))
            .boxed()
            .max(Comparator.comparingDouble(i -> rms[i]))
            .orElseThrow();
    String label = ruler.name() + " " + Ruler.shortened(ruler.text(worst), Ruler.LONGEST_TICK);
    return Chart.marked(chart, new Mark(places[worst], rms[worst], label));
  }

  /** A pixel of a large map pools its block, since picking one index could miss an outlier. */
  Chart map(int down, int across) {
    checkPlane(down, across);
    Heatmaps heatmaps = new Heatmaps(ruler(down), ruler(across), true);
    long height = heatmaps.rowStep();
    long width = heatmaps.columnStep();
    ResidualSums sums =
        new ResidualSums(x, fit.decomposition(), new Side(down, height), new Side(across, width));
    return heatmaps
        .one(title("Residual map"), RMS, sums.rms())
        .with("{coloraxis: {cmin: 0, cmax: %s}}".formatted(largest(sums.rms())))
        .subtitle(
            doubt(sums), height * width > 1 ? "in blocks of " + Text.dims(height, width) : "");
  }

  private static double largest(double[] values) {
    return Arrays.stream(values).filter(value -> value > 0).max().orElse(1);
  }

  private void checkPlane(int down, int across) {
    Dims.checkMode(down, x.order());
    Dims.checkMode(across, x.order());
    if (down == across) {
      throw new BadInputException(
          "A map needs two modes, but both are %s: name two different ones.",
          Modes.spell(labels, down));
    }
  }

  /** Says so if these are not the entries that were fitted, as when a mask hid some. */
  private String doubt(ResidualSums sums) {
    if (Math.abs(sums.rre() - fit.rreOriginal()) <= 0.01 * fit.rreOriginal() + Goal.LEAST_RRE) {
      return "";
    }
    return "not the fitted entries: RRE %s here, %s in the fit"
        .formatted(Text.number(sums.rre()), Text.number(fit.rreOriginal()));
  }

  private String title(String what) {
    return x.name().isEmpty() ? Subject.title(what, fit) : Subject.title(what, x);
  }

  private Ruler ruler(int mode) {
    return Ruler.of(labels, x.dims(), mode);
  }
}
