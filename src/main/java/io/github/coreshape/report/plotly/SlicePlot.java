package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Dims;
import io.github.coreshape.tensor.Tensor;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Pictures of the plane that two modes of a tensor span, with all other indices fixed. */
@Internal
public final class SlicePlot {
  private static final int MOST_PIXELS = 160;
  private static final int MOST_TICKS = 12;

  private final Tensor x;
  private final int down;
  private final int across;

  private SlicePlot(Tensor x, int down, int across) {
    this.x = x;
    this.down = down;
    this.across = across;
  }

  public static Chart image(Tensor matrix, String title) {
    if (matrix.order() != 2) {
      throw new BadInputException("A %s is no matrix: take a slice or an unfolding.", matrix);
    }
    SlicePlot plot = new SlicePlot(matrix, 0, 1);
    Chart chart = plot.chart(title).with("{coloraxis: {colorscale: 'Viridis'}}");
    plot.panel(chart, "", "entry", plot.pixels(matrix, new long[2]), "coloraxis");
    return plot.isSquarish() ? chart.with("{width: 560}") : chart;
  }

  public static Chart of(Tensor x, Decomposition decomposition, Map<Integer, Long> fixed) {
    if (!Arrays.equals(x.dims(), decomposition.dims())) {
      throw new BadInputException(
          "The fit stands for a %s tensor, but this one is %s: pass the tensor that was fitted.",
          Text.dims(decomposition.dims()), Text.dims(x.dims()));
    }
    fixed.keySet().forEach(mode -> Dims.checkMode(mode, x.order()));
    List<Integer> free =
        IntStream.range(0, x.order()).filter(n -> !fixed.containsKey(n)).boxed().toList();
    if (free.size() < 2) {
      throw new BadInputException(
          "A picture needs two modes, but this leaves %d of a %s: fix no index of a matrix.",
          free.size(), x);
    }
    // Two neighbours of one length are likely to be the sides of an image.
    int first =
        IntStream.range(0, free.size() - 1)
            .filter(i -> x.dim(free.get(i)) > 1 && x.dim(free.get(i)) == x.dim(free.get(i + 1)))
            .findFirst()
            .orElse(0);
    SlicePlot plot = new SlicePlot(x, free.get(first), free.get(first + 1));
    long[] corner = new long[x.order()];
    Arrays.setAll(corner, n -> plot.spans(n) ? 0 : fixed.getOrDefault(n, x.dim(n) / 2));
    return plot.beforeAndAfter(decomposition, corner);
  }

  private Chart beforeAndAfter(Decomposition decomposition, long[] corner) {
    double[] before = pixels(x, corner);
    double[] after;
    long[] lengths =
        IntStream.range(0, x.order()).mapToLong(n -> spans(n) ? x.dim(n) : 1).toArray();
    try (Tensor plane = decomposition.box(corner, lengths)) {
      after = pixels(plane, new long[x.order()]);
    }
    double[] difference = new double[before.length];
    Arrays.setAll(difference, i -> before[i] - after[i]);
    String place =
        IntStream.range(0, x.order())
            .filter(n -> !spans(n))
            .mapToObj(n -> ", " + name(n) + " " + x.labels().label(n, corner[n]))
            .collect(Collectors.joining());
    Chart chart =
        chart("Before and after" + place)
            .with(
                """
                {height: 440, margin: {t: 80, b: 110},
                 xaxis: {domain: [0, 0.32]},
                 xaxis2: {domain: [0.34, 0.66], anchor: 'y2', matches: 'x'},
                 xaxis3: {domain: [0.68, 1], anchor: 'y3', matches: 'x'},
                 yaxis2: {anchor: 'x2', matches: 'y', showticklabels: false},
                 yaxis3: {anchor: 'x3', matches: 'y', showticklabels: false},
                 coloraxis: {colorscale: 'Viridis', colorbar: {x: 0.33, len: 0.5, %1$s}},
                 coloraxis2: {colorscale: 'RdBu', cmid: 0, colorbar: {x: 0.84, len: 0.3, %1$s}}}"""
                    .formatted(
                        "orientation: 'h', y: -0.2, yanchor: 'top', thickness: 10, nticks: 5,"
                            + " outlinewidth: 0, exponentformat: 'power', minexponent: 4"));
    panel(chart, "", "original", before, "coloraxis");
    panel(chart, "2", "rebuilt", after, "coloraxis");
    panel(chart, "3", "original − rebuilt", difference, "coloraxis2");
    for (int i = 0; i < 3; i++) {
      chart
          .frame
          .withArrayProperty("annotations")
          .add(
              Json.object(
                      "{xref: 'paper', yref: 'paper', xanchor: 'center', y: 1, yanchor: 'bottom', showarrow: false}")
                  .put("x", 0.16 + 0.34 * i)
                  .put("text", chart.getTraces()[i].name()));
    }
    return chart;
  }

  private Chart chart(String title) {
    return new Chart(title, name(across), name(down));
  }

  /** Adds a picture on the axes x and y that end in this suffix. */
  private void panel(Chart chart, String suffix, String name, double[] pixels, String colours) {
    long[] columns = shown(across);
    ObjectNode trace = Json.object("{type: 'heatmap'}").put("name", name).put("coloraxis", colours);
    trace.put("xaxis", "x" + suffix).put("dx", stride(across));
    trace.put("yaxis", "y" + suffix).put("dy", stride(down));
    ArrayNode z = trace.withArrayProperty("z");
    double[] rounded = rounded(pixels);
    for (int from = 0; from < rounded.length; from += columns.length) {
      z.add(Json.numbers(Arrays.copyOfRange(rounded, from, from + columns.length)));
    }
    chart.add(new Chart.Series(name, trace));
    axis(chart.frame.withObjectProperty("xaxis" + suffix), across)
        .withObjectProperty("title")
        .put("text", Json.plain(name(across)));
    ObjectNode yAxis = axis(chart.frame.withObjectProperty("yaxis" + suffix), down);
    yAxis.put("autorange", "reversed");
    if (suffix.isEmpty() && isSquarish()) {
      yAxis.put("scaleanchor", "x");
    }
  }

  /** Tells whether square pixels make a picture, and not a thin strip. */
  private boolean isSquarish() {
    return x.dim(down) < 2 * x.dim(across) && x.dim(across) < 2 * x.dim(down);
  }

  private ObjectNode axis(ObjectNode axis, int mode) {
    axis.put("showgrid", false).put("zeroline", false).put("constrain", "domain");
    if (!x.labels().labels().get(mode).isEmpty() || x.dim(mode) <= MOST_TICKS) {
      long[] ticks = every(1 + (x.dim(mode) - 1) / MOST_TICKS, mode);
      axis.set("tickvals", Json.numbers(LongStream.of(ticks).asDoubleStream().toArray()));
      axis.set(
          "ticktext",
          Json.texts(LongStream.of(ticks).mapToObj(i -> x.labels().label(mode, i)).toList()));
    }
    return axis;
  }

  /** Reads the shown entries of a tensor, row by row, in the plane through a corner. */
  private double[] pixels(Tensor source, long[] corner) {
    long[] index = corner.clone();
    DoubleStream.Builder pixels = DoubleStream.builder();
    for (long row : shown(down)) {
      Progress.check();
      for (long column : shown(across)) {
        index[down] = row;
        index[across] = column;
        pixels.add(source.get(index));
      }
    }
    return pixels.build().toArray();
  }

  /** Keeps three or four digits of the values' range: more than the eye tells apart. */
  private static double[] rounded(double[] values) {
    DoubleSummaryStatistics all =
        Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
    double range = all.getMax() - all.getMin();
    if (!(range > 0 && Double.isFinite(range))) {
      return values;
    }
    int decimals = 3 - (int) Math.floor(Math.log10(range));
    return Arrays.stream(values)
        .map(
            value ->
                Double.isFinite(value)
                    ? BigDecimal.valueOf(value)
                        .setScale(decimals, RoundingMode.HALF_UP)
                        .doubleValue()
                    : value)
        .toArray();
  }

  private long[] shown(int mode) {
    return every(stride(mode), mode);
  }

  private long stride(int mode) {
    return 1 + (x.dim(mode) - 1) / MOST_PIXELS;
  }

  private long[] every(long stride, int mode) {
    return LongStream.iterate(0, i -> i < x.dim(mode), i -> i + stride).toArray();
  }

  private boolean spans(int mode) {
    return mode == down || mode == across;
  }

  private String name(int mode) {
    return x.labels().names().get(mode);
  }
}
