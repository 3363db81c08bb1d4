package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.coreshape.base.Text;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.math3.util.Precision;

/**
 * Pictures over two modes of a tensor. Their pixels come row by row, and NaN leaves a hole. A pixel
 * of a large picture stands for a block of {@code rowStep} by {@code columnStep} indices.
 */
public record Heatmaps(Ruler down, Ruler across, long rowStep, long columnStep) {
  /** A picture has at most the pixels of a square with this side, which keeps a notebook small. */
  private static final int SIDE = 160;

  /** A thin strip may be this long, about as wide as a plot. */
  private static final int LONGEST_SIDE = 640;

  private static final String BAR =
      "thickness: 12, outlinewidth: 0, exponentformat: 'power', minexponent: 4";

  public Heatmaps(Ruler down, Ruler across) {
    this(down, across, step(down, across), step(across, down));
  }

  private static long step(Ruler side, Ruler other) {
    long most = Math.min(LONGEST_SIDE, SIDE * SIDE / Math.min(SIDE, other.length()));
    return 1 + (side.length() - 1) / most;
  }

  /** Returns the pixels in a row. */
  public int width() {
    return (int) (1 + (across.length() - 1) / columnStep);
  }

  public int pixels() {
    return width() * (int) (1 + (down.length() - 1) / rowStep);
  }

  /** Returns the pixel over an index of the tensor. */
  public int pixelOf(long[] index) {
    return (int) (index[down.mode()] / rowStep * width() + index[across.mode()] / columnStep);
  }

  /** Returns a remark with the size of a block put in, or none if each index has a pixel. */
  public String blocks(String remark) {
    return rowStep * columnStep > 1 ? remark.formatted(Text.dims(rowStep, columnStep)) : "";
  }

  /** Returns one picture, with a heading over its colour scale. */
  public Chart one(String title, String heading, double[] pixels) {
    Chart chart = new Chart(title, "", "").add(picture(heading, 1, pixels));
    chart.with("{coloraxis: {colorscale: 'Viridis', colorbar: {" + BAR + "}}}");
    chart.with("{coloraxis: {colorbar: {title: {side: 'right', text: %s}}}}", heading);
    layOut(chart, 1, 1, "");
    return isSquare() ? chart.with("{width: 560, title: {xref: 'container', x: 0.02}}") : chart;
  }

  /** Returns two pictures on one colour scale, and their difference on another. */
  public Chart beforeAndAfter(String title, double[] before, double[] after) {
    String bar = "orientation: 'h', yref: 'container', y: 0, yanchor: 'bottom', nticks: 5, " + BAR;
    String scales =
        """
        {height: 465, margin: {t: 115, b: 110},
         coloraxis: {colorscale: 'Viridis', colorbar: {x: 0.33, len: 0.5, %1$s}},
         coloraxis2: {colorscale: 'RdBu', cmid: 0, colorbar: {x: 0.84, len: 0.3, %1$s}}}""";
    Series difference = picture("difference", 3, MathArrays.ebeSubtract(before, after));
    Chart chart = new Chart(title, "", "").with(scales.formatted(bar));
    chart.add(picture("original", 1, before), picture("rebuilt", 2, after));
    chart.add(difference.with("{coloraxis: 'coloraxis2'}"));
    return layOut(chart, 1, 1, "original", "rebuilt", "difference");
  }

  /**
   * Lays out panels in a row, from the one with the number {@code first} on, each under a heading,
   * up to a share of the height. All zoom with the first, which alone is labelled at the side.
   */
  public Chart layOut(Chart chart, int first, double top, String... headings) {
    double width = 1.02 / headings.length;
    int ticks = headings.length == 1 ? Ruler.MOST_TICKS : Ruler.FEW_TICKS;
    for (int i = 0; i < headings.length; i++) {
      String n = suffix(first + i);
      ObjectNode x = axis(chart, "xaxis" + n, across, columnStep, ticks);
      ObjectNode y = axis(chart, "yaxis" + n, down, rowStep, Ruler.MOST_TICKS);
      x.put("anchor", "y" + n).putArray("domain").add(i * width).add((i + 1) * width - 0.02);
      y.put("anchor", "x" + n).put("autorange", "reversed").putArray("domain").add(0).add(top);
      if (i > 0) {
        x.put("matches", "x" + suffix(first));
        y.put("matches", "y" + suffix(first)).put("showticklabels", false).remove("title");
      } else if (isSquare()) {
        y.put("scaleanchor", "x" + n);
      }
      ObjectNode heading = Json.object("{x: 0.5, y: 1, yanchor: 'bottom', showarrow: false}");
      heading.put("xref", "x" + n + " domain").put("yref", "y" + n + " domain");
      chart.frame.withArrayProperty("annotations").add(heading.put("text", headings[i]));
    }
    return chart;
  }

  /** Returns a picture for the panel of this number, counted from 1 as plotly.js does. */
  public Series picture(String name, int panel, double[] pixels) {
    DoubleSummaryStatistics all =
        Arrays.stream(pixels).filter(Double::isFinite).summaryStatistics();
    double[] shown =
        Arrays.stream(pixels).map(v -> rounded(v, all.getMax() - all.getMin())).toArray();
    IntFunction<double[]> row = i -> Arrays.copyOfRange(shown, i * width(), (i + 1) * width());
    List<double[]> rows = IntStream.range(0, shown.length / width()).mapToObj(row).toList();
    return new Series(Json.object("{type: 'heatmap', name: %s, z: %s}", name, rows))
        .with("{xaxis: %s, yaxis: %s}", "x" + suffix(panel), "y" + suffix(panel))
        .with("{dx: %s, x0: %s}", columnStep, (columnStep - 1) / 2.0)
        .with("{dy: %s, y0: %s}", rowStep, (rowStep - 1) / 2.0)
        .with("{coloraxis: 'coloraxis', zhoverformat: '.12~g'}");
  }

  /** Keeps a value's whole part and four of its digits, or more if all lie in a narrow range. */
  private static double rounded(double value, double range) {
    double size = Math.min(Math.abs(value), range);
    int decimals = Math.max(0, 3 - (int) Math.floor(Math.log10(size)));
    return size > 0 ? Precision.round(value, decimals) : value;
  }

  private static String suffix(int panel) {
    return panel == 1 ? "" : Integer.toString(panel);
  }

  private static ObjectNode axis(Chart chart, String name, Ruler ruler, long step, int most) {
    ruler.label(chart, name, most);
    chart.with("{%s: {showgrid: false, zeroline: false, title: {text: %s}}}", name, ruler.name());
    ObjectNode axis = chart.frame.withObjectProperty(name).put("constrain", "domain");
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

  /** Tells whether square pixels make a picture, and not a thin strip or rows that need labels. */
  private boolean isSquare() {
    return down.labels().isEmpty()
        && Math.max(down.length(), across.length()) < 2 * Math.min(down.length(), across.length());
  }
}
