package io.github.coreshape.fit.missing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Fitter;
import io.github.coreshape.Missing;
import io.github.coreshape.Samples;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Errors.SizeTried;
import io.github.coreshape.tensor.Plain;
import java.nio.file.Files;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The error on entries that the test hides, which no fit sees. */
class GuessesTest {
  private final Random random = new Random(11);

  private record Hidden(Plain truth, Plain gappy) {
    static Hidden of(Plain truth, Predicate<long[]> isGap) {
      return new Hidden(
          truth, Plain.of(truth.dims, at -> isGap.test(at) ? Double.NaN : truth.get(at)));
    }

    Fitter fitter() {
      return CoreShape.on(gappy.tensor()).missing(Missing.IMPUTE);
    }

    double rre(Fit fit) {
      double[] guesses = fit.reconstruct().toArray();
      double error = 0;
      double energy = 0;
      for (int i = 0; i < guesses.length; i++) {
        if (Double.isNaN(gappy.values[i])) {
          error += Math.pow(guesses[i] - truth.values[i], 2);
          energy += Math.pow(truth.values[i], 2);
        }
      }
      return error / energy;
    }

    /** Returns the true RRE, once the estimate has proved near it. */
    double foreseen(Fit fit) {
      double ratio = fit.validationRre().orElseThrow() / rre(fit);
      assertTrue(ratio < 1.4 && ratio > 1 / 1.4, fit + " But the truth is " + rre(fit));
      return rre(fit);
    }
  }

  private static Plain corner() {
    assumeTrue(Files.isDirectory(Samples.folder()), "Skipped: run 'coreshape samples'.");
    Plain pines = Plain.of(Samples.indianPines());
    return Plain.of(new long[] {60, 60, 50}, at -> pines.get(at[0], at[1], 4 * at[2]));
  }

  private Plain noisy(double noise, long[] dims, long... ranks) {
    Plain x = Plain.ofRank(random, dims, ranks);
    double deviation = noise * Math.sqrt(x.squaredNorm() / x.values.length);
    return Plain.of(dims, at -> x.get(at) + deviation * random.nextGaussian());
  }

  private static boolean notes(Fit fit, String words) {
    return fit.notes().stream().anyMatch(note -> note.contains(words));
  }

  @Property(seed = "5", tries = 3)
  void oneEntryInTwentyRecoversAnExactRank(@ForAll long seed) {
    Random drawn = new Random(seed);
    Hidden x =
        Hidden.of(
            Plain.ofRank(drawn, new long[] {30, 40, 20}, 3, 5, 4), at -> drawn.nextInt(20) > 0);
    assertTrue(x.rre(x.fitter().fit(Shape.of(3, 5, 4))) < 1e-6);
  }

  @Test
  void aHighRankIsFoundThoughNoSmallSizeShowsAnything() {
    Plain truth = Plain.ofRank(random, new long[] {50, 50, 50}, 12, 12, 12);
    Hidden x = Hidden.of(truth, at -> random.nextInt(20) > 0);
    assertTrue(x.rre(x.fitter().fit(Budget.of(5000))) < 1e-6);
  }

  /** The reference is ridge regression in NumPy, with the ridge picked on the hidden entries. */
  @ParameterizedTest
  @CsvSource({
    "pines, 0.5, 8400, 0.0020",
    "pines, 0.5, 22000, 0.0017",
    "pines, 0.9, 8400, 0.0039",
    "covid, 0.5, 12000, 0.20"
  })
  void realTensorsComeNearTheReference(String name, double share, long budget, double reference) {
    assumeTrue(Files.isDirectory(Samples.folder()), "Skipped: run 'coreshape samples'.");
    Plain truth = name.equals("covid") ? Plain.of(Samples.covid()) : corner();
    Hidden x = Hidden.of(truth, at -> random.nextDouble() < share);
    double rre = x.foreseen(x.fitter().fit(Budget.of(budget)));
    assertTrue(rre <= 1.1 * reference, "The RRE on the hidden entries is " + rre);
  }

  @Test
  void missingPixelsDoNotFlatterTheEstimate() {
    Plain draws = Plain.random(random, 60, 60);
    Hidden x = Hidden.of(corner(), at -> draws.get(at[0], at[1]) < 0);
    Fit fit = x.fitter().fit(Budget.of(3000));
    assertTrue(x.foreseen(fit) > 1.5 * fit.rre());
  }

  @Test
  void aFewWildEntriesDoNotSwingTheEstimate() {
    Plain x = noisy(0.01, new long[] {40, 40, 30}, 2, 2, 2);
    Hidden calm = Hidden.of(x, at -> random.nextBoolean());
    double[] fitted = WithGaps.fittedFirst(calm.gappy.tensor()).toArray();
    double wild = 0.3 * Math.sqrt(x.squaredNorm() / x.values.length);
    for (int i = 0; i < fitted.length; i += 211) {
      // The first fold holds back none of them, so it alone would be five times too hopeful.
      if (fitted[i] == 1 || Double.isNaN(calm.gappy.values[i])) {
        x.values[i] += wild;
        calm.gappy.values[i] += wild;
      }
    }
    calm.foreseen(calm.fitter().fit(Shape.of(2, 2, 2)));
  }

  @Test
  void thinSlicesCountAsMuchAsTheirGaps() {
    Plain truth = noisy(0.1, new long[] {200, 8, 8}, 6, 4, 4);
    Hidden x = Hidden.of(truth, at -> random.nextDouble() < (at[0] % 3 == 0 ? 0.9 : 0.05));
    Fit fit = x.fitter().fit(Shape.of(6, 4, 4));
    assertTrue(x.rre(fit) > 5 * fit.rre());
    assertTrue(fit.validationRre().orElseThrow() > x.rre(fit) / 1.4, fit + " " + x.rre(fit));
  }

  @ParameterizedTest
  @CsvSource({"0", "1", "3"})
  void aSliceThatIsNearlyEmptyCountsInTheEstimateButNotAsNoise(int seen) {
    Plain truth = noisy(0.01, new long[] {40, 15, 12}, 4, 4, 4);
    Hidden x = Hidden.of(truth, at -> at[0] == 7 && !(at[1] == at[2] && at[1] < seen));
    Fit fit = x.fitter().fit();
    assertEquals(0, Math.log(fit.validationRre().orElseThrow() / x.rre(fit)), Math.log(10));
    assertEquals(1e-4, fit.noiseShare().orElseThrow(), 2e-5);
  }

  @Test
  void aLargerBudgetStaysUnspentAndTheCurveShowsWhy() {
    Hidden x =
        Hidden.of(noisy(0.3, new long[] {30, 25, 20}, 3, 4, 3), at -> random.nextInt(10) < 3);
    Fit fit = x.fitter().fit(Budget.of(9000));
    assertTrue(x.foreseen(fit) <= 1.05 * x.rre(x.fitter().fit(Shape.of(3, 4, 3))));
    assertTrue(fit.parameters() < 600 && notes(fit, "of the 9,000 numbers allowed"));
    assertTrue(!notes(fit, "too little data") && !notes(fit, "the mean") && !notes(fit, "rough"));
    assertTrue(fit.verdict().indexOf("held-back") < fit.verdict().indexOf("observed"));
    List<SizeTried> sizes = fit.result().errors().sizesTried();
    SizeTried last = sizes.get(sizes.size() - 1);
    assertTrue(last.parameters() > 2 * fit.parameters());
    assertTrue(
        last.validationRre()
            > 0.99
                * sizes.stream()
                    .filter(size -> size.parameters() == fit.parameters())
                    .findAny()
                    .orElseThrow()
                    .validationRre());
  }

  @Test
  void noiseIsNoBetterGuessedThanByItsMeanAndTheNotesSaySo() {
    Hidden x = Hidden.of(Plain.random(random, 12, 12, 12), at -> random.nextBoolean());
    Fit fit = x.fitter().fit(Shape.of(8, 8, 8));
    assertEquals(1, x.foreseen(fit), 0.1);
    assertTrue(
        notes(fit, "Guessing the mean") && notes(fit, "too little data"), fit.notes().toString());
  }

  @ParameterizedTest
  @CsvSource({"tucker", "tt"})
  void emptySlicesAreNamedGetTheMeanSliceAndCountInTheEstimate(String format) {
    Plain wavy = Plain.ofRank(random, new long[] {12, 60, 10}, 2, 2, 2);
    Plain truth = Plain.of(wavy.dims, at -> 5 + at[0] + wavy.get(at));
    Hidden x = Hidden.of(truth, at -> at[1] % 3 == 1 || random.nextInt(10) == 0);
    List<String> days = IntStream.range(0, 60).mapToObj(day -> "d" + day).toList();
    Fit fit =
        CoreShape.on(x.gappy.tensor().withLabels(1, days).withModeNames("a", "day", "c"))
            .missing(Missing.IMPUTE)
            .format(format)
            .fit(Budget.of(900));
    assertTrue(
        notes(fit, "mode \"day\" there is no observed entry at \"d1\", \"d4\"")
            && notes(fit, "\"d55\", \"d58\", so the guess"),
        fit.notes().toString());
    double mean =
        IntStream.range(0, 60)
            .filter(day -> day % 3 != 1)
            .mapToDouble(day -> truth.get(3, day, 2))
            .average()
            .orElseThrow();
    assertEquals(mean, fit.decomposition().get(3, 4, 2), 1e-4);
    assertEquals(0, Math.log(fit.validationRre().orElseThrow() / x.rre(fit)), Math.log(2));
  }
}
