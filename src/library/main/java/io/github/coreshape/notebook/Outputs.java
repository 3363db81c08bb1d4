package io.github.coreshape.notebook;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.Fit;
import io.github.coreshape.Fits;
import io.github.coreshape.Projection;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.report.Picture;
import io.github.coreshape.report.html.ArrayCard;
import io.github.coreshape.report.html.Card;
import io.github.coreshape.report.html.FitCard;
import io.github.coreshape.report.html.SpectraCard;
import io.github.coreshape.report.html.TableCard;
import io.github.coreshape.report.html.TreeDrawing;
import io.github.coreshape.report.plotly.PlotlyJson;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.Tree;
import io.github.coreshape.tucker.Hosvd;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.function.Function;
import org.nd4j.linalg.api.ndarray.INDArray;
import tech.tablesaw.api.Table;
import tech.tablesaw.plotly.components.Figure;
import tech.tablesaw.plotly.components.Layout;

/** How each type looks in a notebook. Where no plain text is given, the kernel takes toString(). */
final class Outputs {
  private static final String HTML = "text/html";
  private static final String TEXT = "text/plain";

  private Outputs() {}

  static void registerWith(Kernel kernel) {
    kernel.register(Figure.class, Outputs::plot);
    kernel.register(Picture.class, card(Card::of));
    kernel.register(Table.class, table -> Map.of(HTML, TableCard.of(table).html()));
    kernel.register(Tensor.class, card(ArrayCard::of));
    kernel.register(INDArray.class, card(ArrayCard::of));
    kernel.register(Hosvd.class, card(SpectraCard::of));
    kernel.register(PackingProblem.class, card(SpectraCard::of));
    kernel.register(Fit.class, card(FitCard::of));
    kernel.register(Decomposition.class, card(FitCard::of));
    kernel.register(Projection.class, card(rows -> TableCard.of(rows.table(), rows.notes())));
    kernel.register(Fits.class, card(fits -> TableCard.of(fits.table(), fits.notes())));
    kernel.register(Tree.class, card(tree -> Card.of(TreeDrawing.of(tree))));
    // Arrays have no type in common but Object, which a kernel asks last.
    kernel.register(
        Object.class,
        value -> value.getClass().isArray() ? card(ArrayCard::ofJava).apply(value) : Map.of());
  }

  private static <T> Function<T, Map<String, Object>> card(Function<T, Card> card) {
    return card.andThen(shown -> Map.of(HTML, shown.html(), TEXT, shown.text()));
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
          TEXT,
          layout == null ? "Plot" : "Plot: " + layout.getTitle());
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
