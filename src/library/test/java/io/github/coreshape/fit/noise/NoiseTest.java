package io.github.coreshape.fit.noise;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.FitFiles;
import io.github.coreshape.Fitter;
import io.github.coreshape.Missing;
import io.github.coreshape.Samples;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.multilinear.Slices;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.Plots;
import io.github.coreshape.report.Tables;
import io.github.coreshape.result.Noise;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.Table;

class NoiseTest {
  private static final Tensor CLEAN = planted(1, new long[] {40, 30, 20}, 4, 3, 2);
  private static final Tensor NOISY = noisy(CLEAN, 1, 0, 2);

  private static Tensor gaussian(Random random, long... dims) {
    return Tensor.of(
        DoubleStream.generate(random::nextGaussian).limit(Dims.size(dims)).toArray(), dims);
  }

  /** A matrix gets equal singular values, since the last of a random core would drown. */
  private static Tensor planted(long seed, long[] dims, long... ranks) {
    Random random = new Random(seed);
    Tensor x =
        dims.length == 2
            ? Factors.identity((int) ranks[0], (int) ranks[0])
            : gaussian(random, ranks);
    for (int n = 0; n < dims.length; n++) {
      x = x.times(n, Factors.orthonormal(gaussian(random, dims[n], ranks[n])));
    }
    return x;
  }

  /** Adds noise of some strength, whose size in each slice is log-normal with some deviation. */
  private static Tensor noisy(Tensor clean, double strength, double deviation, long seed) {
    Random random = new Random(seed);
    Tensor noise = gaussian(random, clean.dims());
    for (int n = 0; n < clean.order(); n++) {
      Slices.scale(
          noise,
          n,
          DoubleStream.generate(() -> Math.exp(deviation * random.nextGaussian()))
              .limit(clean.dim(n))
              .toArray());
    }
    double scale = strength * clean.norm() / noise.norm();
    double[] values = clean.toArray();
    double[] added = noise.toArray();
    Arrays.setAll(values, i -> values[i] + scale * added[i]);
    return Tensor.of(values, clean.dims());
  }

  private static Noise.Finding finding(Fit fit) {
    return fit.result().errors().noise().orElseThrow().finding();
  }

  @Property(tries = 16, seed = "32")
  void findsThePlantedShapeAndTheShareOfNoise(
      @ForAll @IntRange(min = 2, max = 4) int order, @ForAll boolean uneven, @ForAll long seed) {
    long[] dims =
        List.of(new long[] {90, 70}, new long[] {30, 25, 20}, new long[] {14, 12, 12, 10})
            .get(order - 2);
    long[] ranks = Arrays.copyOf(new long[] {3, 3, 3, 2}, order);
    Tensor clean = planted(seed, dims, ranks);
    Tensor x = noisy(clean, 0.7, uneven ? 0.5 : 0, seed + 1);
    Fit fit = CoreShape.fit(x);
    assertEquals(Text.dims(ranks), fit.shape().toString());
    assertEquals(
        1, fit.noiseShare().orElseThrow() / Math.pow(0.7 * clean.norm() / x.norm(), 2), 0.05);
    assertEquals(fit.decomposition().rre(x), fit.rre(), 1e-9);
    Tensor u = fit.factor(0);
    assertEquals(Math.sqrt(3), u.times(0, u.permute(1, 0)).norm(), 1e-9);
  }

  @Test
  void estimatesTheErrorAgainstTheSignal() {
    Fit fit = CoreShape.fit(NOISY);
    assertEquals(1, fit.signalRre().orElseThrow() / fit.decomposition().rre(CLEAN), 0.2);
    assertTrue(
        fit.verdict().contains("an estimated 50% of the squared norm is noise"), fit.verdict());
  }

  @Test
  void beatsAPlainFitUnderUnevenNoise() {
    Tensor x = noisy(CLEAN, 1, 0.5, 3);
    double plain = CoreShape.fit(x, Shape.of(4, 3, 2)).decomposition().rre(CLEAN);
    assertTrue(CoreShape.fit(x).decomposition().rre(CLEAN) < 0.6 * plain);
  }

  @ParameterizedTest
  @ValueSource(strings = {"60x50", "30x25x20", "12x12x10x8"})
  void findsNothingInPureNoise(String dims) {
    Random random = new Random(4);
    for (String format : List.of("tucker", "tucker", "tucker", "tt", "ht")) {
      Tensor x = gaussian(random, Shape.parse(dims).ranks().stream().mapToLong(n -> n).toArray());
      assertEquals(Noise.Finding.ONLY_NOISE, finding(CoreShape.on(x).format(format).fit()), format);
    }
  }

  @Test
  void saysWhenThereIsNoNoiseOrItIsNotIndependent() {
    Fit exact = CoreShape.fit(CLEAN);
    assertEquals(Shape.of(4, 3, 2), exact.shape());
    assertEquals(Noise.Finding.NO_NOISE, finding(exact));
    double[] white = gaussian(new Random(5), CLEAN.size() + 2).toArray();
    double[] values = CLEAN.toArray();
    Arrays.setAll(values, i -> values[i] + 0.01 * (white[i] + white[i + 1] + white[i + 2]));
    Tensor smooth = Tensor.of(values, 40, 30, 20);
    assertEquals(Noise.Finding.DEPENDENT_NOISE, finding(CoreShape.fit(smooth)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"tt|4x2", "ht|4x3x2x2", "((0,2),1)|4x3x2x3", "(0,1,2)|4x3x2"})
  void choosesTheRanksOfTrees(String format, String ranks) {
    Fit fit = CoreShape.on(NOISY).format(format).fit();
    assertEquals(ranks, fit.shape().toString());
    assertEquals(fit.decomposition().rre(NOISY), fit.rre(), 1e-9);
    assertEquals(0.5, fit.noiseShare().orElseThrow(), 0.025);
    assertTrue(fit.decomposition().rre(CLEAN) < 0.03);
    assertTrue(CoreShape.on(NOISY).format(format).denoise(Budget.of(220)).parameters() <= 220);
  }

  @Test
  void keepsToLimitsAndBudgets() {
    Fit limited = CoreShape.on(NOISY).limits(RankLimits.none().atMost(0, 2).whole(2)).fit();
    assertEquals(List.of(2, 20), List.of(limited.shape().rank(0), limited.shape().rank(2)));
    assertEquals(0.5, limited.noiseShare().orElseThrow(), 0.025);
    assertEquals(1, limited.signalRre().orElseThrow() / limited.decomposition().rre(CLEAN), 0.15);
    Fit small = CoreShape.on(NOISY).denoise(Budget.of(200));
    assertTrue(small.parameters() <= 200 && small.notes().toString().contains("4x3x2"));
    assertEquals(Shape.of(4, 3, 2), CoreShape.on(NOISY).denoise(Budget.percent(50)).shape());
  }

  @Test
  void centresAndFillsGaps() {
    double[] values = Arrays.stream(NOISY.toArray()).map(value -> value + 3).toArray();
    assertEquals(
        Shape.of(4, 3, 2), CoreShape.on(Tensor.of(values, 40, 30, 20)).center(0).fit().shape());
    Random random = new Random(6);
    double[] gappy =
        Arrays.stream(NOISY.toArray())
            .map(value -> random.nextInt(5) == 0 ? Double.NaN : value)
            .toArray();
    Fit fit = CoreShape.on(Tensor.of(gappy, 40, 30, 20)).missing(Missing.IMPUTE).fit();
    assertEquals(0.5, fit.noiseShare().orElseThrow(), 0.05);
    assertTrue(fit.decomposition().rre(CLEAN) < 0.05);
  }

  @Test
  void streamsAndSaves(@TempDir Path folder) {
    Tensor x = noisy(planted(7, new long[] {120, 100, 90}, 4, 3, 2), 1, 0.5, 8);
    TensorFiles.write(x, folder.resolve("x.npy"));
    Fit held = CoreShape.fit(x);
    x.close();
    Memory.setLimit(8 << 20);
    try (Tensor streamed = TensorFiles.read(folder.resolve("x.npy"))) {
      assertTrue(Tensors.array(streamed).isStreamed());
      assertEquals(held.rre(), CoreShape.fit(streamed).rre(), 1e-4);
      assertEquals(Shape.of(4, 2), CoreShape.on(streamed).format("tt").fit().shape());
    } finally {
      Memory.setLimit(0);
    }
    FitFiles.write(held, folder.resolve("fit.npz"));
    assertEquals(held.verdict(), FitFiles.read(folder.resolve("fit.npz")).verdict());
  }

  @Test
  void refusesWhatCannotChooseByTheNoise() {
    Fitter on = CoreShape.on(NOISY);
    for (Fitter fitter : List.of(on.format("best"), on.nonNegative(), on.solver(Solver.EXACT))) {
      assertThrows(BadInputException.class, fitter::fit);
    }
  }

  @Test
  void notesAFitThatMostlyFitsNoise() {
    for (Fit fit :
        List.of(CoreShape.fit(NOISY, Budget.percent(10)), CoreShape.fitMaxRre(NOISY, 0.1))) {
      assertTrue(
          fit.notes().toString().matches(".*noise.* 4x3x2.*--denoise.*"), fit.notes().toString());
    }
    assertEquals(List.of(), CoreShape.fit(NOISY, Budget.of(320)).notes());
    assertFalse(
        CoreShape.fit(Samples.indianPines(), Budget.percent(2))
            .notes()
            .toString()
            .contains("noise"));
  }

  @Test
  void theTablePutsKeptComponentsAboveTheNoiseAndOthersNearOrBelow() {
    Table table = Tables.noise(CoreShape.fit(NOISY));
    assertEquals(4 + 3 + 2, table.booleanColumn("kept").countTrue());
    table.forEach(
        row -> assertEquals(row.getBoolean("kept"), row.getDouble("times_the_noise") > 1.3));
    assertThrows(BadInputException.class, () -> Plots.noise(CoreShape.fit(NOISY, Budget.of(320))));
  }
}
