package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.io.stream.EntryCursor;
import io.github.coreshape.multilinear.Slabs;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.Heatmaps;
import io.github.coreshape.report.plotly.NamedColumns;
import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.result.ValueRange;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.math3.stat.StatUtils;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.LongColumn;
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
    Table table = sums(fitted, rows, this::rowOf);
    table.setName(title + " (" + table.name() + ")");
    if (given.isScaled()) {
      table.addColumns(
          sums(given, rows, this::rowOf).column("rms_residual").setName("rms_original"));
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
    Table sums = sums(fitted, ruler.length(), this::rowOf);
    double[] rms = NamedColumns.numbers(sums, "rms_residual");
    Chart chart = new Chart(title, ruler.name(), RMS).subtitle(sums.name());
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
    Table sums = sums(fitted, plane.pixels(), plane::pixelOf);
    double[] rms = NamedColumns.numbers(sums, "rms_residual");
    double largest = Arrays.stream(rms).filter(value -> value > 0).max().orElse(1);
    return plane
        .one(title, RMS, rms)
        .with("{coloraxis: {cmin: 0, cmax: %s}}", largest)
        .subtitle(sums.name(), plane.blocks("in blocks of %s"));
  }

  /**
   * Sums the squares of X − X̂ and of X over the observed entries of each of some cells. X is read
   * slab by slab, so it may be streamed. The table's name gives the units, and warns if these are
   * not the fitted entries, as when a mask hid some.
   */
  static Table sums(Comparison both, long cells, ToIntFunction<long[]> cellOf) {
    ValueRange range = ValueRange.of(both.x());
    double largest = Math.max(-range.least(), range.most());
    if (Double.isInfinite(largest)) {
      throw new BadInputException("The tensor holds infinity: replace it with a number or NaN.");
    }
    // The sums are in units of this squared, so that they neither overflow nor underflow.
    double unit = largest > 0 ? largest : 1;
    long[] observed = new long[(int) cells];
    double[] lost = new double[observed.length];
    double[] energies = new double[observed.length];
    EntryCursor cursor = new EntryCursor(Tensors.array(both.x()));
    BiConsumer<double[], double[]> add =
        (values, rebuilt) -> {
          for (int i = 0; i < values.length; i++) {
            int cell = cellOf.applyAsInt(cursor.next());
            if (!Double.isNaN(values[i])) {
              observed[cell]++;
              lost[cell] += Math.pow(values[i] / unit - rebuilt[i] / unit, 2);
              energies[cell] += Math.pow(values[i] / unit, 2);
            }
          }
        };
    Slabs.pairs(
        both.fit().decomposition(), both.x(), (x, fit) -> add.accept(x.toArray(), fit.toArray()));
    double total = StatUtils.sum(lost);
    double rre = total == 0 ? 0 : total / StatUtils.sum(energies);
    double own = both.fit().rreOriginal();
    String warning = "; not the fitted entries: RRE %s here, %s in the fit";
    boolean same = Math.abs(rre - own) <= 0.01 * own + Goal.LEAST_RRE;
    return Table.create(
        both.units() + (same ? "" : warning.formatted(Text.number(rre), Text.number(own))),
        LongColumn.create("observed", observed),
        column("rms_residual", cells, i -> unit * Math.sqrt(lost[i] / (double) observed[i])),
        column("rre", cells, i -> energies[i] > 0 ? lost[i] / energies[i] : Double.NaN),
        column("share", cells, i -> total > 0 ? lost[i] / total : 0));
  }

  private static DoubleColumn column(String name, long cells, IntToDoubleFunction figure) {
    return DoubleColumn.create(name, IntStream.range(0, (int) cells).mapToDouble(figure));
  }
}
