package io.github.coreshape.report.plotly;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.UncheckedIOException;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.DateColumn;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.plotly.api.AreaPlot;
import tech.tablesaw.plotly.api.BoxPlot;
import tech.tablesaw.plotly.api.BubblePlot;
import tech.tablesaw.plotly.api.CandlestickPlot;
import tech.tablesaw.plotly.api.Heatmap;
import tech.tablesaw.plotly.api.Histogram;
import tech.tablesaw.plotly.api.Histogram2D;
import tech.tablesaw.plotly.api.HorizontalBarPlot;
import tech.tablesaw.plotly.api.LinePlot;
import tech.tablesaw.plotly.api.PiePlot;
import tech.tablesaw.plotly.api.Scatter3DPlot;
import tech.tablesaw.plotly.api.TimeSeriesPlot;
import tech.tablesaw.plotly.api.ViolinPlot;
import tech.tablesaw.plotly.components.Axis;
import tech.tablesaw.plotly.components.ColorBar;
import tech.tablesaw.plotly.components.Config;
import tech.tablesaw.plotly.components.Figure;
import tech.tablesaw.plotly.components.Font;
import tech.tablesaw.plotly.components.Grid;
import tech.tablesaw.plotly.components.Layout;
import tech.tablesaw.plotly.components.Marker;
import tech.tablesaw.plotly.components.TickSettings;
import tech.tablesaw.plotly.traces.AbstractTrace;
import tech.tablesaw.plotly.traces.ScatterTrace;

public class PlotlyJsonTest {
  private final Table table =
      Table.create(
          IntColumn.create("n", new Integer[] {1, null, 3}),
          DoubleColumn.create("v", 1e-9, Double.NaN, 2.5),
          DoubleColumn.create("w", 4.0, 5.0, 6.0),
          StringColumn.create("code", "007", "12", "12"),
          StringColumn.create("kind", "a", "b", "a"),
          DateColumn.create(
              "day", LocalDate.of(2020, 1, 1), LocalDate.of(2020, 1, 2), LocalDate.of(2020, 1, 3)));

  /** Reads a figure's JSON with a strict parser. */
  public static JsonNode json(Figure figure) {
    try {
      return new ObjectMapper().readTree(PlotlyJson.of(figure));
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns what plotly.js shows for a text, which must hold no tag and no formula. */
  public static String shown(JsonNode text) {
    assertFalse(text.asText().matches("(?s).*[<>$].*"), text.asText());
    return text.asText()
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&#36;", "$")
        .replace("&#37;", "%")
        .replace("&amp;", "&");
  }

  @Test
  void numbersAreNumbersAndGapsAreNull() {
    JsonNode plot = json(LinePlot.create("Title", table, "n", "v"));
    assertEquals("[1,null,3]", plot.at("/data/0/x").toString());
    assertEquals("[1.0E-9,null,2.5]", plot.at("/data/0/y").toString());
    assertEquals("Title", plot.at("/layout/title/text").asText());
    assertEquals("v", plot.at("/layout/yaxis/title/text").asText());
  }

  @Test
  void codesAndDatesStayText() {
    JsonNode bars = json(HorizontalBarPlot.create("", table, "code", "w"));
    assertEquals("[\"007\",\"12\",\"12\"]", bars.at("/data/0/y").toString());
    JsonNode days = json(TimeSeriesPlot.create("", table, "day", "w"));
    assertEquals("2020-01-02", days.at("/data/0/x/1").asText());
  }

  @Test
  void tablesawsOwnPlotsAreRead() {
    Map.of(
            "scatter", AreaPlot.create("", table, "n", "w", "kind"),
            "box", BoxPlot.create("", table, "kind", "w"),
            "violin", ViolinPlot.create("", table, "kind", "w", true, true),
            "pie", PiePlot.create("", table, "kind", "w"),
            "heatmap", Heatmap.create("", table, "kind", "code"),
            "histogram", Histogram.create("", table, "w"),
            "histogram2d", Histogram2D.create("", table, "v", "w"),
            "scatter3d", Scatter3DPlot.create("", table, "n", "v", "w"),
            "candlestick", CandlestickPlot.create("", table, "day", "w", "w", "w", "w"))
        .forEach((type, figure) -> assertEquals(type, json(figure).at("/data/0/type").asText()));
    assertEquals(
        "w",
        json(Scatter3DPlot.create("", table, "n", "v", "w"))
            .at("/layout/scene/zaxis/title/text")
            .asText());
    assertEquals(
        "[4,5,6]",
        json(BubblePlot.create("", table, "n", "v", "w")).at("/data/0/marker/size").toString());
  }

  @Test
  void settingsKeepTheirTypesInAGermanLocale() {
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.GERMANY);
    try {
      Axis axis =
          Axis.builder()
              .title("x")
              .titleFont(Font.builder().size(20).build())
              .domain(0.05f, 1)
              .range(0.5, 2)
              .tickSettings(
                  TickSettings.builder()
                      .arrayTicks(new double[] {1, 2}, new String[] {"1.0", "b"})
                      .build())
              .build();
      Marker marker =
          Marker.builder()
              .color(new double[] {1, 2})
              .colorBar(ColorBar.builder().outlineWidth(3).build())
              .build();
      ScatterTrace trace =
          ScatterTrace.builder(new double[] {1, 2}, new double[] {3, Double.POSITIVE_INFINITY})
              .marker(marker)
              .opacity(0.5)
              .visible(AbstractTrace.Visibility.FALSE)
              .build();
      Layout layout =
          Layout.builder().xAxis(axis).grid(Grid.builder().rows(2).columns(1).build()).build();
      JsonNode plot =
          json(new Figure(layout, Config.builder().displayModeBar(false).build(), trace));
      assertEquals("[0.05,1]", plot.at("/layout/xaxis/domain").toString());
      assertEquals("[0.5,2]", plot.at("/layout/xaxis/range").toString());
      assertEquals("[\"1.0\",\"b\"]", plot.at("/layout/xaxis/ticktext").toString());
      assertEquals(20, plot.at("/layout/xaxis/title/font/size").intValue());
      assertEquals(2, plot.at("/layout/grid/rows").intValue());
      assertEquals("[3,null]", plot.at("/data/0/y").toString());
      assertEquals(0.5, plot.at("/data/0/opacity").asDouble());
      assertEquals("false", plot.at("/data/0/visible").toString());
      assertEquals("false", plot.at("/config/displayModeBar").toString());
    } finally {
      Locale.setDefault(before);
    }
  }

  @Test
  void aFigureNeedsNoLayout() {
    Figure bare = new Figure(ScatterTrace.builder(new double[] {1}, new double[] {2}).build());
    assertTrue(json(bare).at("/layout").isObject());
  }

  @Property(seed = "8", tries = 60)
  void anyTextStaysText(
      @ForAll
          @Chars({
            '<', '>', '/', 'b', '$', '\\', '\'', '"', '&', ';', '\n', '{', '}', '%', ':', ',', 'é'
          })
          @StringLength(min = 1, max = 12)
          String text) {
    ScatterTrace trace =
        ScatterTrace.builder(StringColumn.create("x", text), DoubleColumn.create("y", 1.0))
            .name(text)
            .text(new String[] {text})
            .build();
    JsonNode plot = json(new Figure(Layout.builder(text, text).build(), trace));
    for (String place :
        List.of(
            "/layout/title/text",
            "/layout/xaxis/title/text",
            "/data/0/name",
            "/data/0/x/0",
            "/data/0/text/0")) {
      assertEquals(text, shown(plot.at(place)), place);
    }
  }
}
