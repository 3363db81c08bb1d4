package io.github.coreshape.report.plotly;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tech.tablesaw.plotly.components.Figure;

class LabelPlacesTest {
  /** Returns the labels of marks at the middle of a cloud that leaves one quadrant empty. */
  private static JsonNode labels(int freeX, int freeY, String... texts) {
    Random random = new Random(1);
    double[] x = random.doubles(2000, -1, 1).toArray();
    double[] y = random.doubles(2000, -1, 1).toArray();
    Arrays.setAll(y, i -> x[i] * freeX > 0 && y[i] * freeY > 0 ? -y[i] : y[i]);
    Figure figure = new Chart("", "", "").add(Series.points("cloud", 0, x, y));
    for (String text : texts) {
      figure = new Chart(figure).mark(0, 0, text);
    }
    return PlotlyJson.tree(figure).at("/layout/annotations");
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "-1, 1", "1, -1", "-1, -1"})
  void labelsGoWhereNoPointsAreAndKeepApart(int freeX, int freeY) {
    JsonNode labels = labels(freeX, freeY, "first", "second");
    for (JsonNode label : labels) {
      assertTrue(label.get("ax").asDouble() * freeX > 0 && label.get("ay").asDouble() * freeY < 0);
      assertEquals(freeX > 0 ? "left" : "right", label.get("xanchor").asText());
    }
    double apart = labels.at("/0/ay").asDouble() - labels.at("/1/ay").asDouble();
    double aside = labels.at("/0/ax").asDouble() - labels.at("/1/ax").asDouble();
    assertTrue(Math.abs(apart) > 22 || Math.abs(aside) > 50, labels.toString());
  }
}
