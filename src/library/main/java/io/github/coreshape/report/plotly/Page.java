package io.github.coreshape.report.plotly;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.file.AtomicFiles;
import java.nio.file.Path;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.Uncheck;
import tech.tablesaw.plotly.components.Figure;

/** Plots as one HTML page, with plotly.js inside, so that it opens offline. */
public final class Page {
  private static final String WEBJAR =
      "/META-INF/maven/org.webjars.npm/plotly.js-dist/pom.properties";
  private static final String PLOTLY = "/META-INF/resources/webjars/plotly.js-dist/%s/plotly.js";

  private Page() {}

  /** Returns a whole page. Its title and its body are HTML. */
  public static String html(String title, CharSequence body) {
    String version = resource(WEBJAR).replaceFirst("(?s).*\\bversion=(\\S+).*", "$1");
    return resource("page.html").formatted(title, resource(PLOTLY.formatted(version)), body);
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
    String title = new Chart(figure).layout().at("/title/text").asText("Plot");
    byte[] page = html(title, figure(figure, "")).getBytes(UTF_8);
    AtomicFiles.write(file, stream -> stream.write(page));
  }

  private static String resource(String name) {
    return Uncheck.get(() -> IOUtils.toString(requireNonNull(Page.class.getResource(name)), UTF_8));
  }
}
