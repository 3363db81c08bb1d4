package io.github.coreshape;

import static io.github.coreshape.io.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.cp.PlantedCp;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.io.Fixtures;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Layouts;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CpTest {
  private static final long[] DIMS = {20, 15, 12};
  private static final Shape THREE = Shape.of(3);
  private static final PlantedCp PLANTED = PlantedCp.draw(new Random(1), DIMS, 3, 0.3, 0.01);

  @TempDir Path folder;

  private static Fitter cp(Tensor x) {
    return CoreShape.on(x).format("cp");
  }

  private static void assertNoted(Fit fit, String piece) {
    assertTrue(fit.notes().stream().anyMatch(note -> note.contains(piece)), fit.notes().toString());
  }

  /** Sums the components entry by entry. */
  private static Plain summed(Fit fit) {
    List<Plain> factors =
        IntStream.range(0, fit.dims().length).mapToObj(n -> Plain.of(fit.factor(n))).toList();
    double[] weights = fit.weights();
    return Plain.of(
        fit.dims(),
        at -> {
          double sum = 0;
          for (int k = 0; k < weights.length; k++) {
            double term = weights[k];
            for (int n = 0; n < at.length; n++) {
              term *= factors.get(n).get(at[n], k);
            }
            sum += term;
          }
          return sum;
        });
  }

  private static void assertSound(Fit fit, Plain x) {
    assertEquals(x.rre(summed(fit)), fit.rre(), 1e-10);
    assertTrue(summed(fit).rre(Plain.of(fit.reconstruct())) < 1e-20);
    double[] weights = fit.weights();
    for (int k = 0; k < weights.length; k++) {
      assertTrue(weights[k] >= 0 && (k == 0 || weights[k] <= weights[k - 1]));
      for (int n = 0; n < x.dims.length; n++) {
        Tensor column = fit.factor(n).slice(1, k);
        assertEquals(1, column.norm(), 1e-12);
        assertTrue(!fit.isNonNegative() || Arrays.stream(column.toArray()).allMatch(u -> u >= 0));
      }
    }
  }

  @Property(seed = "1", tries = 40)
  void everyGoalIsSoundInEveryLayout(@ForAll long seed, @ForAll boolean nonNegative) {
    Random random = new Random(seed);
    Plain x =
        Plain.of(Plain.dims(random, 2, 4, 4), at -> random.nextInt(30) * random.nextInt(2) + 1);
    Fitter fitter =
        nonNegative ? cp(Layouts.any(random, x)).nonNegative() : cp(Layouts.any(random, x));
    long each = Arrays.stream(x.dims).sum() + 1;
    Fit budgeted = fitter.fit(Budget.of(each + random.nextInt((int) (3 * each))));
    assertSound(budgeted, x);
    Fit given = fitter.fit(budgeted.shape());
    assertArrayEquals(budgeted.weights(), given.weights());
    assertEquals(each * given.weights().length, given.parameters());
    double asked = Math.min(0.999, given.rre() + 0.01);
    Fit small = fitter.fitMaxRre(asked);
    assertSound(small, x);
    assertTrue(small.rre() <= asked && small.parameters() <= given.parameters());
    assertTrue(small.parametersLowerBound().orElse(0) <= small.parameters());
    assertSound(fitter.fit(), x);
  }

  @Property(seed = "1", tries = 8)
  void plantedComponentsComeBackAndAreTrusted(@ForAll long seed, @ForAll boolean gaps) {
    Random random = new Random(seed);
    PlantedCp planted = PlantedCp.draw(random, DIMS, 3, 0.4, 0.003);
    Fit fit = cp(planted.hiding(gaps ? 0.4 : 0, random)).missing(Missing.IMPUTE).fit(THREE);
    assertTrue(planted.congruence(fit) > 0.99);
    assertNoted(fit, "can be trusted");
    assertEquals(gaps, fit.rreLowerBound().isEmpty());
  }

  @Property(seed = "1", tries = 12)
  void theNoiseChoosesThePlantedRank(@ForAll long seed, @ForAll boolean nonNegative) {
    Random random = new Random(seed);
    int rank = 1 + random.nextInt(6);
    long[] dims = {30, 25, 20};
    PlantedCp planted =
        nonNegative
            ? PlantedCp.nonNegative(random, dims, rank, 0.05)
            : PlantedCp.draw(random, dims, rank, 0.2, 0.05);
    Fit fit = (nonNegative ? cp(planted.x()).nonNegative() : cp(planted.x())).fit();
    assertEquals(Shape.of(rank), fit.shape());
    assertEquals(0.05 / 1.05, fit.noiseShare().orElseThrow(), 0.003);
    double distance = fit.decomposition().rre(planted.truth().reconstruct());
    assertEquals(1, fit.signalRre().orElseThrow() / distance, 0.5);
  }

  @Test
  void aBudgetCapsTheRankThatTheNoiseChooses() {
    Fit fit = cp(PLANTED.x()).denoise(Budget.of(100));
    assertEquals(Shape.of(2), fit.shape());
    assertNoted(fit, "leaves some signal out");
  }

  @Test
  void nonNegativeComponentsAndTheirRankComeBackAmongGaps() {
    Random random = new Random(2);
    PlantedCp planted = PlantedCp.nonNegative(random, DIMS, 3, 0.01);
    Fitter fitter = cp(planted.hiding(0.4, random)).nonNegative().missing(Missing.IMPUTE);
    for (Fit fit : List.of(fitter.fit(), fitter.fit(Budget.percent(20)), fitter.fitMaxRre(0.011))) {
      assertEquals(THREE, fit.shape());
      assertTrue(fit.isNonNegative() && planted.congruence(fit) > 0.99);
      assertEquals(0.011, fit.validationRre().orElseThrow(), 0.003);
    }
    assertTrue(fitter.fit().noiseShare().isPresent());
  }

  @Test
  void anEmptySliceGetsTheMeanOfTheOthers() {
    Plain x = Plain.of(PLANTED.x());
    Fit fit =
        cp(Plain.of(DIMS, at -> at[1] == 4 ? Double.NaN : x.get(at)).tensor())
            .missing(Missing.IMPUTE)
            .fit(THREE);
    Plain guesses = summed(fit);
    double mean =
        LongStream.range(0, DIMS[1])
            .filter(j -> j != 4)
            .mapToDouble(j -> guesses.get(2, j, 3))
            .average()
            .orElseThrow();
    assertEquals(mean, guesses.get(2, 4, 3), 1e-10);
    assertNoted(fit, "no observed entry");
  }

  /** Eckart and Young give the least error of a matrix, whose components can be rotated. */
  @Test
  void aMatrixGetsItsLeastErrorAndNoTrust() {
    Plain x = Plain.of(PlantedCp.draw(new Random(1), new long[] {30, 20}, 3, 0, 0.01).x());
    double[] squares = Arrays.stream(x.singularValues(0)).map(s -> s * s).toArray();
    double least = Arrays.stream(squares).skip(3).sum() / Arrays.stream(squares).sum();
    Fit fit = cp(x.tensor()).fit(THREE);
    assertEquals(least, fit.rre(), 1e-9);
    assertEquals(least, fit.rreLowerBound().orElseThrow(), 1e-6);
    assertNoted(fit, "Do not trust");
  }

  /**
   * It has rank 3, and sums of two components come as near as one likes (de Silva and Lim, 2008).
   */
  @Test
  void componentsThatDivergeAreNoted() {
    Tensor x = Plain.of(new long[] {2, 2, 2}, at -> at[0] + at[1] + at[2] == 1 ? 1 : 0).tensor();
    assertNoted(cp(x).fit(Shape.of(2)), "cancel each other");
  }

  @Property(seed = "1", tries = 10)
  void aComponentOfNoiseIsNeverTrusted(@ForAll long seed) {
    Tensor x = PlantedCp.draw(new Random(seed), DIMS, 3, 0, 0.1).x();
    assertNoted(cp(x).fit(Shape.of(4)), "Do not trust");
  }

  @Test
  void aLargeBudgetDoesNotSplitExactComponents() {
    Fit fit = cp(PLANTED.truth().reconstruct()).fit(Budget.percent(10));
    assertEquals(THREE, fit.shape());
    assertTrue(fit.rre() <= Goal.LEAST_RRE);
  }

  @Test
  void theBoundIsThatOfTheTuckerDecompositionsThatHoldTheRank() {
    Fit fit = cp(PLANTED.x()).fit(Shape.of(2));
    double least = fit.rreLowerBound().orElseThrow();
    assertTrue(
        least > 0.8 * fit.rre() && least <= CoreShape.fit(PLANTED.x(), Shape.of(2, 2, 2)).rre());
    assertEquals(3 * 48, cp(PLANTED.x()).fitMaxRre(0.011).parametersLowerBound().orElseThrow());
    assertTrue(cp(PLANTED.x()).withoutBound().fit(THREE).rreLowerBound().isEmpty());
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-200, -1, 1e200})
  void theUnitDoesNotMatter(double unit) {
    Fit plain = cp(PLANTED.x()).fit(THREE);
    Fit fit = cp(Plain.of(PLANTED.x()).scaled(unit).tensor()).fit(THREE);
    assertEquals(plain.rre(), fit.rre(), 1e-8);
    assertArrayEquals(plain.factor(1).toArray(), fit.factor(1).toArray(), 1e-3);
    assertNoted(fit, "can be trusted");
  }

  @Test
  void zerosAreFittedByEveryGoal() {
    Fitter zeros = cp(Tensor.of(new double[24], 2, 3, 4));
    for (Fit fit :
        List.of(
            zeros.fit(Shape.of(2)), zeros.fit(Budget.of(20)), zeros.fitMaxRre(0.1), zeros.fit())) {
      assertEquals(0, fit.rre());
      assertEquals(0, fit.reconstruct().norm());
    }
  }

  @Test
  void itWinsTheFormatBestOnItsOwnKind() {
    Tensor x = PlantedCp.draw(new Random(1), DIMS, 6, 0, 0.01).x();
    assertEquals("cp", CoreShape.on(x).format("best").fit(Budget.of(6 * 48)).format());
    assertEquals("cp", CoreShape.on(x).format("best").fitMaxRre(0.011).format());
  }

  @Test
  void aCentredFitProjectsNewSlicesOnItsOwnRows() {
    Fit fit = cp(PLANTED.x()).center(0).fit(THREE);
    assertEquals(fit.rreOriginal(), Plain.of(PLANTED.x()).rre(Plain.of(fit.reconstruct())), 1e-12);
    Projection again = Projection.of(fit, fit.reconstruct(), 0);
    assertArrayEquals(fit.factor(0).toArray(), again.rows().toArray(), 1e-9);
    assertArrayEquals(fit.reconstruct().toArray(), again.reconstruct().toArray(), 1e-9);
  }

  @Test
  void tensorLyTakesTheSavedArraysAsTheyAre() throws IOException, InterruptedException {
    Fit fit = cp(PLANTED.x()).fit(THREE);
    FitFiles.write(fit, folder.resolve("fit.npz"));
    TensorFiles.write(PLANTED.x(), folder.resolve("x.npy"));
    String program =
        """
        import sys, numpy, tensorly
        fit, x = (numpy.load(name, allow_pickle=False) for name in sys.argv[1:])
        y = tensorly.cp_to_tensor((fit['weights'], [fit[f'factor_{n}'] for n in range(3)]))
        print(((x - y) ** 2).sum() / (x ** 2).sum())
        """;
    String printed = Fixtures.python(program, folder.resolve("fit.npz"), folder.resolve("x.npy"));
    assertEquals(fit.rre(), Double.parseDouble(printed), 1e-12);
    assertEquals(fit.toString(), FitFiles.read(folder.resolve("fit.npz")).toString());
  }

  @Test
  void whatCannotBeRightIsRefused() {
    Fitter fitter = cp(PLANTED.x());
    assertRefused(() -> fitter.fit(Shape.of(3, 3, 3)), "give one rank");
    assertRefused(() -> fitter.fit(Shape.of(181)), "at most 180");
    assertRefused(() -> fitter.fit(Budget.of(47)), "the least is 48");
    assertRefused(() -> fitter.limits(RankLimits.none().whole(0)).fit(THREE), "one rank");
    assertRefused(() -> fitter.nonNegative().fitMaxRre(0.01), "negative entries alone");
    assertRefused(() -> cp(PLANTED.hiding(0.1, new Random(1))).fit(THREE), "NaN");
    assertRefused(() -> cp(Tensor.of(new double[] {1, 2}, 2)).fit(Shape.of(1)), "two modes");
  }
}
