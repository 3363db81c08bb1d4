package io.github.coreshape.report.plotly;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.file.AtomicFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Properties;
import tech.tablesaw.plotly.components.Figure;

/** Plots as one HTML page, with plotly.js inside, so that it opens offline. */
public final class Page {
  private static final String WEBJAR =
      "/META-INF/maven/org.webjars.npm/plotly.js-dist/pom.properties";
  private static final String PLOTLY = "/META-INF/resources/webjars/plotly.js-dist/%s/plotly.js";

  /** Plotly.js wraps no title, so a narrow page takes it out of the plot, and the legend below. */
  private static final String PAGE =
      """
      <!DOCTYPE html>
      <html lang="en">
      <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <link rel="icon" href="data:,">
      <title>%s</title>
      <style>
      :root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
      body { max-width: 68em; margin: 2em auto; padding: 0 0.7em }
      h1, h3, p { overflow-wrap: anywhere }
      figure { margin: 2em 0; overflow: auto hidden }
      table { border-collapse: collapse; font-size: 85%%; font-variant-numeric: tabular-nums }
      th, td { padding: 0.15em 0.6em }
      tbody tr:nth-child(odd) { background: rgba(128, 128, 128, 0.1) }
      </style>
      <script>%s</script>
      <script>
      function draw(figure) {
        const place = document.currentScript.previousElementSibling, layout = figure.layout;
        if (place.clientWidth < 600) {
          place.insertAdjacentHTML("beforebegin",
            `<h3>${layout.title?.text ?? ""}</h3><p>${layout.title?.subtitle?.text ?? ""}</p>`);
          place.style.minWidth = 15 * (layout.xaxis?.ticktext?.length ?? 0) + "px";
          delete layout.title;
          delete layout.width;
          layout.margin = {...layout.margin, l: 10, r: 10, t: 30};
          layout.legend = {...layout.legend, orientation: "h", x: 0, xanchor: "left", y: 1.03,
            yanchor: "bottom", itemwidth: 30};
          figure.config.displayModeBar = false;
        }
        place.style.height = (layout.height ?? 450) + "px";
        Plotly.newPlot(place, figure);
      }
      </script>
      </head>
      <body>
      %s</body>
      </html>
      """;

  private Page() {}

  /** Returns a whole page. Its title and its body are HTML. */
  public static String html(String title, String body) {
    try (InputStream about = resource(WEBJAR)) {
      Properties properties = new Properties();
      properties.load(about);
      try (InputStream script = resource(PLOTLY.formatted(properties.getProperty("version")))) {
        return PAGE.formatted(title, new String(script.readAllBytes(), UTF_8), body);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the part of a body that draws a figure, over a caption in HTML. */
  public static String figure(Figure figure, String caption) {
    return "<figure><div></div><script>draw(%s);</script><figcaption>%s</figcaption></figure>\n"
        .formatted(PlotlyJson.of(figure), caption);
  }

  /** Writes a page with one figure. */
  public static void write(Figure figure, Path file) {
    if (!file.toString().matches("(?i).*\\.html?")) {
      throw new BadInputException(
          "A plot is saved as a page, so end '%s' in .html. For an SVG, open that page and click the camera above the plot.",
          file);
    }
    String title = PlotlyJson.layout(figure).at("/title/text").asText("Plot");
    byte[] page = html(title, figure(figure, "")).getBytes(UTF_8);
    AtomicFiles.checkTarget(file);
    AtomicFiles.write(file, stream -> stream.write(page));
  }

  private static InputStream resource(String name) {
    return requireNonNull(
        Page.class.getResourceAsStream(name), name + " is not on the class path.");
  }
}
