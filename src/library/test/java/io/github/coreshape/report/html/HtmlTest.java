package io.github.coreshape.report.html;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Rows;
import io.github.coreshape.Samples;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.report.Experiment;
import io.github.coreshape.tensor.Tensor;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class HtmlTest {
  private static final String NAME = "</script><i>$x$ %s";

  private static String text(String html) {
    return html.replaceAll("<[^>]*>", "").replace("&lt;", "<").replace("&gt;", ">");
  }

  private static long count(String part, String html) {
    return Pattern.compile(part, Pattern.LITERAL).matcher(html).results().count();
  }

  @Test
  void textStaysText() {
    String html = TableCard.of(Rows.of(NAME, List.of(NAME)).table(NAME)).html();
    assertEquals(NAME.repeat(3), text(html));
    assertFalse(html.contains("$x$"));
  }

  @Test
  void aLowerBoundIsRoundedDownAndAnObjectiveKeepsItsDigits() {
    String html =
        TableCard.of(
                Rows.of("rre", List.of(0.123456))
                    .column("rre_lower_bound", rre -> rre)
                    .column("objective", rre -> 1.20516330751e14)
                    .table(""))
            .html();
    for (String part : List.of(">0.1235<", ">0.1234<", ">1.20516331e+14<", "squared")) {
      assertTrue(html.contains(part), part);
    }
  }

  @Test
  void aLongTableShowsBothEndsAndItsLength() {
    String html = TableCard.of(Rows.range("n", 1, 5000).table("")).html();
    assertEquals(22, count("<tr>", html));
    assertTrue(html.contains(">1<") && html.contains(">5,000<") && html.contains("5,000 rows"));
  }

  @Test
  void aFitShowsItsVerdictItsTreeAndItsRivals() {
    Tensor x = Samples.synthetic(2, 5, 4, 3).withModeNames("a", NAME, "c");
    Fit best = CoreShape.on(x).format("best").fit(Budget.of(40));
    String html = FitCard.of(best).html();
    assertTrue(text(html).contains(best.verdict()) && text(html).contains(NAME));
    best.candidates().forEach(fit -> assertTrue(html.contains(">" + fit.format() + "<")));
    assertTrue(
        FitCard.of(CoreShape.on(x).format("tt").fit(Budget.of(40)))
            .html()
            .contains("alt=\"Tensor train"));
  }

  static Stream<Tensor> tensors() {
    return Stream.of(
        Samples.synthetic(1, 6, 5, 4).withModeNames(NAME, "b", "c"),
        Samples.synthetic(1, 9),
        Samples.synthetic(1, 12, 2),
        Samples.synthetic(1, 1, 5, 1, 4),
        Samples.synthetic(1, 3, 2, 3, 2, 2),
        Tensor.of(new double[24], 2, 3, 4));
  }

  @ParameterizedTest
  @MethodSource("tensors")
  void thePageHoldsAllThatItNeeds(Tensor x) {
    Experiment experiment = Experiment.on(x).budgets(20, 60, 20);
    String page = ComparePage.html(x, NAME, experiment.run());
    String body = page.substring(page.lastIndexOf("<body>"));
    int plots = 7;
    assertEquals(plots, count("<script>draw(", body));
    assertEquals(plots + 2, count("</script>", page));
    assertEquals(1 + 6 * 3, count("<tr>", body));
    assertTrue(page.contains("plotly.js v3.") && !page.contains("<script src"));
    assertFalse(body.contains("<i>") || body.contains("NaN") || body.contains("Infinity"));
  }
}
