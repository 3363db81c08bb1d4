package io.github.coreshape.notebook;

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
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.PlotlyJson;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.Tree;
import io.github.coreshape.tucker.Hosvd;
import java.util.Map;
import java.util.function.Function;
import org.nd4j.linalg.api.ndarray.INDArray;
import tech.tablesaw.api.Table;
import tech.tablesaw.plotly.components.Figure;

/** How each type looks in a notebook. Where no plain text is given, the kernel takes toString(). */
final class Outputs {
  private static final String HTML = "text/html";
  private static final String PLOTLY = "application/vnd.plotly.v1+json";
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

  private static Map<String, Object> plot(Figure figure) {
    return Map.of(PLOTLY, PlotlyJson.forNotebook(figure), TEXT, new Chart(figure).toString());
  }
}
