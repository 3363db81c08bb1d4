package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import tech.tablesaw.plotly.components.Figure;
import tech.tablesaw.plotly.traces.Trace;

/** Any Tablesaw figure as the JSON of today's plotly.js. */
public final class PlotlyJson {
  private PlotlyJson() {}

  /**
   * Returns {@code {"data": [...], "layout": {...}, "config": {...}}} as ASCII without angle
   * brackets, so that it can stand inside a script element. Event handlers are code, and are left
   * out.
   */
  public static String of(Figure figure) {
    return Json.write(tree(figure));
  }

  static ObjectNode tree(Figure figure) {
    ObjectNode tree = Json.object("{data: [], config: {responsive: true, displaylogo: false}}");
    ArrayNode data = tree.withArrayProperty("data");
    for (Trace trace : figure.getTraces()) {
      data.add(
          trace instanceof Series series
              ? series.attributes()
              : TablesawScript.read(trace.asJavascript(data.size())));
    }
    ObjectNode layout = layout(figure);
    if (figure instanceof Chart chart) {
      Mark.draw(chart.marks, data, layout);
    }
    tree.set("layout", layout.set("template", Theme.template()));
    if (figure.getConfig() != null) {
      Json.merge(
          tree.withObjectProperty("config"),
          TablesawScript.read(figure.getConfig().asJavascript()));
    }
    return tree;
  }

  /** Returns a figure's layout, laid over its frame if it has one. */
  static ObjectNode layout(Figure figure) {
    ObjectNode layout = figure instanceof Chart chart ? chart.frame.deepCopy() : Json.object("{}");
    return figure.getLayout() == null
        ? layout
        : Json.merge(layout, TablesawScript.read(figure.getLayout().asJavascript()));
  }
}
