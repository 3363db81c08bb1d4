package io.github.coreshape.fit.treated;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Fitter;
import io.github.coreshape.Missing;
import io.github.coreshape.Projection;
import io.github.coreshape.Samples;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.Experiment;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Data on which a true RRE misleads: a signal of rank 3x3x3 and variance 1, with 2% noise. */
class MisleadingTest {
  private static final long[] DIMS = {20, 18, 12};
  private static final String OUTLIERS = "Nearly all of the variance comes from";
  private static final String MEAN = "holds most of the norm";

  private final Random random = new Random(1);
  private final Plain signal = signal(DIMS);

  private Plain signal(long[] dims) {
    Plain x = Plain.ofRank(random, dims, 3, 3, 3);
    double rms = Math.sqrt(x.squaredNorm() / x.values.length);
    return Plain.of(dims, at -> x.get(at) / rms + 0.02 * random.nextGaussian());
  }

  private Tensor edited(ToDoubleFunction<long[]> entry) {
    return Plain.of(DIMS, entry).tensor();
  }

  private static void assertNotes(Fit fit, String... parts) {
    String notes = String.join(" ", fit.notes());
    Arrays.stream(parts).forEach(part -> assertTrue(notes.contains(part), notes));
  }

  private static void assertQuiet(Fit fit) {
    String notes = String.join(" ", fit.notes());
    assertFalse(notes.contains(OUTLIERS) || notes.contains(MEAN), notes);
  }

  private static List<Fit> everyKind(Fitter fitter) {
    return List.of(
        fitter.fitMaxRre(0.001),
        fitter.fit(Shape.of(1, 1, 1)),
        fitter.format("tt").fit(Budget.of(55)),
        fitter.format("best").fit(Budget.of(55)),
        fitter.fitCompact(0.001));
  }

  /** The definition, over the entries that are not NaN. */
  private static double explained(double[] x, Fit fit) {
    double[] rebuilt = fit.reconstruct().toArray();
    int[] seen = IntStream.range(0, x.length).filter(i -> !Double.isNaN(x[i])).toArray();
    double first = x[seen[0]];
    double shift = Arrays.stream(seen).mapToDouble(i -> x[i] - first).average().orElseThrow();
    return 1
        - Arrays.stream(seen).mapToDouble(i -> Math.pow(x[i] - rebuilt[i], 2)).sum()
            / Arrays.stream(seen).mapToDouble(i -> Math.pow(x[i] - first - shift, 2)).sum();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 288, -1e5, 1e9})
  void theExplainedVarianceIsAsDefinedAndALargeMeanIsNoted(double offset) {
    Tensor x = edited(at -> signal.get(at) + offset);
    for (Fit fit : everyKind(CoreShape.on(x))) {
      double lost = 1 - fit.explainedVariance().orElseThrow();
      assertEquals(1, lost / (1 - explained(x.toArray(), fit)), 1e-5);
      if (offset == 0) {
        assertQuiet(fit);
      } else {
        assertNotes(fit, MEAN, "--center 0");
      }
    }
    for (Fit good :
        List.of(CoreShape.fit(x, Budget.of(300)), CoreShape.on(x).center(0).fitMaxRre(0.5))) {
      assertEquals(explained(x.toArray(), good), good.explainedVariance().orElseThrow(), 1e-5);
      assertQuiet(good);
    }
  }

  @Test
  void gapsCountInTheVarianceOnlyIfTheyCountAsZeros() {
    Tensor x = edited(at -> random.nextInt(4) == 0 ? Double.NaN : signal.get(at) + 3);
    Fitter imputing = CoreShape.on(x).missing(Missing.IMPUTE);
    for (Fitter fitter : List.of(imputing, imputing.center(0).scale(1))) {
      Fit fit = fitter.fit(Shape.of(2, 2, 2));
      assertEquals(explained(x.toArray(), fit), fit.explainedVariance().orElseThrow(), 1e-9);
    }
    Fit zero = imputing.missing(Missing.ZERO).fit(Shape.of(2, 2, 2));
    double[] filled = Arrays.stream(x.toArray()).map(v -> Double.isNaN(v) ? 0 : v).toArray();
    assertEquals(explained(filled, zero), zero.explainedVariance().orElseThrow(), 1e-9);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-200, 1e200})
  void theUnitDoesNotMatter(double unit) {
    Plain x = Plain.of(DIMS, at -> signal.get(at) + 1e4);
    Fit fit = CoreShape.on(x.tensor()).fit(Shape.of(2, 2, 2));
    Fit scaled = CoreShape.on(x.scaled(unit).tensor()).fit(Shape.of(2, 2, 2));
    assertEquals(
        fit.explainedVariance().orElseThrow(), scaled.explainedVariance().orElseThrow(), 1e-3);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.1})
  void aConstantHasNoVarianceToExplain(double value) {
    Fit fit = CoreShape.fit(edited(at -> value), Budget.of(100));
    assertTrue(fit.explainedVariance().isEmpty());
    assertQuiet(fit);
  }

  private static void assertRefused(Executable call, String... parts) {
    String message = assertThrows(BadInputException.class, call).getMessage();
    Arrays.stream(parts).forEach(part -> assertTrue(message.contains(part), message));
  }

  @Test
  void everyKindOfFitAsksAboutAFillValue() {
    Fitter fitter =
        CoreShape.on(edited(at -> at[0] < 7 && at[1] < 6 ? -9999 : 15 + signal.get(at)));
    String[] parts = {"-9999 in 504 entries", "--missing-value -9999 ", "--keep-outliers"};
    assertRefused(() -> fitter.fitMaxRre(0.001), parts);
    assertRefused(() -> fitter.center(0).format("tt").fit(Budget.of(500)), parts);
    assertRefused(() -> fitter.fitCompact(0.001), parts);
    everyKind(fitter.keepOutliers()).forEach(fit -> assertNotes(fit, parts[0], parts[1]));
  }

  @ParameterizedTest
  @CsvSource({
    "9.96921e36, 1, true",
    "-999.9, 1, true",
    "-32768, 1, true",
    "65535, 1, true",
    "-1234.5, 2, true",
    "5000, 40, true",
    "5000, 3, false",
    "1e6, 1, false",
    "-4321.5, 1, false",
    "1e12, 1, false"
  })
  void onlyACustomaryOrRepeatedValueIsRefused(double value, int count, boolean refused) {
    double[] counts = Arrays.stream(signal.values).map(v -> Math.rint(Math.abs(v))).toArray();
    Arrays.fill(counts, 100, 100 + count, value);
    Fitter fitter = CoreShape.on(Tensor.of(counts, DIMS)).withoutBound();
    if (refused) {
      assertRefused(() -> fitter.fit(Shape.of(1, 1, 1)), "--keep-outliers");
    } else {
      assertNotes(fitter.fit(Shape.of(1, 1, 1)), OUTLIERS);
    }
  }

  @Property(seed = "2", tries = 30)
  void countsWithALongTailAreNeverRefused(@ForAll long seed) {
    Random drawn = new Random(seed);
    double tail = drawn.nextDouble(0.3, 1.5);
    Tensor x = edited(at -> Math.floor(Math.pow(drawn.nextDouble(), -tail)) - 1);
    assertEquals(Optional.empty(), Outliers.fillValueIn(x));
  }

  @Test
  void aLongTailNeitherHidesAFillNorIsTakenForOne() {
    Tensor x = edited(at -> at[0] < 2 ? -9999 : Math.exp(1.5 * random.nextGaussian()));
    Fitter fitter = CoreShape.on(x);
    assertRefused(
        () -> fitter.fitMaxRre(0.01), "-9999 in 432 entries. The rest", "--missing impute");
    assertRefused(() -> fitter.fitCompact(0.01), "--missing keep");
  }

  @Test
  void anExperimentSaysSoToo() {
    Tensor filled = edited(at -> at[0] < 2 ? -9999 : signal.get(at));
    Tensor warm = edited(at -> 288 + signal.get(at));
    assertThrows(BadInputException.class, Experiment.on(filled).budgets(60, 60, 1)::run);
    assertTrue(compared(filled, 60).contains("-9999 in 432 entries"));
    assertTrue(compared(warm, 60).contains(MEAN));
    assertFalse(compared(warm, 300).contains(MEAN));
  }

  private static String compared(Tensor x, long budget) {
    return Experiment.on(x)
        .budgets(budget, budget, 1)
        .solvers(Solver.AUTO)
        .keepOutliers()
        .run()
        .name();
  }

  @Property(seed = "1", tries = 40)
  void aFillIsFoundHoweverRareOrCommon(@ForAll long seed) {
    Random drawn = new Random(seed);
    double fill = List.of(-9999.0, 65535.0, 1e20, -1e300).get(drawn.nextInt(4));
    double level = List.of(0, 288).get(drawn.nextInt(2));
    int count = List.of(2, 40, 2000, 4200).get(drawn.nextInt(4));
    double[] values = Arrays.stream(signal.values).map(value -> value + level).toArray();
    int first = drawn.nextInt(values.length - count);
    Arrays.fill(values, first, first + count, fill);
    Fitter fitter = CoreShape.on(Tensor.of(values, DIMS)).withoutBound();
    assertRefused(
        () -> fitter.fit(Shape.of(1, 1, 1)), " in " + Text.count(count) + " entries. The rest");
  }

  @Test
  void aFewOutliersAreCountedAndHiddenOnesAreNot() {
    double[] values = signal.values.clone();
    IntStream.rangeClosed(1, 5).forEach(i -> values[701 * i] = 1000.5 * i);
    Fitter fitter = CoreShape.on(Tensor.of(values, DIMS)).missing(Missing.ZERO);
    assertNotes(fitter.fitMaxRre(0.01), "5002.5 in 1 entry", "other far values in 3", "--mask");
    double[] flags = Arrays.stream(values).map(value -> value < 1000 ? 1 : 0).toArray();
    assertQuiet(fitter.mask(Tensor.of(flags, DIMS)).fitMaxRre(0.01));
  }

  @Test
  void ordinaryDataGetsNoNote() {
    for (Tensor x :
        List.of(
            edited(at -> random.nextInt(2)),
            edited(at -> random.nextInt(50) == 0 ? 1 + random.nextInt(5) : 0),
            edited(at -> Math.exp(random.nextGaussian())),
            edited(at -> at[0] < 3 ? 500 + 100 * signal.get(at) : random.nextDouble()))) {
      assertQuiet(CoreShape.fit(x, Budget.percent(10)));
    }
    assumeTrue(Files.isDirectory(Samples.folder()), "Skipped: run 'coreshape samples'.");
    for (String name : Samples.names()) {
      assertQuiet(CoreShape.on(Samples.named(name)).withoutBound().fit(Budget.percent(2)));
    }
  }

  @Test
  void weightsAreNotTakenForAMask() {
    Fitter fitter = CoreShape.on(signal.tensor()).missing(Missing.ZERO);
    assertRefused(() -> fitter.mask(edited(at -> at[0] + 0.5)), "from 0.5 to 19.5", "--mask-above");
    Fit flagged = fitter.mask(edited(at -> at[0] == 0 ? 0 : 255)).fit(Budget.of(200));
    assertNotes(flagged, "216 of 4,320 entries were missing");
  }

  /** The noise alone is 0.0004 of the variance. */
  @ParameterizedTest
  @CsvSource({"tucker, 1e4", "tucker, 1e9", "tt, 1e9", "ht, 1e7"})
  void anOffsetStopsNoSearch(String format, double offset) {
    Tensor full = edited(at -> signal.get(at) + offset);
    Tensor gappy = edited(at -> random.nextInt(10) < 3 ? Double.NaN : full.get(at));
    for (Tensor x : List.of(full, gappy)) {
      Fitter fitter = CoreShape.on(x).format(format).missing(Missing.IMPUTE);
      for (Fit fit :
          List.of(fitter.fit(Budget.of(600)), fitter.fitMaxRre(6e-4 / offset / offset))) {
        assertTrue(
            explained(full.toArray(), fit) > 0.999 && fit.parameters() <= 600, fit.toString());
      }
    }
  }

  @Test
  void anOffsetDoesNotBlurTheErrorsOfNewSlices() {
    Tensor x = edited(at -> signal.get(at) + 1e9);
    Fit fit = CoreShape.on(x).fit(Shape.of(4, 4, 4));
    double mean = Arrays.stream(Projection.of(fit, x, 0).rres()).average().orElseThrow();
    assertEquals(1, mean / fit.rre(), 0.01);
  }

  @Test
  void aStreamedFileMayHaveGapsAndFillValues(@TempDir Path folder) {
    Plain x = signal(new long[] {100, 100, 100});
    x.values[123_456] = -9999;
    x.values[7] = 0;
    Fit expected = CoreShape.on(x.tensor()).keepOutliers().fit(Shape.of(4, 4, 4));
    x.values[7] = Double.NaN;
    Path file = folder.resolve("x.npy");
    TensorFiles.write(x.tensor(), file);
    Block.freeUnreachable();
    Memory.setLimit(Ledger.used() + (6 << 20));
    try (Tensor streamed = TensorFiles.read(file)) {
      assertTrue(Tensors.array(streamed).isStreamed());
      Fit fit = CoreShape.on(streamed).keepOutliers().missing(Missing.ZERO).fit(Shape.of(4, 4, 4));
      assertEquals(1, fit.rre() / expected.rre(), 0.01);
      assertNotes(fit, "1 of 1,000,000 entries were missing", "-9999 in 1 entry");
    } finally {
      Memory.setLimit(0);
    }
  }
}
