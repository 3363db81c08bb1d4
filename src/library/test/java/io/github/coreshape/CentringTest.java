package io.github.coreshape;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.fit.treated.Preprocessing;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CentringTest {
  private static final Tensor X =
      edited(Samples.synthetic(1, 12, 7, 6), at -> 1, at -> 3 + at % 5)
          .withModeNames("sample", "probe", "Time");

  static Tensor edited(Tensor x, IntToDoubleFunction times, IntToDoubleFunction plus) {
    double[] values = x.toArray();
    Arrays.setAll(values, at -> values[at] * times.applyAsDouble(at) + plus.applyAsDouble(at));
    return Tensor.of(values, x.dims());
  }

  static void assertRefused(Executable call, String piece) {
    String message = assertThrows(BadInputException.class, call).getMessage();
    assertTrue(message.contains(piece), message);
  }

  @Property(seed = "1", tries = 200)
  void treatsEachEntryAsTheDefinitionSays(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 5) int order, @ForAll boolean mirrored) {
    Random random = new Random(seed);
    long[] stored = random.longs(order, 1, 5).toArray();
    Tensor plain = Tensor.of(random.doubles(Dims.size(stored), 1, 2).toArray(), stored);
    Tensor x = mirrored ? Tensors.mirrored(plain) : plain;
    int across = random.nextInt(order);
    int within = random.nextInt(order);
    Tensor centred = new Preprocessing(List.of(across), List.of()).measure(x, note -> {}).apply(x);
    Tensor treated =
        new Preprocessing(List.of(across), List.of(within)).measure(x, note -> {}).apply(x);
    for (long at = 0; at < x.size(); at++) {
      long[] index = Dims.index(x.dims(), at);
      long[] other = index.clone();
      double sum = 0;
      for (other[across] = 0; other[across] < x.dim(across); other[across]++) {
        sum += x.get(other);
      }
      double expected = x.get(index) - sum / (double) x.dim(across);
      assertEquals(expected, centred.get(index), 1e-14);
      Tensor slice = centred.slice(within, index[within]);
      double rms = slice.norm() / Math.sqrt((double) slice.size());
      assertEquals(rms == 0 ? 0 : expected / rms, treated.get(index), 1e-9);
    }
  }

  @Test
  void allThatRebuildsIsInTheUnitsOfX() {
    Fit fit = CoreShape.on(X).center("sample").scale("time").fit(Budget.of(200));
    assertEquals(fit.rreOriginal(), fit.decomposition().rre(X), 1e-15);
    assertTrue(fit.rreOriginal() < fit.rre());
    Tensor whole = fit.reconstruct();
    assertEquals(whole.get(3, 2, 1), fit.decomposition().get(3, 2, 1), 1e-12);
    assertArrayEquals(
        whole.slice(1, 4).toArray(), fit.decomposition().slice(1, 4).toArray(), 1e-12);
    assertRefused(fit::tucker, "treated().tucker()");
    assertEquals(fit.rre(), fit.treated().tucker().rre(fit.treatment().apply(X)), 1e-12);
    assertArrayEquals(fit.treated().tucker().factor(1).toArray(), fit.factor("probe").toArray());
    assertEquals(7 * 6 + 6, fit.parameters() - fit.treated().parameters());
    assertTrue(fit.verdict().contains("on the centred and scaled tensor"), fit.verdict());
    Fit plain = CoreShape.fit(X, Budget.of(200));
    assertEquals(plain, plain.treated());
    assertEquals(plain.rre(), plain.rreOriginal());
  }

  @ParameterizedTest
  @ValueSource(ints = {68, 90, 130})
  void theBoundHoldsForEveryShapeThatTheMeansLeaveRoomFor(int budget) {
    Fitter fitter = CoreShape.on(X).center(0);
    Fit fit = fitter.fit(Budget.of(budget));
    assertTrue(fit.parameters() <= budget);
    assertEquals(
        CoreShape.fit(fit.treatment().apply(X), Budget.of(budget - 42))
            .rreLowerBound()
            .orElseThrow(),
        fit.rreLowerBound().orElseThrow(),
        1e-9);
    for (int at = 0; at < 5 * 5 * 5; at++) {
      int[] r = {1 + at / 25, 1 + at / 5 % 5, 1 + at % 5};
      if (42 + r[0] * r[1] * r[2] + 12 * r[0] + 7 * r[1] + 6 * r[2] <= budget) {
        assertTrue(fitter.fit(Shape.of(r)).rre() >= fit.rreLowerBound().orElseThrow());
      }
    }
  }

  @Test
  void eachCandidateCountsTheMeans() {
    Fit fit = CoreShape.on(X).center(0).format("best").fit(Budget.of(200));
    assertEquals(fit.parameters(), fit.candidates().get(0).parameters());
    fit.candidates().forEach(one -> assertEquals(one.rreOriginal(), one.decomposition().rre(X)));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-200, 1e200})
  void scalingRemovesUnitsOfAnySize(double unit) {
    Tensor mixed = edited(X, at -> at % 6 == 2 ? unit : 1, at -> 0);
    Shape shape = Shape.of(3, 3, 3);
    assertEquals(
        CoreShape.on(X).center(0).scale(2).fit(shape).rre(),
        CoreShape.on(mixed).center(0).scale(2).fit(shape).rre(),
        1e-9);
  }

  @Test
  void aFlatSliceIsNotBlownUp() {
    // Centring twice leaves only rounding of slice 0, which is a sum of two effects, and 1 is 0.
    Tensor x =
        edited(
            X,
            at -> at % 6 < 2 ? 0 : 1,
            at -> at % 6 == 0 ? Math.sin(Math.floorDiv(at, 42)) + Math.sqrt(at % 42) : 0);
    Fit fit = CoreShape.on(x).center(0).center(1).scale(2).fit(Shape.of(3, 3, 3));
    for (int slice = 0; slice < 2; slice++) {
      assertEquals(0, fit.treatment().apply(x).slice(2, slice).norm(), 1e-13);
      assertArrayEquals(
          x.slice(2, slice).toArray(), fit.decomposition().slice(2, slice).toArray(), 1e-12);
    }
  }

  @Test
  void aFibreWithNothingObservedGetsTheAverageMeanAndANote() {
    Tensor x = edited(X, at -> at % 42 == 0 ? Double.NaN : 1, at -> 0);
    Fit fit = CoreShape.on(x).center(0).missing(Missing.IMPUTE).fit(Shape.of(2, 2, 2));
    double[] means = fit.treatment().mean(0).toArray();
    assertEquals(IntStream.range(1, 42).mapToDouble(at -> means[at]).sum() / 41, means[0], 1e-12);
    assertTrue(fit.notes().toString().contains("Nothing is observed for 1 of the means"));
  }

  /** Across a mode of length 3, two centred entries give the third away. */
  @Test
  void theMeansDoNotFlatterTheErrorOnHeldBackEntries() {
    Random random = new Random(1);
    Tensor signal = Samples.synthetic(1, 3, 30, 20);
    double rms = signal.norm() / Math.sqrt((double) signal.size());
    Tensor all = edited(signal, at -> 1, at -> rms * (5 + random.nextGaussian()));
    Tensor x = edited(all, at -> random.nextDouble() < 0.1 ? Double.NaN : 1, at -> 0);
    Fitter fitter = CoreShape.on(x).center(0).missing(Missing.IMPUTE);
    for (Fit fit : List.of(fitter.fit(Budget.of(1500)), fitter.fit(Shape.of(2, 12, 12)))) {
      double[] values = x.toArray();
      IntToDoubleFunction atGaps = at -> Double.isNaN(values[at]) ? 1 : 0;
      Tensor truth = edited(fit.treatment().apply(all), atGaps, at -> 0);
      double[] guesses = edited(fit.treated().reconstruct(), atGaps, at -> 0).toArray();
      double rre = Math.pow(edited(truth, at -> 1, at -> -guesses[at]).norm() / truth.norm(), 2);
      assertTrue(fit.validationRre().orElseThrow() > 0.85 * rre, fit + " " + rre);
    }
  }

  @Test
  void namesServeWhereNumbersDo() {
    RankLimits named = RankLimits.none().whole("TIME").fixed("probe", 2).atMost("sample", 3);
    assertEquals(Shape.of(3, 2, 6), CoreShape.on(X).limits(named).fit(Budget.of(400)).shape());
    assertEquals(
        "((0,2),1)", CoreShape.on(X).format("((sample, Time),1)").fit(Budget.of(99)).format());
    assertEquals(1, X.withModeNames("1", "0", "2020").mode("1"));
    assertEquals(2, X.withModeNames("1", "0", "2020").mode("2020"));
    assertEquals(1, X.withModeNames("t", "T", "o\u0308").mode("T"));
    assertEquals(2, X.withModeNames("t", "T", "o\u0308").mode("\u00f6"));
    assertRefused(() -> X.withModeNames("a", "a", "b").mode("a"), "Modes 0 and 1 are both called");
    assertRefused(() -> X.mode("band"), "0 \"sample\", 1 \"probe\", 2 \"Time\"");
    assertRefused(() -> CoreShape.on(X).limits(named.whole(1)), "two limits");
    assertRefused(
        () -> PackingProblem.of(new long[] {2}, new double[][] {{1, 1}}, 9, named), "no names");
  }

  @Test
  void theBoundOnTheSizeCountsTheMeans() {
    Fit fit = CoreShape.on(X).center(0).fitMaxRre(0.999);
    assertEquals(fit.parameters(), fit.parametersLowerBound().orElseThrow());
  }

  @Test
  void whatCannotBeDoneIsRefusedWithItsCause() {
    Fitter centred = CoreShape.on(X).center(0);
    assertRefused(() -> centred.fit(Budget.of(42)), "means take 42 numbers");
    assertRefused(() -> centred.fit(Budget.of(67)), "means take 42 numbers");
    assertRefused(() -> centred.format("tt").fit(Budget.of(50)), "means take 42 numbers");
    assertRefused(() -> centred.center("sample"), "twice");
    assertRefused(() -> centred.scale(3), "no mode 3");
    assertRefused(() -> CoreShape.on(Samples.synthetic(1, 1, 5, 5)).center(0), "of length 1");
    Tensor gap = edited(X, at -> at == 50 ? Double.NaN : 1, at -> 0);
    assertRefused(
        () -> CoreShape.on(gap).center(0).fit(Budget.of(99)), "1 entry, at index [1, 1, 2]");
    Tensor infinite = edited(X, at -> at == 50 ? Double.POSITIVE_INFINITY : 1, at -> 0);
    assertRefused(() -> CoreShape.on(infinite).center(0).fit(Budget.of(99)), "infinity in 1 entry");
  }
}
