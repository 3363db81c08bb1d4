package io.github.coreshape.report;

import static io.github.coreshape.report.plotly.PlotlyJsonTest.json;
import static io.github.coreshape.report.plotly.PlotlyJsonTest.shown;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Missing;
import io.github.coreshape.Samples;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.html.FitCard;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TreeNetwork;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** The tables and plots of a fit's factors, core and residuals. */
class InsideTest {
  private static final String NAME = "</script><b>$x$ %{y} %s";
  private static final List<String> SAMPLES = List.of("007", NAME, "Malm\u00f6", "1e3", "NaN");

  private final Tensor x =
      Samples.synthetic(5, 5, 4, 3)
          .withModeNames("sample", "share", NAME)
          .withLabels(0, SAMPLES)
          .withLabels(1, List.of("400", "410", "450", "700.5"));
  private final Fit fit = CoreShape.fit(x, Shape.of(3, 2, 2));

  private static void assertRefused(String cause, Executable call) {
    String message = assertThrows(BadInputException.class, call).getMessage();
    assertTrue(message.contains(cause), message);
  }

  private static Fit given(Tensor core, Map<Integer, Tensor> factors) {
    return new Fit(Result.of(Tucker.of(core, factors), Origin.GIVEN_SHAPE, 0));
  }

  @Test
  void labelsStayTextAndNumbersInOrderLieAtTheirValues() {
    assertEquals(SAMPLES, Tables.factor(fit, "Sample").stringColumn("sample").asList());
    JsonNode plot = json(Plots.factor(fit, "sample"));
    assertEquals("007", plot.at("/layout/xaxis/ticktext/0").asText());
    assertEquals(NAME, shown(plot.at("/data/2/hovertext/1")));
    assertEquals("[400,410,450,700.5]", json(Plots.factor(fit, 1)).at("/data/0/x").toString());
    assertEquals(
        NAME,
        shown(json(Plots.residualMap(x, fit, "sample", NAME)).at("/layout/xaxis/title/text")));
    JsonNode marked = json(Plots.mark(Plots.factor(fit, 1), "component 1", 450, ""));
    assertEquals(fit.tucker().factor(1).get(2, 1), marked.at("/layout/annotations/0/y").asDouble());
    assertFalse(json(Plots.coreEntries(fit)).toString().contains("<b>"));
  }

  @Test
  void aModeMayHaveTheNameOfAColumn() {
    assertEquals("share_", Tables.residuals(x, fit, "share").column(0).name());
    assertEquals("share_component", Tables.coreEntries(fit).column(1).name());
    Table table = Tables.components(fit, 0, 0, 1, StringColumn.create("sample", SAMPLES));
    assertEquals(List.of("sample", "component_0", "component_1", "sample_"), table.columnNames());
  }

  @Test
  void aUsersTableIsMatchedByLabelWhateverItsOrder() {
    Table about =
        Table.create(
            StringColumn.create("group", "b", "a", "b", "c", "a"),
            StringColumn.create("sample", "Malmo\u0308", "007", "Malm\u00f6", "other", "1e3"));
    assertEquals(
        List.of("a", "", "b", "a", ""),
        Tables.components(fit, "sample", 0, 2, about, "group").stringColumn("group").asList());
    JsonNode groups = json(Plots.components(fit, "sample", 0, 2, about, "group")).path("data");
    assertEquals(List.of("a", "b", "no value"), groups.findValuesAsText("name"));
    assertEquals(fit.tucker().factor(0).get(3, 2), groups.at("/0/y/1").asDouble());
    Table bands =
        Table.create(DoubleColumn.create("share", 700.5, 400), IntColumn.create("kind", 1, 2));
    assertEquals(
        Arrays.asList(2, null, null, 1),
        Tables.components(fit, "share", 0, 1, bands, "kind").intColumn("kind").asList());
    about.stringColumn("group").set(0, "c");
    assertRefused(
        "both \"c\" and \"b\"", () -> Plots.components(fit, "sample", 0, 1, about, "group"));
    assertRefused("no column 'sample'", () -> Plots.components(fit, "sample", 0, 1, bands, "kind"));
    assertRefused(
        "such as \"007\"", () -> Plots.components(fit, "sample", 0, 1, about.rows(3), "group"));
    assertRefused("has 2 values", () -> Plots.components(fit, 0, 0, 1, bands.column(1)));
  }

  @Test
  void aWholeModeHasLabelsInTheCoreAndNoFactor() {
    Fit whole = CoreShape.on(x).limits(RankLimits.none().whole(0)).fit(Budget.of(40));
    Table entries = Tables.coreEntries(whole, 1_000);
    assertEquals(whole.tucker().core().size(), entries.rowCount());
    assertTrue(entries.stringColumn("sample").asList().containsAll(SAMPLES));
    assertEquals(1, entries.doubleColumn("cumulative_share").max(), 1e-12);
    assertRefused("keeps mode \"sample\" whole", () -> Plots.factor(whole, "sample"));
  }

  @Test
  void aTreeHasWhatCarriesOver() {
    Fit tree = CoreShape.on(x).format("ht").fit(Budget.of(50));
    Fit train = CoreShape.on(x).format("tt").fit(Budget.of(40));
    assertArrayEquals(
        ((TreeNetwork) tree.decomposition()).node(1).slice(1, 0).toArray(),
        Tables.factor(tree, 1).doubleColumn("component_0").asDoubleArray());
    Table slices = Tables.residuals(x, train, 0);
    double lost = 12 * slices.doubleColumn("rms_residual").square().sum();
    assertEquals(train.rre(), lost / (x.norm() * x.norm()), 1e-9);
    assertRefused("no single core", () -> Plots.coreEntries(tree));
    assertRefused("tensor train has no factor", () -> Plots.components(train, 0, 0, 1));
  }

  @Test
  void residualsOfOtherEntriesSaySo() {
    assertFalse(Tables.residuals(x, fit, 0).name().contains("not the fitted"));
    Tensor other = Samples.synthetic(6, 5, 4, 3);
    assertTrue(Tables.residuals(other, fit, "sample").name().contains("not the fitted"));
    assertTrue(json(Plots.residualMap(other, fit, 0, 1)).toString().contains("not the fitted"));
  }

  @Test
  void anImputedFitIsSeenOnItsObservedEntries() {
    Tensor full = Samples.synthetic(2, 14, 9, 8).withModeNames("a", "b", "c");
    double[] flags = new Random(3).ints(full.size(), 0, 4).mapToDouble(Math::signum).toArray();
    Tensor mask = Tensor.of(flags, full.dims());
    Fit imputed =
        CoreShape.on(full).mask(mask).missing(Missing.IMPUTE).center("a").fit(Budget.of(200));
    Table slices = Tables.residuals(full.masked(mask), imputed, "c");
    assertEquals(Arrays.stream(flags).map(Math::signum).sum(), slices.nCol("observed").sum());
    assertFalse(slices.name().contains("not the fitted"), slices.name());
    assertEquals(1, Tables.coreEntries(imputed, 1_000).nCol("share").sum(), 1e-9);
    assertTrue(Tables.validation(imputed).longColumn("parameters").contains(imputed.parameters()));
  }

  @Test
  void badRequestsAreRefusedByCause() {
    assertRefused("no mode \"band\"", () -> Plots.factor(fit, "band"));
    assertRefused("no mode 3", () -> Tables.residuals(x, fit, 3));
    assertRefused("no mode 3", () -> Tables.factor(fit, 3L));
    assertRefused("no mode \"b\"", () -> Plots.factor(fit, 'b'));
    assertRefused("no mode \"1.0\"", () -> Plots.residuals(x, fit, 1.0));
    Tensor twins = x.withLabels(2, List.of("a", "b", "a"));
    assertRefused("more than one label", () -> Plots.slices(twins, fit, 2, "a"));
    assertRefused("no mode -1", () -> Plots.residualMap(x, fit, -1, -1));
    assertRefused("Component 2 is repeated or not there", () -> Plots.factor(fit, 1, 0, 2));
    assertRefused("repeat", () -> Tables.components(fit, 0, 1, 1));
    assertRefused("two modes", () -> Plots.residualMap(x, fit, "sample", "0"));
    assertRefused("1 or more", () -> Tables.coreEntries(fit, 0));
    assertRefused("4x5x3", () -> Plots.residuals(x.permute(1, 0, 2), fit, 0));
    Tensor reordered = x.withLabels(1, List.of("410", "400", "450", "700.5"));
    assertRefused("\"410\" in the tensor", () -> Tables.residuals(reordered, fit, 0));
    assertRefused("the modes", () -> Tables.residuals(x.withModeNames("share", "b", "c"), fit, 0));
    double[] values = x.toArray();
    values[7] = Double.NEGATIVE_INFINITY;
    assertRefused("infinity", () -> Tables.residuals(Tensor.of(values, 5, 4, 3), fit, 0));
  }

  /** The terms 2·(1, 0) and 1·(1, 1) add up to (3, 1), and have 6 and 4 of its energy of 10. */
  @Test
  void factorsThatAreNotOrthonormalShareTheEnergyWithTheirOverlaps() {
    Fit skew =
        given(
            Tensor.of(new double[] {2, 1}, 2),
            Map.of(0, Tensor.of(new double[] {1, 1, 0, 1}, 2, 2)));
    assertArrayEquals(
        new double[] {0.6, 0.4}, Tables.coreEntries(skew).nCol("share").asDoubleArray(), 1e-12);
    assertEquals("component 0 (60%)", json(Plots.factor(skew, 0)).at("/data/0/name").asText());
  }

  @Test
  void aTensorOfZerosAndALongModeAreDrawn() {
    Tensor zeros = Tensor.of(new double[6], 2, 3);
    Fit nothing = CoreShape.fit(zeros, Shape.of(2, 2));
    assertEquals("[0,0]", json(Plots.residuals(zeros, nothing, 0)).at("/data/0/y").toString());
    assertTrue(Tables.coreEntries(nothing).doubleColumn("share").isMissing(0));
    assertFalse(
        (json(Plots.coreEntries(nothing)) + "" + json(Plots.factor(nothing, 0))).contains("NaN"));
    double[] spike = IntStream.range(0, 50_000).mapToDouble(i -> i == 31_337 ? 1 : 0).toArray();
    Fit thin = given(Tensor.of(new double[] {1}, 1), Map.of(0, Tensor.of(spike, 50_000, 1)));
    JsonNode places = json(Plots.factor(thin, 0)).at("/data/0/x");
    assertTrue(places.size() <= 4_000 && places.toString().contains(",31337,"));
  }

  /** The squares of these values overflow or underflow. */
  @Property(tries = 60, seed = "14")
  void residualsAreThoseOfAPlainLoop(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 4) int order, @ForAll boolean huge) {
    Random random = new Random(seed);
    long[] dims = random.longs(order, 1, 8).toArray();
    double unit = huge ? 1e200 : 1e-200;
    double[] values = new double[(int) Dims.size(dims)];
    double[] rebuilt = new double[values.length];
    int mode = random.nextInt(order);
    double[][] sums = new double[2][(int) dims[mode]];
    for (int i = 0; i < values.length; i++) {
      double value = random.nextInt(4) == 0 ? Double.NaN : i * random.nextGaussian();
      values[i] = unit * value;
      rebuilt[i] = unit * i;
      if (!Double.isNaN(value)) {
        sums[0][(int) Dims.index(dims, i)[mode]] += Math.pow(value - i, 2);
        sums[1][(int) Dims.index(dims, i)[mode]]++;
      }
    }
    Fit whole = given(Tensor.of(rebuilt, dims), Map.of());
    Tensor tensor = Tensor.of(values, dims);
    double[] found = Tables.residuals(tensor, whole, mode).nCol("rms_residual").asDoubleArray();
    for (int i = 0; i < dims[mode]; i++) {
      assertEquals(Math.sqrt(sums[0][i] / sums[1][i]), found[i] / unit, 1e-9);
    }
  }

  /** A slab holds at most 2²¹ entries, so these end in mid-row, and each has larger values. */
  @Test
  void sumsCarryOverFromSlabToSlab() {
    int length = 2_200_000;
    double[] ramp =
        IntStream.range(0, 2 * length)
            .mapToDouble(i -> Math.pow(9, Math.floor(2.0 * i / length)))
            .toArray();
    Fit zero =
        given(Tensor.of(new double[2], 2, 1), Map.of(1, Tensor.of(new double[length], length, 1)));
    Table sums =
        ResidualView.sums(
            Comparison.of(Tensor.of(ramp, 2, length), zero),
            4,
            index -> (int) (2 * index[0] + index[1] / (length / 2)));
    assertArrayEquals(
        new double[] {1, 9, 81, 729}, sums.nCol("rms_residual").asDoubleArray(), 1e-9);
  }

  /** Forty stations with names that differ only in the middle, and three units far apart. */
  private static Tensor stations() {
    double[] values = Samples.synthetic(4, new long[] {70, 40, 3}, 2, 1e-3).toArray();
    Random random = new Random(5);
    for (int i = 0; i < values.length; i++) {
      values[i] += i / 3 % 40 == 17 && i % 3 == 2 ? random.nextGaussian() : 0;
      values[i] *= i % 3 == 0 ? 1e4 : 1;
    }
    List<String> names =
        IntStream.range(0, 40)
            .mapToObj(i -> "Northern coastal station %02d of the weather service".formatted(i))
            .toList();
    return Tensor.of(values, 70, 40, 3)
        .withModeNames("day", "station", "variable")
        .withLabels(1, names);
  }

  @Test
  void eachOfFortyStationsHasALabelOfItsOwnAndTheOutlierOfASmallUnitShows() {
    Tensor y = stations();
    String outlier = y.labels().label(1, 17);
    Fit scaled = CoreShape.on(y).scale("variable").fit(Shape.of(3, 3, 3));
    JsonNode residuals = json(Plots.residuals(y, scaled, "station"));
    assertEquals(outlier, residuals.at("/layout/annotations/0/text").asText());
    assertTrue(residuals.at("/layout/title/subtitle/text").asText().startsWith("scaled within"));
    for (JsonNode ticks :
        List.of(
            residuals.at("/layout/xaxis/ticktext"),
            json(Plots.factor(scaled, "station")).at("/layout/xaxis/ticktext"),
            json(Plots.residualMap(y, scaled, "station", "variable")).at("/layout/yaxis/ticktext"),
            json(Plots.slices(y, scaled)).at("/layout/yaxis/ticktext"))) {
      assertEquals(40, ticks.valueStream().distinct().count());
    }
    List<String> named =
        json(Plots.components(scaled, "station", 0, 1))
            .at("/layout/annotations")
            .findValuesAsText("text");
    assertTrue(
        !named.isEmpty() && named.stream().allMatch(name -> name.matches(".*station \\d\\d.*")),
        named.toString());
    assertEquals(
        6,
        json(Plots.components(
                CoreShape.fit(Samples.synthetic(1, 6, 5, 4), Shape.of(3, 3, 3)), 0, 0, 1))
            .at("/layout/annotations")
            .size());
    assertEquals(
        json(Plots.slices(y, scaled, 1, 17)), json(Plots.slices(y, scaled, "station", outlier)));
    assertEquals(
        scaled.treatment().apply(y).get(5, 17, 0),
        json(Plots.slices(y, scaled, 1, 17)).at("/data/0/z/5/0").asDouble(),
        1e-3);
    assertRefused(
        "no label \"Oslo\" in mode \"station\"", () -> Plots.slices(y, scaled, "station", "Oslo"));
  }

  @Test
  void aCpFitHasFactorsWithWeightsAndACardButNoCore() {
    Fit cp = CoreShape.on(x).format("cp").fit(Shape.of(2));
    JsonNode line = json(Plots.factor(cp, "sample")).at("/data/1");
    assertEquals(
        "component 1 (weight " + Text.number(cp.weights()[1]) + ")", line.path("name").asText());
    assertEquals(cp.factor(0).get(3, 1), line.at("/y/3").asDouble());
    assertEquals(1, Tables.residuals(x, cp, 0).nCol("share").sum(), 1e-12);
    assertTrue(FitCard.of(cp).text().matches("(?s).*weights +2 +2 .*factor of sample +5x2 .*"));
    assertTrue(FitCard.of(cp.decomposition()).html().contains("<b>weights</b>"));
    assertRefused("no single core", () -> Plots.coreEntries(cp));
  }

  @Test
  void aLongSubtitleIsBrokenIntoLinesAndGetsRoomForThem() {
    Fit fit = CoreShape.on(stations()).center("day").scale("variable").fit(Shape.of(3, 3, 3));
    JsonNode layout = json(Plots.coreEntries(fit)).get("layout");
    List<String> lines = List.of(layout.at("/title/subtitle/text").asText().split("<br>"));
    assertTrue(lines.stream().allMatch(line -> line.length() <= 70), lines.toString());
    assertTrue(
        String.join(" ", lines).endsWith("day, station, variable; " + Subject.treatment(fit)));
    assertTrue(layout.at("/margin/t").asInt() > 80);
  }
}
