package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.Heatmaps;
import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
  private final List<Ruler> rulers;
  private final String title;

  ResidualView(Tensor x, Fit fit, Object... modes) {
    given = Comparison.of(x, fit);
    fitted = given.asFitted();
    rulers = Stream.of(modes).map(given::ruler).toList();
    if (Set.copyOf(rulers).size() < modes.length) {
      throw new BadInputException("A map needs two modes: name two different ones.");
    }
    String what = modes.length == 1 ? "Residual of each " + rulers.get(0).name() : "Residual map";
    title = Subject.title(what, given.x());
  }

  Table table() {
    long[] lengths = rulers.stream().mapToLong(Ruler::length).toArray();
    long rows = Dims.size(lengths);
    if (rows > MOST_ROWS) {
      throw new BadInputException(
          "The table would have %s rows, and at most %s are made: take shorter modes, or a plot.",
          Text.count(rows), Text.count(MOST_ROWS));
    }
    ResidualSums sums = new ResidualSums(fitted, rows, this::rowOf);
    Table table = sums.table(title + " (" + sums.remark() + ")");
    if (given.isScaled()) {
      double[] original = new ResidualSums(given, rows, this::rowOf).rms();
      table.addColumns(DoubleColumn.create("rms_original", original));
    }
    IntStream.range(0, lengths.length)
        .forEach(n -> rulers.get(n).insertInto(table, n, row -> Dims.index(lengths, row)[n]));
    return table;
  }

  private int rowOf(long[] index) {
    long row = 0;
    for (Ruler ruler : rulers) {
      row = row * ruler.length() + index[ruler.mode()];
    }
    return (int) row;
  }

  Chart points() {
    Ruler ruler = rulers.get(0);
    ResidualSums sums = new ResidualSums(fitted, ruler.length(), this::rowOf);
    double[] rms = sums.rms();
    Chart chart = new Chart(title, ruler.name(), RMS).subtitle(sums.remark());
    double[] places = ruler.layOut(chart.with("{showlegend: false, yaxis: {rangemode: 'tozero'}}"));
    chart.add(Series.points(ruler.name(), 0, places, rms).hover(ruler.labels()));
    double median = StatUtils.percentile(rms, 50);
    if (Double.isNaN(median)) {
      return chart;
    }
    int worst = ArrayUtils.indexOf(rms, StatUtils.max(rms));
    return chart
        .add(Series.level("median", places[0], places[places.length - 1], median))
        .subtitle("the line is the median")
        .mark(places[worst], rms[worst], ruler.spell(worst));
  }

  /** A pixel of a large map pools its block, since picking one index could miss an outlier. */
  Chart map() {
    Heatmaps plane = new Heatmaps(rulers.get(0), rulers.get(1));
    ResidualSums sums = new ResidualSums(fitted, plane.pixels(), plane::pixelOf);
    double largest = Arrays.stream(sums.rms()).filter(value -> value > 0).max().orElse(1);
    return plane
        .one(title, RMS, sums.rms())
        .with("{coloraxis: {cmin: 0, cmax: %s}}", largest)
        .subtitle(sums.remark(), plane.blocks("in blocks of %s"));
  }
}
