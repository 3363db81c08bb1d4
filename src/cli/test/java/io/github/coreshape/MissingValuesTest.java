package io.github.coreshape;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.cli.Shell;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class MissingValuesTest {
  private static final long[] DIMS = {20, 16, 12};

  private final Random random = new Random(1);
  private final Plain truth = Plain.ofRank(random, DIMS, 4, 3, 2);
  private final Plain mask = Plain.of(DIMS, index -> random.nextDouble() < 0.2 ? 0 : 1);

  private Plain hidden(Plain x, double filler) {
    return Plain.of(DIMS, index -> mask.get(index) == 0 ? filler : x.get(index));
  }

  private Fitter imputing(Plain x) {
    return CoreShape.on(hidden(x, Double.NaN).tensor()).missing(Missing.IMPUTE);
  }

  @Property(seed = "1", tries = 2)
  void aFifthOfALowRankTensorIsRecovered(@ForAll long seed) {
    Plain x = Plain.ofRank(new Random(seed), DIMS, 4, 3, 2);
    for (Fit fit :
        List.of(
            imputing(x).fit(Budget.of(176)),
            imputing(x).fit(Budget.of(1000)),
            imputing(x).fit(Shape.of(4, 3, 2)),
            imputing(x).fitMaxRre(1e-9))) {
      assertTrue(x.rre(Plain.of(fit.reconstruct())) < 1e-7, fit.toString());
      assertTrue(fit.rreLowerBound().isEmpty() && fit.verdict().contains("no lower bound"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"tucker", "tt", "best"})
  void theErrorIsThatOfTheObservedEntries(String format) {
    Plain noisy = Plain.of(DIMS, index -> truth.get(index) + random.nextGaussian());
    Fitter fitter = imputing(noisy).format(format);
    Fit fit = fitter.fit(Budget.of(260));
    assertEquals(hidden(noisy, 0).rre(hidden(Plain.of(fit.reconstruct()), 0)), fit.rre(), 1e-12);
    assertTrue(fit.parameters() <= 260);
    assertTrue(truth.rre(Plain.of(fit.reconstruct())) < truth.rre(noisy) / 3, "it removes noise");
    assertTrue(fitter.fitMaxRre(0.1).rre() <= 0.1);
  }

  @Test
  void aMaskHidesWhateverLiesUnderIt() {
    Tensor wrong = hidden(truth, Double.POSITIVE_INFINITY).tensor();
    Fit fit = CoreShape.on(wrong).mask(mask.tensor()).missing(Missing.IMPUTE).fit(Budget.of(176));
    assertTrue(truth.rre(Plain.of(fit.reconstruct())) < 1e-7);
  }

  @Test
  void zeroFitsTheTensorWithZeros() {
    Fit zero = imputing(truth).missing(Missing.ZERO).fit(Budget.of(300));
    assertEquals(CoreShape.fit(hidden(truth, 0).tensor(), Budget.of(300)).rre(), zero.rre(), 1e-12);
    assertTrue(zero.notes().get(0).contains("count as 0"));
  }

  @Test
  void byDefaultTheyAreRefusedWithTheirCount() {
    long count = Arrays.stream(mask.values).filter(flag -> flag == 0).count();
    for (Fitter fitter :
        List.of(
            CoreShape.on(hidden(truth, Double.NaN).tensor()),
            CoreShape.on(truth.tensor()).mask(mask.tensor()))) {
      String message =
          assertThrows(BadInputException.class, () -> fitter.fit(Budget.of(200))).getMessage();
      assertTrue(message.contains(count + " entries") && message.contains("--missing"), message);
    }
  }

  @ParameterizedTest
  @EnumSource(Solver.class)
  void everySolverKeepsItsNameAndTheBudget(Solver solver) {
    Plain x = Plain.ofRank(random, new long[] {9, 8, 7}, 2, 2, 2);
    Plain gappy = Plain.of(x.dims, at -> random.nextInt(9) == 0 ? Double.NaN : x.get(at));
    Fit fit =
        CoreShape.on(gappy.tensor()).missing(Missing.IMPUTE).solver(solver).fit(Budget.of(70));
    assertEquals(solver.toString(), fit.solver());
    assertTrue(fit.parameters() <= 70);
    assertEquals(observedRre(gappy, fit), fit.rre(), 1e-12);
  }

  private static double observedRre(Plain gappy, Fit fit) {
    Plain rebuilt = Plain.of(fit.reconstruct());
    Plain known = Plain.of(gappy.dims, at -> Double.isNaN(gappy.get(at)) ? 0 : gappy.get(at));
    return known.rre(Plain.of(gappy.dims, at -> Double.isNaN(gappy.get(at)) ? 0 : rebuilt.get(at)));
  }

  @Test
  void rankLimitsAndWholeModesHold() {
    Fitter fitter = imputing(truth).limits(RankLimits.none().fixed(0, 5).atMost(1, 3).whole(2));
    for (Fit fit : List.of(fitter.fit(Budget.of(900)), fitter.fitMaxRre(1e-12))) {
      assertEquals(Shape.of(5, 3, 12), fit.shape());
      assertTrue(fit.tucker().isWhole(2));
      assertTrue(truth.rre(Plain.of(fit.reconstruct())) < 1e-9, fit.toString());
    }
    Fitter tooLow = imputing(truth).limits(RankLimits.none().atMost(0, 1));
    String message =
        assertThrows(BadInputException.class, () -> tooLow.fitMaxRre(1e-3)).getMessage();
    assertTrue(message.contains("0.001 is out of reach"), message);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-200, 1e200})
  void theScaleOfTheEntriesDoesNotMatter(double scale) {
    Fit fit = imputing(truth.scaled(scale)).fit(Shape.of(4, 3, 2));
    assertTrue(truth.rre(Plain.of(fit.reconstruct()).scaled(1 / scale)) < 1e-12);
  }

  @Property(seed = "2", tries = 40)
  void tinyAndDegenerateTensorsGetAFiniteAnswer(@ForAll long seed) {
    Random drawn = new Random(seed);
    long[] dims = Plain.dims(drawn, 1, 4, 3);
    double spread = drawn.nextInt(2);
    double level = drawn.nextInt(2);
    double density = drawn.nextDouble();
    Plain x =
        Plain.of(
            dims,
            at ->
                drawn.nextDouble() < density ? level + spread * drawn.nextGaussian() : Double.NaN);
    x.values[0] = level;
    x.values[x.values.length - 1] = x.values.length == 1 ? level : Double.NaN;
    String format = List.of("tucker", "tt", "ht").get(drawn.nextInt(3));
    Fitter fitter = CoreShape.on(x.tensor()).missing(Missing.IMPUTE).format(format);
    boolean budget = drawn.nextBoolean();
    Fit fit = budget ? fitter.fit(Budget.of(30)) : fitter.fitMaxRre(0.01);
    assertTrue(budget ? fit.parameters() <= 30 : fit.rre() <= 0.01, fit.toString());
    assertTrue(Double.isFinite(fit.validationRre().orElse(0) + fitter.complete(fit).norm()));
    if (Arrays.stream(x.values).anyMatch(value -> Math.abs(value) > 0)) {
      assertEquals(observedRre(x, fit), fit.rre(), 1e-12);
    }
  }

  @Test
  void anInfiniteEntryIsRefused() {
    Plain x = hidden(truth, Double.NaN);
    x.values[7] = Double.POSITIVE_INFINITY;
    Fitter fitter = CoreShape.on(x.tensor()).missing(Missing.IMPUTE);
    String message =
        assertThrows(BadInputException.class, () -> fitter.fit(Budget.of(200))).getMessage();
    assertTrue(message.contains("infinity in 1 entry"), message);
  }

  @Test
  void anInterruptStopsIt() {
    Fitter fitter = imputing(truth);
    Thread.currentThread().interrupt();
    try {
      assertThrows(CancellationException.class, () -> fitter.fit(Budget.of(200)));
    } finally {
      Thread.interrupted();
    }
  }

  @Test
  void theShellSavesTheCompletedTensorAndTheEstimate(@TempDir Path folder) {
    Plain noisy = Plain.of(DIMS, index -> truth.get(index) + 0.1 * random.nextGaussian());
    TensorFiles.write(hidden(noisy, 99).tensor(), folder.resolve("x.npy"));
    TensorFiles.write(mask.tensor(), folder.resolve("mask.npy"));
    Shell shell = new Shell(folder);
    String call = "fit @x.npy --mask @mask.npy --shape 4x3x2 --json --completed ";
    JsonNode answer = shell.run(call + "@full.npy --missing impute --out @fit.npz").json();
    Fit saved = FitFiles.read(folder.resolve("fit.npz"));
    assertEquals(answer.get("validation_rre").asDouble(), saved.validationRre().orElseThrow());
    Plain guesses = Plain.of(saved.reconstruct());
    Plain expected = Plain.of(DIMS, at -> mask.get(at) == 0 ? guesses.get(at) : noisy.get(at));
    Plain full = Plain.of(TensorFiles.read(folder.resolve("full.npy")));
    assertArrayEquals(expected.values, full.values, 1e-12);
    assertArrayEquals(hidden(noisy, 0).values, hidden(full, 0).values);
    assertEquals(2, shell.run(call + "@x.npy --missing impute").exit(), "the input is kept");
    assertEquals(2, shell.run(call + "@other.npy --missing zero").exit());
  }
}
