package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import java.util.List;
import java.util.stream.Stream;
import tech.tablesaw.plotly.components.Figure;

/**
 * A ring around a point of a plot, with a label on a short stalk.
 *
 * @param isName whether it only names a point, with no ring, and only if there is room
 */
public record Mark(double x, double y, String label, boolean isName) {

  public Mark(double x, double y, String label) {
    this(x, y, label, false);
  }

  /** Returns the mark on a named series at one of its own x values. */
  public static Mark on(Figure figure, String series, double x, String label) {
    List<String> names =
        Stream.of(figure.getTraces()).map(line -> String.valueOf(line.name())).toList();
    // A legend may add a figure in brackets, as in "component 0 (93%)".
    List<String> bare = names.stream().map(name -> name.replaceFirst(" \\([^(]*\\)$", "")).toList();
    int line = names.contains(series) ? names.indexOf(series) : bare.indexOf(series);
    if (line < 0) {
      throw new BadInputException(
          "The plot has no line '%s', only %s: name one of those.", series, names);
    }
    JsonNode trace = new Chart(figure).data().get(line);
    for (int i = 0; i < trace.path("x").size(); i++) {
      double at = trace.path("x").get(i).asDouble(Double.NaN);
      if (Math.abs(at - x) <= 1e-12 * Math.abs(x) && trace.path("y").path(i).isNumber()) {
        return new Mark(at, trace.path("y").get(i).asDouble(), label);
      }
    }
    throw new BadInputException(
        "The line '%s' has no point at %s: take one of its points, or give y as well.",
        series, Text.number(x));
  }

  /** Returns a copy of any figure with this mark. */
  public Chart addTo(Figure figure) {
    Chart copy = new Chart(figure);
    JsonNode first = copy.data().path(0);
    ObjectNode layout = copy.layout();
    if (first.at("/x/0").isTextual() || first.at("/y/0").isTextual() || first.has("labels")) {
      throw new BadInputException(
          "This plot has texts or dates where a mark needs numbers: mark one with numbers on both axes.");
    } else if (!Double.isFinite(Screen.along("x", layout, x) + Screen.along("y", layout, y))) {
      throw new BadInputException(
          "The mark has no place in this plot: give finite numbers, and on a logarithmic axis positive ones.");
    }
    return copy.mark(this);
  }
}
