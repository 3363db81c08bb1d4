package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import tech.tablesaw.plotly.components.Figure;
import tech.tablesaw.plotly.traces.Trace;

/** Any Tablesaw figure as the JSON of today's plotly.js. */
public final class PlotlyJson {
  /** The camera button saves a drawing, which a paper can take at any size. */
  private static final String CONFIG =
      "{responsive: true, displaylogo: false, toImageButtonOptions: {format: 'svg'}}";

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
    Chart chart = new Chart(figure);
    ArrayNode data = data(chart);
    Thinning.apply(chart, data);
    ObjectNode layout = layout(chart).set("template", Theme.template());
    LabelPlaces.draw(chart.marks, data, layout);
    ObjectNode config = Json.object(CONFIG);
    if (figure.getConfig() != null) {
      Json.merge(config, TablesawScript.read(figure.getConfig().asJavascript()));
    }
    return Json.object("{data: %s, layout: %s, config: %s}", data, layout, config);
  }

  /** Returns a figure's traces with all their points. They must not be changed. */
  static ArrayNode data(Figure figure) {
    ArrayNode data = JsonNodeFactory.instance.arrayNode();
    for (Trace trace : figure.getTraces()) {
      data.add(
          trace instanceof Series series
              ? series.attributes()
              : TablesawScript.read(trace.asJavascript(data.size())));
    }
    return data;
  }

  /** Returns a figure's layout, laid over its frame if it has one. */
  static ObjectNode layout(Figure figure) {
    ObjectNode layout = figure instanceof Chart chart ? chart.frame.deepCopy() : Json.object("{}");
    return figure.getLayout() == null
        ? layout
        : Json.merge(layout, TablesawScript.read(figure.getLayout().asJavascript()));
  }
}
