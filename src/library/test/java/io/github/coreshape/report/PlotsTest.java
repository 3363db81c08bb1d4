package io.github.coreshape.report;

import static io.github.coreshape.report.plotly.PlotlyJsonTest.json;
import static io.github.coreshape.report.plotly.PlotlyJsonTest.shown;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Rows;
import io.github.coreshape.Samples;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.BudgetSplit;
import io.github.coreshape.packing.PackingResult;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.plotly.PlotlyJson;
import io.github.coreshape.result.Errors.SizeTried;
import io.github.coreshape.result.Treated;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Solver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tech.tablesaw.api.Table;
import tech.tablesaw.plotly.api.LinePlot;
import tech.tablesaw.plotly.api.VerticalBarPlot;
import tech.tablesaw.plotly.components.Figure;
import tech.tablesaw.plotly.components.Layout;

class PlotsTest {
  private static final String NAME = "</script><b>$x$";

  private final Tensor x =
      Samples.synthetic(5, 8, 6, 3)
          .withModeNames("row", NAME, "band")
          .withLabels(2, List.of("red", NAME, "blue"));

  @Test
  void theRowsOfFigureTwoShowTheTableAndEachSolverKeepsItsColour() {
    Table runs = Experiment.on(x).budgets(40, 80, 40).solvers(Solver.GREEDY, Solver.EXACT).run();
    JsonNode errors = json(Plots.rreByBudget(runs));
    assertEquals("exact", errors.at("/data/1/name").asText());
    assertEquals("[40,80]", errors.at("/data/1/x").toString());
    assertEquals(runs.doubleColumn("rre").get(3), errors.at("/data/1/y/1").asDouble());
    assertTrue(errors.at("/layout/yaxis/title/text").asText().contains("squared"));
    assertEquals(
        runs.doubleColumn("spectra_seconds").get(0) + runs.doubleColumn("search_seconds").get(0),
        json(Plots.secondsByBudget(runs)).at("/data/0/y/0").asDouble());
    JsonNode alone = json(Plots.objectiveByBudget(runs.last(2)));
    assertEquals(
        runs.doubleColumn("objective").get(2) / (x.norm() * x.norm()),
        alone.at("/data/0/y/0").asDouble(),
        1e-12);
    assertEquals(errors.at("/data/1/line/color"), alone.at("/data/0/line/color"));
    for (String look : List.of("line/color", "line/dash", "marker/symbol")) {
      assertNotEquals(errors.at("/data/0/" + look), alone.at("/data/0/" + look));
    }
  }

  @Test
  void titlesNameTheirTensor() {
    for (String name : List.of("", NAME, "Rain on a roof, a study")) {
      Tensor y = x.withName(name);
      Hosvd hosvd = Hosvd.of(y);
      Table runs = Experiment.on(y).budgets(40, 40, 1).solvers(Solver.GREEDY).run();
      for (Figure figure :
          List.of(
              Plots.spectra(hosvd),
              Plots.rreByBudget(runs.where(runs.longColumn("budget").isPositive())),
              Plots.factor(CoreShape.fit(y, Budget.of(40)), "row"),
              Plots.pareto(Tables.shapes(hosvd, Shape.of(2, 2, 2)), runs),
              Plots.errorCurve(Tables.errorCurve(y, Budget.of(60))),
              Plots.slices(y, CoreShape.fit(y, Shape.of(1, 1, 1))))) {
        String title = shown(json(figure).at("/layout/title/text"));
        assertTrue(title.endsWith(": " + (name.isEmpty() ? "8x6x3 tensor" : name)), title);
      }
      assertEquals(
          "Error by budget: mine",
          shown(json(Plots.rreByBudget(runs.setName("mine"))).at("/layout/title/text")));
    }
  }

  @Test
  void aMarkLiesOnItsPointOnLogarithmicAxesToo() {
    Figure plain =
        Plots.lines(Rows.range("n", 1, 4).column(NAME, n -> Math.pow(10, n)).table(""), "");
    JsonNode plot = json(Plots.mark(Plots.mark(plain, NAME, 3, NAME), 1.5, 100, "free"));
    assertEquals("[3][1000]", plot.at("/data/1/x").toString() + plot.at("/data/1/y"));
    assertEquals(NAME, shown(plot.at("/layout/annotations/0/text")));
    assertEquals(3, plot.at("/layout/annotations/0/y").asDouble());
    assertEquals(1.5, plot.at("/layout/annotations/1/x").asDouble());
    assertEquals(2, plot.at("/layout/annotations/1/y").asDouble());
    assertEquals(1, json(plain).path("data").size());
    assertThrows(BadInputException.class, () -> Plots.mark(plain, 1, 0, ""));
    assertThrows(BadInputException.class, () -> Plots.mark(plain, NAME, 2.5, ""));
    assertThrows(BadInputException.class, () -> Plots.mark(plain, "other", 2, ""));
  }

  @Test
  void aFigureOfTablesawsKeepsItsAxesUnderAMarkAndANewTitle() {
    Table table = Rows.range("n", 1, 4).column("square", n -> n * n).table("");
    Figure figure = Plots.mark(LinePlot.create("Old", table, "n", "square"), 2, 4, "four");
    JsonNode plot = json(Plots.titled(figure, NAME));
    assertEquals(NAME, shown(plot.at("/layout/title/text")));
    assertEquals("square", plot.at("/layout/yaxis/title/text").asText());
    assertEquals("[1,4,9,16]", plot.at("/data/0/y").toString());
    assertEquals(4, plot.at("/layout/annotations/0/y").asDouble());
    assertTrue(json(Plots.titled(figure, "")).at("/layout/title/text").isMissingNode());
    Table words = Rows.of("word", List.of("a", "b")).column("n", String::length).table("");
    Figure bars = VerticalBarPlot.create("", words, "word", "n");
    assertThrows(BadInputException.class, () -> Plots.mark(bars, 1, 1, ""));
  }

  @Test
  void pointsFallIntoGroupsOrOntoAScale() {
    Table table =
        Rows.range("n", 0, 4)
            .column("half", n -> n / 2.0)
            .column("code", n -> n == 4 ? null : 10 - 8 * (n % 2))
            .table("");
    JsonNode groups = json(Plots.points(table, "n", "half", "code")).path("data");
    assertEquals(List.of("2", "10", "no value"), groups.findValuesAsText("name"));
    assertEquals(
        "[[1, 3], [0, 2], [4]]",
        groups.findValues("x").stream()
            .map(x -> x.valueStream().map(JsonNode::asInt).sorted().toList())
            .toList()
            .toString());
    JsonNode scale = json(Plots.points(table, "n", "code", "half"));
    assertEquals("[0,0.5,1,1.5,2]", scale.at("/data/0/marker/color").toString());
  }

  @Test
  void aLargeCloudIsThinnedOutButKeepsItsOutlier() {
    Table table =
        Rows.range("n", 0, 49_999).column("y", n -> n == 31_337 ? 9 : Math.sin(n)).table("");
    JsonNode trace = json(Plots.points(table, "n", "y")).at("/data/0");
    assertTrue(trace.path("x").size() < 5_000 && trace.path("x").toString().contains(",31337,"));
  }

  @Test
  void theExcessIsAgainstTheLowestErrorAtTheSameBudget() {
    Table runs =
        Rows.range("row", 0, 3)
            .column("solver", row -> row < 2 ? "mine" : "yours")
            .column("budget", row -> row % 2)
            .column("shape", row -> "1x1")
            .column("rre", List.of(0.5, 0.25, 0.75, 0.125)::get)
            .table("");
    JsonNode plot = json(Plots.excessByBudget(runs));
    assertEquals("[0,100][50,0]", plot.at("/data/0/y").toString() + plot.at("/data/1/y"));
  }

  @Test
  void spectraMarkTheChosenRanks() {
    Hosvd hosvd = Hosvd.of(x);
    JsonNode plot = json(Plots.spectra(hosvd, Shape.of(4, 2, 1)));
    assertEquals(NAME, shown(plot.at("/data/1/name")));
    assertEquals(2, plot.at("/data/4/x/0").asInt());
    assertEquals(hosvd.shares(1)[1], plot.at("/data/4/y/0").asDouble());
  }

  @Test
  void everySplitIsDrawnSolvedOrSkipped() {
    PackingResult result = PackingSolvers.ptas(0.25).solve(Hosvd.of(x).packing(80));
    int points = 0;
    for (JsonNode trace : json(Plots.splits(result)).path("data")) {
      points +=
          trace.path("name").asText().matches("best.*|at the slider") ? 0 : trace.path("x").size();
    }
    assertEquals(result.splits().size(), points);
  }

  @Test
  void slicesShowTheTensorTheFitAndTheirDifference() {
    Fit fit = CoreShape.fit(x, Shape.of(2, 2, 2));
    JsonNode plot = json(Plots.slices(x, fit, "band", 1));
    double before = x.get(7, 4, 1);
    double after = fit.decomposition().get(7, 4, 1);
    assertEquals(before, plot.at("/data/0/z/7/4").asDouble(), 0.01);
    assertEquals(after, plot.at("/data/1/z/7/4").asDouble(), 0.01);
    assertEquals(before - after, plot.at("/data/2/z/7/4").asDouble(), 0.01);
    assertEquals(
        "Before and after, band " + NAME + ": 8x6x3 tensor", shown(plot.at("/layout/title/text")));
    assertEquals(NAME, shown(json(Plots.slices(x, fit, 0, 0)).at("/layout/xaxis/ticktext/1")));
  }

  @Test
  void aLargePictureShowsEachEntryOfASparseSliceAndSaysHow() {
    int[][] at = new int[3][110];
    Arrays.setAll(at[0], i -> 907 * i + 3);
    Arrays.setAll(at[1], i -> 7_919 * i % 100_000);
    Arrays.fill(at[2], 1);
    double[] values = IntStream.range(0, 110).mapToDouble(i -> i == 0 ? 1e6 : i / 100.0).toArray();
    Tensor sparse = Tensor.sparse(at, values, 100_000, 100_000, 2);
    Fit fit = CoreShape.on(sparse).keepOutliers().withoutBound().fit(Shape.of(1, 1, 1));
    JsonNode plot = json(Plots.slices(sparse, fit, 2, 1));
    assertTrue(plot.at("/layout/title/subtitle/text").asText().contains("of 625x625 entries"));
    for (int i = 0; i < values.length; i++) {
      String pixel = "/z/" + at[0][i] / 625 + "/" + at[1][i] / 625;
      assertEquals(values[i], plot.at("/data/0" + pixel).asDouble());
      assertEquals(i == 0 ? 1e6 : 0, plot.at("/data/1" + pixel).asDouble(), 1e-3);
    }
    assertEquals("625 to 1249", plot.at("/layout/xaxis/labelalias/937.0").asText());
  }

  @Test
  void aLargePictureKeepsADarkSpeckAndTheDigitsOfValuesThatLieClose() {
    double[] values = new Random(1).doubles(1000 * 700, 1000, 1000.001).toArray();
    values[703 * 700 + 452] = 999.99;
    Figure figure = Plots.image(Tensor.of(values, 1000, 700), "Large");
    assertTrue(PlotlyJson.of(figure).length() < 250_000);
    assertEquals(999.99, json(figure).at("/data/0/z/100/90").asDouble());
    assertEquals(
        "[[1000.00012,1000.00034]]",
        json(Plots.image(Tensor.of(new double[] {1000.00012, 1000.00034}, 1, 2), ""))
            .at("/data/0/z")
            .toString());
  }

  @Test
  void eachStepOfTheSliderIsTheFitAtItsBudget() {
    JsonNode plot = json(Plots.explore(x, Budget.of(90)));
    JsonNode steps = plot.at("/layout/sliders/0/steps");
    assertEquals(10, steps.size());
    assertEquals(9, plot.at("/layout/sliders/0/active").asInt());
    assertEquals(x.get(7, 4, 1), plot.at("/data/2/z/7/4").asDouble(), 1e-3);
    for (JsonNode step : steps) {
      String label = step.path("label").asText();
      Fit fit = CoreShape.fit(x, Budget.parse(label.split("[ :]", -1)[1]));
      assertTrue(label.contains(": " + fit.shape() + ", RRE " + Text.number(fit.rre())), label);
      assertEquals("[3,4]", step.at("/args/1").toString());
      assertEquals(fit.parameters(), step.at("/args/0/x/0/0").asLong());
      assertEquals(fit.rre(), step.at("/args/0/y/0/0").asDouble(), 1e-12);
      assertEquals(fit.decomposition().get(7, 4, 1), step.at("/args/0/z/1/7/4").asDouble(), 1e-3);
    }
    assertTrue(steps.at("/9/label").asText().startsWith("budget 90:"));
    assertEquals(steps.at("/9/args/0/z/1"), plot.at("/data/4/z"));
    assertEquals(1, json(Plots.explore(x, Budget.of(18))).at("/layout/sliders/0/steps").size());
    assertThrows(BadInputException.class, () -> Plots.explore(x, Budget.of(17)));
    Tensor gappy = Tensor.of(new double[] {1, 2, Double.NaN, 4}, 2, 2);
    Exception refusal =
        assertThrows(BadInputException.class, () -> Plots.explore(gappy, Budget.of(9)));
    assertTrue(refusal.getMessage().contains("complete(fit)"), refusal.getMessage());
  }

  @Test
  void theSliderOfTheSplitsMovesBudgetToTheCoreAndStartsAtTheBest() {
    PackingResult result =
        PackingSolvers.ptas(0.25).withoutSkipping().solve(Hosvd.of(x).packing(80));
    JsonNode slider = json(Plots.splits(result)).at("/layout/sliders/0");
    List<String> labels = slider.findValuesAsText("label");
    assertTrue(labels.get(slider.path("active").asInt()).endsWith(": " + result.shape()));
    for (BudgetSplit split : result.splits().stream().filter(BudgetSplit::solved).toList()) {
      int step =
          labels.indexOf(
              "core %d, factors %d: %s"
                  .formatted(
                      split.coreBudget(), split.factorBudget(), split.shape().orElseThrow()));
      assertEquals(split.objective(), slider.at("/steps/" + step + "/args/0/y/0/0").asDouble());
    }
    List<Double> ratios =
        slider.findValues("x").stream().map(at -> at.at("/0/0").asDouble()).toList();
    assertEquals(ratios.stream().sorted().toList(), ratios);
  }

  @Test
  void aPageHoldsItsPlotAndAnotherEndingIsRefused(@TempDir Path folder) throws IOException {
    Figure figure = Plots.titled(Plots.spectra(Hosvd.of(x)), NAME);
    Plots.write(figure, folder.resolve("plot.html"));
    String page = Files.readString(folder.resolve("plot.html"));
    assertTrue(page.contains(PlotlyJson.of(figure)) && !page.contains(NAME));
    assertEquals("svg", json(figure).at("/config/toImageButtonOptions/format").asText());
    assertThrows(BadInputException.class, () -> Plots.write(figure, folder.resolve("plot.svg")));
    assertThrows(
        BadInputException.class, () -> Plots.write(figure, folder.resolve("no/plot.html")));
  }

  @Test
  void aNewLayoutChangesOnlyWhatItNames() {
    Figure figure = Plots.spectra(Hosvd.of(x));
    figure.setLayout(Layout.builder("Mine", "index").height(300).build());
    JsonNode layout = json(figure).path("layout");
    assertEquals("Mine", layout.at("/title/text").asText());
    assertEquals("index", layout.at("/xaxis/title/text").asText());
    assertEquals(300, layout.path("height").asInt());
    assertEquals("log", layout.at("/yaxis/type").asText());
    assertTrue(figure.asJavascript("target").contains(PlotlyJson.of(figure)));
  }

  @Test
  void badRequestsAreRefused() {
    Fit fit = CoreShape.fit(x, Shape.of(1, 1, 1));
    Hosvd hosvd = Hosvd.of(x);
    assertThrows(BadInputException.class, () -> Plots.slices(x, fit, 3, 0));
    assertThrows(BadInputException.class, () -> Plots.slices(x, fit, 2, 3));
    assertThrows(BadInputException.class, () -> Plots.slices(x.permute(1, 0, 2), fit));
    assertThrows(BadInputException.class, () -> Plots.image(x, ""));
    assertThrows(BadInputException.class, () -> Plots.spectra(hosvd, Shape.of(9, 1, 1)));
    assertThrows(
        BadInputException.class, () -> Plots.rreByBudget(Tables.shapes(hosvd, Shape.of(1, 1, 1))));
    assertThrows(
        BadInputException.class,
        () -> Plots.splits(PackingSolvers.exact().solve(hosvd.packing(80))));
    assertThrows(BadInputException.class, () -> Rows.range("n", 1, 2).column("N", n -> n));
  }

  @Test
  void bothErrorsAreDrawnAgainstSizeWithTheChoiceMarked() {
    Fit complete = CoreShape.fit(x, Shape.of(2, 2, 2));
    Fit fit =
        new Fit(
            complete
                .result()
                .with(
                    complete
                        .result()
                        .errors()
                        .withValidation(
                            0.1,
                            List.of(
                                new SizeTried(Shape.of(1, 1, 1), 18, 0.5, 0.6),
                                new SizeTried(Shape.of(2, 2, 2), 42, 0.05, 0.1),
                                new SizeTried(Shape.of(4, 4, 3), 113, 0.001, 0.3)))));
    JsonNode data = json(Plots.validation(fit)).path("data");
    assertEquals("[[18,42,113], [18,42,113], [42]]", data.findValues("x").toString());
    assertEquals("[[0.6,0.1,0.3], [0.5,0.05,0.001], [0.1]]", data.findValues("y").toString());
    assertEquals("on held-back entries", data.at("/0/name").asText());
    assertThrows(BadInputException.class, () -> Plots.validation(complete));
    assertEquals(7, Tables.fits(List.of(complete)).columnCount());
    Table both = Tables.fits(List.of(complete, fit));
    assertEquals(Arrays.asList(null, 0.1), both.doubleColumn("validation_rre").asList());
  }

  @Test
  void errorIsDrawnAgainstTheBytesOfFilesAndOfDoubles() {
    Fit small = CoreShape.fit(x, Shape.of(1, 1, 1));
    Fit large = CoreShape.fit(x, Shape.of(2, 2, 2));
    Fit centred = CoreShape.on(x).center(0).fit(Shape.of(1, 1, 1));
    List<Fit> fits =
        List.of(
            large,
            new Fit(large.result().with(Treated.of(large.decomposition()).withFile(new byte[99]))),
            small,
            centred);
    JsonNode data = json(Plots.rreByBytes(fits)).path("data");
    assertEquals("[[99], [144,336], [288]]", data.findValues("x").toString());
    assertEquals(small.rre(), data.at("/1/y/0").asDouble());
    assertEquals(centred.decomposition().rre(x), data.at("/2/y/0").asDouble(), 1e-9);
    assertEquals(
        Arrays.asList(null, 99L, null, null), Tables.fits(fits).longColumn("bytes").asList());
    Fit other = CoreShape.fit(x.slice(0, 0), Shape.of(1, 1));
    assertThrows(BadInputException.class, () -> Plots.rreByBytes(List.of(small, other)));
    assertThrows(BadInputException.class, () -> Plots.rreByBytes(List.of()));
  }
}
