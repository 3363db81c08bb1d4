package io.github.coreshape;

import static io.github.coreshape.CentringTest.assertRefused;
import static io.github.coreshape.CentringTest.edited;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProjectionTest {
  private static final Tensor X = labelled(Samples.synthetic(2, 10, 3, 4));
  private static final Fit FIT = CoreShape.fit(X, Shape.of(3, 2, 3));

  private static Tensor labelled(Tensor x) {
    return x.withModeNames("sample", "probe", "day")
        .withLabels(1, List.of("a", "b", "c"))
        .withLabels(2, List.of("mo", "tu", "we", "th"));
  }

  private static Tensor random(Random random, long... dims) {
    return Tensor.of(random.doubles(Dims.size(dims), -1, 1).toArray(), dims);
  }

  /** The residual of a least-squares fit is orthogonal to every slice that a row can make. */
  @Property(seed = "1", tries = 60)
  void theResidualIsOrthogonalToTheBasis(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 4) int order, @ForAll boolean tree) {
    Random random = new Random(seed);
    long[] dims = random.longs(order, 6, 9).toArray();
    int mode = random.nextInt(order);
    Fit fit =
        CoreShape.on(random(random, dims))
            .format(tree ? "ht" : "tucker")
            .fit(Budget.of(45 * order / 2));
    dims[mode] = 1;
    int gap = random.nextInt((int) Dims.size(dims));
    Tensor slice = edited(random(random, dims), at -> at == gap ? Double.NaN : 1, at -> 0);
    Projection projection = Projection.of(fit, slice, mode);
    double[] values = slice.toArray();
    double[] residual = projection.reconstruct().toArray();
    Arrays.setAll(residual, at -> at == gap ? 0 : values[at] - residual[at]);
    values[gap] = 0;
    Tensor error = Tensor.of(residual, dims);
    Tensor any = Projection.slices(fit, random(random, projection.rows().dims()), mode);
    assertEquals(0, error.inner(any), 1e-10);
    assertEquals(
        Math.pow(error.norm() / Tensor.of(values, dims).norm(), 2), projection.rres()[0], 1e-10);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e-200, 1e200})
  void rowsComeBackFromTheirSlices(double unit) {
    Tensor x = edited(X, at -> unit, at -> 2 * unit);
    Tensor rows = random(new Random(1), 5000, 3);
    for (Fitter fitter : List.of(CoreShape.on(x), CoreShape.on(x).center(0).scale(2))) {
      Fit fit = fitter.fit(Shape.of(3, 2, 3));
      Projection projection = Projection.of(fit, Projection.slices(fit, rows, 0), 0);
      assertArrayEquals(rows.toArray(), projection.rows().toArray(), 1e-10);
      assertTrue(Arrays.stream(projection.rres()).allMatch(rre -> rre < 1e-22));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.02, 0.5, 0.97})
  void rowsComeBackFromSlicesWithGaps(double share) {
    Random random = new Random(1);
    Fit fit = CoreShape.fit(random(random, 40, 12, 30), Shape.of(5, 6, 5));
    Tensor rows = random(random, 300, 6);
    Tensor slices = Projection.slices(fit, rows, 1);
    Tensor gappy = edited(slices, at -> random.nextDouble() < share ? Double.NaN : 1, at -> 0);
    Projection projection = Projection.of(fit, gappy, 1);
    assertArrayEquals(rows.toArray(), projection.rows().toArray(), 1e-10);
    assertTrue(Arrays.stream(projection.rres()).allMatch(rre -> rre < 1e-22));
  }

  /** Five entries leave one of six unknowns open, however the rounding falls. */
  @Test
  void noRowIsGivenForTooFewEntries() {
    Random random = new Random(1);
    Fit fit = CoreShape.fit(random(random, 12, 10, 8), Shape.of(6, 5, 4));
    double[] values = new double[2000 * 80];
    Arrays.fill(values, Double.NaN);
    for (int at = 0; at < 2000 * 5; at++) {
      values[at / 5 * 80 + random.nextInt(80)] = random.nextGaussian();
    }
    double[] rres = Projection.of(fit, Tensor.of(values, 2000, 10, 8), 0).rres();
    assertTrue(Arrays.stream(rres).allMatch(Double::isNaN));
  }

  @Test
  void basicSlicesThatAreNearlyAlikeLoseFewDigits() {
    Tensor core = Tensor.of(new double[] {1, 2, 3, 1, 2, 3 + 1e-7}, 2, 3);
    Random random = new Random(1);
    Tucker tucker = Tucker.of(core, Map.of(0, random(random, 4, 2), 1, random(random, 9, 3)));
    Fit fit = new Fit(Result.of(tucker, Origin.GIVEN_SHAPE, 0));
    assertArrayEquals(
        tucker.factor(0).toArray(),
        Projection.of(fit, fit.reconstruct(), 0).rows().toArray(),
        1e-7);
    assertArrayEquals(core.toArray(), Projection.core(fit, fit.reconstruct()).toArray(), 1e-12);
  }

  @Test
  void fittedSlicesWithMeansOfTheirOwnGetTheirRowsBack() {
    Fit fit = CoreShape.on(X).center(2).center(0).scale(0).scale(1).fit(Shape.of(3, 3, 3));
    Projection projection = Projection.of(fit, X.range(0, 4, 2), 0);
    assertArrayEquals(fit.factor(0).range(0, 4, 2).toArray(), projection.rows().toArray(), 1e-6);
    assertArrayEquals(
        fit.reconstruct().range(0, 4, 2).toArray(), projection.reconstruct().toArray(), 1e-6);
    assertRefused(() -> Projection.slices(fit, projection.rows(), 0), "of its own");
  }

  @Test
  void modesAndLabelsAreMatchedByName() {
    Tensor swap = Tensor.of(new double[] {0, 0, 1, 1, 0, 0, 0, 1, 0}, 3, 3);
    Tensor shuffled =
        labelled(X.times(1, swap)).withLabels(1, List.of("c", "a", "b")).permute(2, 0, 1);
    Projection expected = Projection.of(FIT, X, "sample");
    Projection found = Projection.of(FIT, shuffled, "sample");
    assertArrayEquals(expected.rows().toArray(), found.rows().toArray(), 1e-12);
    assertEquals(X.labels(), found.reconstruct().labels());
    assertEquals(List.of(), found.notes());
    assertArrayEquals(
        expected.rows().slice(0, 7).toArray(),
        Projection.of(FIT, shuffled.slice(1, 7), "sample").rows().toArray(),
        1e-12);
    assertArrayEquals(
        FIT.tucker().core().toArray(), Projection.core(FIT, shuffled).toArray(), 1e-12);
    Tensor bare = Tensor.of(X.toArray(), X.dims());
    assertTrue(Projection.of(FIT, bare, 0).notes().get(0).contains("matched by position"));
  }

  @Test
  void aRenamedModeIsKnownByItsLabels() {
    assertArrayEquals(
        Projection.of(FIT, X, 0).rres(),
        Projection.of(FIT, X.withModeNames("sample", "sonde", "day"), 0).rres());
  }

  @Test
  void aMismatchIsRefusedByCause() {
    Map.of(
            "has \"B\", which the fit does not know",
            X.withLabels(1, List.of("a", "B", "c")),
            "lacks \"c\": give it the fit's labels",
            X.range(1, 0, 2)
                .withModeNames("sample", "probe", "day")
                .withLabels(1, List.of("a", "b")),
            "has length 2 in mode \"probe\", and the fit has 3",
            X.range(1, 0, 2),
            "has mode \"hour\" where the fit has mode \"day\"",
            X.withModeNames("sample", "probe", "hour").withLabels(2, List.of()),
            "has mode \"sample\" where the fit has mode \"probe\"",
            X.slice(1, 0),
            "the same 3 modes",
            Tensor.of(new double[4], 4),
            "infinity",
            edited(X, at -> at == 5 ? Double.POSITIVE_INFINITY : 1, at -> 0))
        .forEach((cause, x) -> assertRefused(() -> Projection.of(FIT, x, 0), cause));
  }

  @Test
  void aSliceThatDoesNotDetermineItsRowGetsNaN() {
    // Slice 0 is all missing, slice 1 has two entries for three unknowns, and slice 2 is 0.
    Tensor x = edited(X, at -> at < 22 ? Double.NaN : at / 12 == 2 ? 0 : 1, at -> 0);
    Projection projection = Projection.of(FIT, labelled(x), 0);
    assertArrayEquals(
        new double[] {Double.NaN, Double.NaN, 0}, Arrays.copyOf(projection.rres(), 3));
    double[] rows = projection.rows().toArray();
    assertTrue(Arrays.stream(rows, 0, 6).allMatch(Double::isNaN));
    assertTrue(Arrays.stream(rows, 6, 30).allMatch(Double::isFinite));
    assertTrue(projection.notes().get(0).contains("\"0\", \"1\" of mode \"sample\""));
  }

  @Test
  void aRankThatTheFitDoesNotUseGetsNoWeight() {
    Fit fit = CoreShape.fit(X, Shape.of(3, 1, 2));
    Projection projection = Projection.of(fit, fit.reconstruct(), 0);
    assertArrayEquals(fit.reconstruct().toArray(), projection.reconstruct().toArray(), 1e-12);
    assertEquals(Math.sqrt(2), projection.rows().norm(), 1e-12);
    assertTrue(projection.notes().get(0).contains("only 2 of its 3 ranks"));
    Fit zero = CoreShape.fit(edited(X, at -> 0, at -> 0), Shape.of(2, 2, 2));
    assertEquals(0, Projection.of(zero, X, 0).rows().norm());
    assertEquals(1, Projection.of(zero, X, 0).rres()[0]);
  }

  @Test
  void aWholeTensorGoesToACoreAndBack() {
    Fit fit =
        CoreShape.on(X).center(0).scale(1).limits(RankLimits.none().whole(1)).fit(Budget.of(90));
    assertArrayEquals(
        fit.reconstruct().toArray(),
        Projection.expand(fit, Projection.core(fit, X)).toArray(),
        1e-9);
    Tensor other = Samples.synthetic(3, 10, 3, 4);
    Tensor expected =
        fit.treatment()
            .apply(other)
            .times(0, fit.factor(0).permute(1, 0))
            .times(2, fit.factor(2).permute(1, 0));
    assertArrayEquals(expected.toArray(), Projection.core(fit, other).toArray(), 1e-9);
    assertRefused(() -> Projection.of(fit, X, "probe"), "keeps mode \"probe\" whole");
    assertRefused(() -> Projection.expand(fit, X), "give a core of that shape");
    assertRefused(() -> Projection.core(fit, edited(X, at -> Double.NaN, at -> 0)), "missing");
  }

  @Test
  void aTrainRefusesWhatItHasNoMatrixFor() {
    Fit train = CoreShape.on(X).format("tt").fit(Budget.of(60));
    assertRefused(() -> Projection.of(train, X, 1), "first or last mode");
    assertRefused(() -> Projection.core(train, X), "no single core");
  }

  /** The last basic slice is tiny, or nearly the first. Normal equations lose its weight. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void nonNegativeRowsComeBackFromAnIllConditionedFit(int ofFirst) {
    Random random = new Random(1);
    double[] basic = random.doubles(4 * 30).toArray();
    Arrays.setAll(basic, i -> i < 90 ? basic[i] : 1e-8 * basic[i] + ofFirst * basic[i - 90]);
    Tensor rows = Tensor.of(random.doubles(200, -1, 2).map(a -> Math.max(0, a)).toArray(), 50, 4);
    Tucker parts = new Tucker(Tensor.of(basic, 4, 30), Map.of(0, rows), true);
    Fit fit = new Fit(Result.of(parts, Origin.GIVEN_SHAPE, 0));
    Tensor gappy = edited(fit.reconstruct(), at -> random.nextBoolean() ? Double.NaN : 1, at -> 0);
    assertArrayEquals(rows.toArray(), Projection.of(fit, gappy, 0).rows().toArray(), 1e-5);
  }
}
