package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/** Pictures over two modes of a tensor. Their pixels come row by row, and NaN leaves a hole. */
public final class Heatmaps {
  /** A picture has at most the pixels of a square with this side, which keeps a notebook small. */
  private static final int SIDE = 160;

  /** A thin strip may be this long, about as wide as a plot. */
  private static final int LONGEST_SIDE = 640;

  private static final int MOST_TICKS = 16;

  private final Ruler down;
  private final Ruler across;
  private final boolean pooled;

  /**
   * Lays out pictures with a pixel for each {@link #rowStep} and {@link #columnStep} indices.
   *
   * @param pooled whether a pixel stands for its whole block of indices, or for the first alone
   */
  public Heatmaps(Ruler down, Ruler across, boolean pooled) {
    this.down = down;
    this.across = across;
    this.pooled = pooled;
  }

  /** Returns how many indices go to one row of pixels. */
  public long rowStep() {
    return step(down, across);
  }

  /** Returns how many indices go to one column of pixels. */
  public long columnStep() {
    return step(across, down);
  }

  private static long step(Ruler side, Ruler other) {
    long most = Math.min(LONGEST_SIDE, SIDE * SIDE / Math.min(SIDE, other.length()));
    return 1 + (side.length() - 1) / most;
  }

  /** Returns one picture, with a heading over its colour scale. */
  public Chart one(String title, String heading, double[] pixels) {
    Chart chart =
        new Chart(title, across.name(), down.name())
            .with(
                "{coloraxis: {colorscale: 'Viridis', colorbar: {thickness: 14, outlinewidth: 0,"
                    + " exponentformat: 'power', minexponent: 4, title: {side: 'right'}}}}");
    chart.frame.withObject("/coloraxis/colorbar/title").put("text", Json.plain(heading));
    panel(chart, "", heading.isEmpty() ? "entry" : heading, pixels, "coloraxis");
    return isSquarish() ? chart.with("{width: 560, title: {xref: 'container', x: 0.02}}") : chart;
  }

  /** Returns two pictures on one colour scale, and their difference on another. */
  public Chart beforeAndAfter(String title, double[] before, double[] after) {
    double[] difference = new double[before.length];
    Arrays.setAll(difference, i -> before[i] - after[i]);
    Chart chart =
        new Chart(title, across.name(), down.name())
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
                        "orientation: 'h', yref: 'container', y: 0, yanchor: 'bottom', thickness: 10,"
                            + " nticks: 5, outlinewidth: 0, exponentformat: 'power', minexponent: 4"));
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

  /** Adds a picture on the axes x and y that end in this suffix. */
  private void panel(Chart chart, String suffix, String name, double[] pixels, String colours) {
    ObjectNode trace = Json.object("{type: 'heatmap'}").put("coloraxis", colours);
    trace.put("name", Json.plain(name));
    place(chart, trace, "x", suffix, across)
        .withObjectProperty("title")
        .put("text", Json.plain(across.name()));
    ObjectNode yAxis = place(chart, trace, "y", suffix, down).put("autorange", "reversed");
    if (suffix.isEmpty() && isSquarish()) {
      yAxis.put("scaleanchor", "x");
    }
    int width = (int) (1 + (across.length() - 1) / columnStep());
    double[] rounded = rounded(pixels);
    for (int from = 0; from < rounded.length; from += width) {
      trace
          .withArrayProperty("z")
          .add(Json.numbers(Arrays.copyOfRange(rounded, from, from + width)));
    }
    chart.add(new Series(name, trace));
  }

  /** Lays a picture along one axis, and returns that axis. */
  private ObjectNode place(Chart chart, ObjectNode trace, String axis, String suffix, Ruler ruler) {
    long step = axis.equals("x") ? columnStep() : rowStep();
    trace.put(axis + "axis", axis + suffix).put("d" + axis, step);
    trace.put(axis + "0", pooled ? (step - 1) / 2.0 : 0);
    ruler.label(chart, axis + suffix, MOST_TICKS);
    ObjectNode node = chart.frame.withObjectProperty(axis + "axis" + suffix);
    if (ruler.length() > MOST_TICKS && !ruler.labels().isEmpty() && (step == 1 || !pooled)) {
      // The pointer shows the labels between the ticks too.
      ObjectNode aliases = node.put("hoverformat", "d").putObject("labelalias");
      for (long index = 0; index < ruler.length(); index += step) {
        aliases.put(Long.toString(index), Json.plain(ruler.text(index)));
      }
    }
    return node.put("showgrid", false).put("zeroline", false).put("constrain", "domain");
  }

  /** Tells whether square pixels make a picture, and not a thin strip. */
  private boolean isSquarish() {
    return down.length() < 2 * across.length() && across.length() < 2 * down.length();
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
}
