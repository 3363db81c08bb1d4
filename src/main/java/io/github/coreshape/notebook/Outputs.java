package io.github.coreshape.notebook;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.report.Picture;
import io.github.coreshape.report.html.Html;
import io.github.coreshape.report.plotly.PlotlyJson;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tree.Tree;
import io.github.coreshape.tucker.Fit;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.function.Function;
import tech.tablesaw.api.Table;
import tech.tablesaw.plotly.components.Figure;
import tech.tablesaw.plotly.components.Layout;

/** How each type looks in a notebook. The kernel adds a value's toString() as its plain text. */
final class Outputs {
  private Outputs() {}

  static void registerWith(Kernel kernel) {
    kernel.register(Figure.class, Outputs::plot);
    kernel.register(Picture.class, html(Html::of));
    kernel.register(Table.class, html(Html::of));
    kernel.register(Fit.class, html(Html::of));
    kernel.register(Decomposition.class, html(Html::of));
    kernel.register(Tree.class, html(Html::of));
  }

  private static <T> Function<T, Map<String, Object>> html(Function<T, String> html) {
    return value -> Map.of("text/html", html.apply(value));
  }

  /** Each kernel writes JSON with a Gson of its own, so the plot goes as plain maps and lists. */
  private static Map<String, Object> plot(Figure figure) {
    Layout layout = figure.getLayout();
    try {
      ObjectMapper json = new ObjectMapper();
      JsonNode plot = json.readTree(PlotlyJson.of(figure));
      // JupyterLab resizes plots itself. A responsive one would shrink to the height of a line.
      plot.withObjectProperty("config").remove("responsive");
      return Map.of(
          "application/vnd.plotly.v1+json",
          json.treeToValue(plot, Object.class),
          "text/plain",
          layout == null ? "Plot" : "Plot: " + layout.getTitle());
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
