package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.coreshape.base.Text;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.ToIntFunction;

/**
 * Pictures over two modes of a tensor. Their pixels come row by row, and NaN leaves a hole. A pixel
 * of a large picture stands for a block of indices.
 */
public record Heatmaps(Ruler down, Ruler across) {
  /** A picture has at most the pixels of a square with this side, which keeps a notebook small. */
  private static final int SIDE = 160;

  /** A thin strip may be this long, about as wide as a plot. */
  private static final int LONGEST_SIDE = 640;

  private static final String BAR =
      "thickness: 12, outlinewidth: 0, exponentformat: 'power', minexponent: 4";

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

  /** Returns the pixels in a row. */
  public int width() {
    return (int) (1 + (across.length() - 1) / columnStep());
  }

  public int pixels() {
    return width() * (int) (1 + (down.length() - 1) / rowStep());
  }

  /** Returns the function from a tensor's index to its pixel, given the two modes. */
  public ToIntFunction<long[]> pixelOf(int downMode, int acrossMode) {
    long rowStep = rowStep();
    long columnStep = columnStep();
    int width = width();
    return index -> (int) (index[downMode] / rowStep * width + index[acrossMode] / columnStep);
  }

  /** Returns a remark with the size of a block put in, or none if each index has a pixel. */
  public String blocks(String remark) {
    return rowStep() * columnStep() > 1 ? remark.formatted(Text.dims(rowStep(), columnStep())) : "";
  }

  /** Returns one picture, with a heading over its colour scale. */
  public Chart one(String title, String heading, double[] pixels) {
    Chart chart =
        new Chart(title, "", "").add(picture(heading.isEmpty() ? "entry" : heading, "", pixels));
    chart.with(
        "{coloraxis: {colorscale: 'Viridis', colorbar: {%s, title: {side: 'right'}}}}"
            .formatted(BAR));
    chart.frame.withObject("/coloraxis/colorbar/title").put("text", Json.plain(heading));
    axes(chart, "", Ruler.MOST_TICKS, "");
    return isSquarish() && down.labels().isEmpty()
        ? chart.with("{width: 560, title: {xref: 'container', x: 0.02}}")
        : chart;
  }

  /** Returns two pictures on one colour scale, and their difference on another. */
  public Chart beforeAndAfter(String title, double[] before, double[] after) {
    double[] difference = new double[before.length];
    Arrays.setAll(difference, i -> before[i] - after[i]);
    List<Series> pictures =
        List.of(
            picture("original", "", before),
            picture("rebuilt", "2", after),
            picture("difference", "3", difference).with("{coloraxis: 'coloraxis2'}"));
    Chart chart =
        new Chart(title, "", "")
            .with(
                """
                {height: 465, margin: {t: 115, b: 110},
                 coloraxis: {colorscale: 'Viridis', colorbar: {x: 0.33, len: 0.5, %1$s}},
                 coloraxis2: {colorscale: 'RdBu', cmid: 0, colorbar: {x: 0.84, len: 0.3, %1$s}}}"""
                    .formatted(
                        "orientation: 'h', yref: 'container', y: 0, yanchor: 'bottom', nticks: 5, "
                            + BAR));
    pictures.forEach(chart::add);
    return sideBySide(chart, 1, pictures);
  }

  /** Lays out the axes of pictures in a row, each under its name, up to a share of the height. */
  public Chart sideBySide(Chart chart, double top, List<Series> pictures) {
    String first = pictures.get(0).attributes().path("xaxis").asText().substring(1);
    double width = 1.02 / pictures.size();
    for (int i = 0; i < pictures.size(); i++) {
      String suffix = pictures.get(i).attributes().path("xaxis").asText().substring(1);
      axes(chart, suffix, Ruler.FEW_TICKS, first);
      chart
          .axis("x" + suffix)
          .set("domain", Json.numbers(i * width, Math.min(1, (i + 1) * width - 0.02)));
      chart.axis("y" + suffix).set("domain", Json.numbers(0, top));
      ObjectNode heading = Json.object("{x: 0.5, y: 1, yanchor: 'bottom', showarrow: false}");
      heading.put("xref", "x" + suffix + " domain").put("yref", "y" + suffix + " domain");
      chart.frame.withArrayProperty("annotations").add(heading.put("text", pictures.get(i).name()));
    }
    return chart;
  }

  /** Returns a picture on the axes x and y that end in this suffix. */
  public Series picture(String name, String suffix, double[] pixels) {
    ObjectNode trace =
        Json.object("{type: 'heatmap', coloraxis: 'coloraxis', zhoverformat: '.12~g'}");
    trace.put("name", Json.plain(name)).put("xaxis", "x" + suffix).put("yaxis", "y" + suffix);
    trace.put("dx", columnStep()).put("x0", (columnStep() - 1) / 2.0);
    trace.put("dy", rowStep()).put("y0", (rowStep() - 1) / 2.0);
    double[] rounded = rounded(pixels);
    for (int from = 0; from < rounded.length; from += width()) {
      trace
          .withArrayProperty("z")
          .add(Json.numbers(Arrays.copyOfRange(rounded, from, from + width())));
    }
    return new Series(name, trace);
  }

  /** Sets up a pair of axes. All pairs zoom with the first, which alone is labelled at the side. */
  private void axes(Chart chart, String suffix, int mostAcross, String first) {
    ObjectNode x =
        axis(chart, "x" + suffix, across, columnStep(), mostAcross).put("anchor", "y" + suffix);
    ObjectNode y =
        axis(chart, "y" + suffix, down, rowStep(), Ruler.MOST_TICKS).put("anchor", "x" + suffix);
    y.put("autorange", "reversed");
    if (!suffix.equals(first)) {
      x.put("matches", "x" + first);
      y.put("matches", "y" + first).put("showticklabels", false).remove("title");
    } else if (isSquarish() && down.labels().isEmpty()) {
      y.put("scaleanchor", "x" + suffix);
    }
  }

  private static ObjectNode axis(Chart chart, String name, Ruler ruler, long step, int most) {
    ruler.label(chart, name, most);
    ObjectNode axis = chart.axis(name).put("showgrid", false).put("zeroline", false);
    axis.put("constrain", "domain").putObject("title").put("text", Json.plain(ruler.name()));
    if (step > 1 || !ruler.labels().isEmpty()) {
      // The pointer shows what a pixel stands for, by an alias that no tick is spelt like.
      ObjectNode aliases = axis.put("hoverformat", ".1f").putObject("labelalias");
      for (long from = 0; from < ruler.length(); from += step) {
        long to = Math.min(ruler.length(), from + step) - 1;
        String text = ruler.text(from) + (to > from ? " to " + ruler.text(to) : "");
        aliases.put(String.format(Locale.ROOT, "%.1f", from + (step - 1) / 2.0), Json.plain(text));
      }
    }
    return axis;
  }

  /** Tells whether square pixels make a picture, and not a thin strip. */
  private boolean isSquarish() {
    return down.length() < 2 * across.length() && across.length() < 2 * down.length();
  }

  /** Keeps each value's whole part and four of its digits, or more if all values lie close. */
  private static double[] rounded(double[] values) {
    DoubleSummaryStatistics all =
        Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
    double[] rounded = values.clone();
    for (int i = 0; i < values.length; i++) {
      double size = Math.min(Math.abs(values[i]), all.getMax() - all.getMin());
      if (size > 0 && Double.isFinite(values[i])) {
        int decimals = Math.max(0, 3 - (int) Math.floor(Math.log10(size)));
        rounded[i] =
            BigDecimal.valueOf(values[i]).setScale(decimals, RoundingMode.HALF_UP).doubleValue();
      }
    }
    return rounded;
  }
}
