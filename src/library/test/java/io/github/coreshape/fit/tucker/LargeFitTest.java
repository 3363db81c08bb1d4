package io.github.coreshape.fit.tucker;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Fitter;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Synthetic;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Layouts;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Solver;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The reduction of a large tensor, on what shortcuts get wrong. The residual and the true spectra
 * judge.
 */
class LargeFitTest {
  private static final long[] DIMS = {420, 400, 45};
  private static final Budget BUDGET = Budget.of(12_000);

  @TempDir Path folder;

  @AfterEach
  void liftTheLimit() {
    Memory.setLimit(0);
  }

  /** Runs HOOI on X from the true HOSVD, at the packing optimum and at the shape of a fit. */
  private static Fit onTrueSpectra(Tensor x, RankLimits limits, long budget) {
    Fitter slow = CoreShape.on(x).limits(limits).withoutBound();
    Shape found = slow.fit(Budget.of(budget)).shape();
    return Stream.of(
            slow.solver(Solver.EXACT).fit(Budget.of(budget)),
            slow.hooi(new Hooi(20, 1e-5)).fit(found))
        .min(Comparator.comparingDouble(Fit::rre))
        .orElseThrow();
  }

  private static Plain hard(String kind) {
    Random random = new Random(kind.length());
    Plain smooth = Plain.of(Synthetic.of(3, 1.5, 1e-4, DIMS));
    double[] row = random.doubles(400, -1, 1).toArray();
    ToDoubleFunction<long[]> added =
        switch (kind) {
          case "flat" -> i -> 30 * random.nextGaussian();
          case "spikes" -> i -> i[0] % 97 == 5 && i[1] == i[0] / 2 && i[2] == i[0] % 45 ? 120 : 0;
          case "one row" -> i -> i[0] == 77 && i[2] == 3 ? 9 * row[(int) i[1]] : 0;
          case "one column" -> i -> i[1] == 77 && i[2] == 3 ? 9 * row[(int) i[0] % 400] : 0;
          default ->
              i -> i[1] % 150 == 9 ? 5 * row[(int) (i[0] + i[1]) % 400] * row[(int) i[2]] : 0;
        };
    return Plain.of(DIMS, i -> smooth.get(i) + added.applyAsDouble(i));
  }

  @ParameterizedTest
  @ValueSource(strings = {"flat", "spikes", "one row", "one column", "few slices"})
  void aReductionDoesAsWellAsTheTrueSpectra(String kind) {
    Tensor x = hard(kind).tensor();

    Fit fit = CoreShape.fit(x, BUDGET);
    Fit slow = onTrueSpectra(x, RankLimits.none(), 12_000);
    assertEquals(fit.decomposition().rre(x), fit.rre(), 1e-12);
    assertTrue(fit.rre() <= 1.002 * slow.rre(), fit + " against " + slow);
    Fit given = CoreShape.on(x).withoutBound().fit(slow.shape());
    assertTrue(given.decomposition().rre(x) <= 1.002 * slow.rre(), given + " against " + slow);
    double bound = fit.rreLowerBound().orElseThrow();
    assertTrue(bound <= slow.rre() && fit.rre() <= 1.25 * bound, fit.toString());
  }

  /** No few fibers tell where the spot goes, so a sample ranks the shapes wrongly. */
  @Test
  void aSampleThatMisleadsCostsNoError() {
    Random random = new Random(1);
    Plain video =
        Plain.of(
            new long[] {400, 160, 200},
            i ->
                60
                    + 2 * random.nextGaussian()
                    + 50 * Math.sin(i[2] / 17.0 + i[1] / 29.0)
                    + 120
                        * Math.exp(
                            -(Math.pow(i[2] - 100 - 70 * Math.sin(i[0] / 23.0), 2)
                                    + Math.pow(i[1] - 80 - 55 * Math.cos(i[0] / 37.0), 2))
                                / 90));
    Tensor x = video.tensor();
    Fit best = onTrueSpectra(x, RankLimits.none(), 20_000);
    assertEquals(1, CoreShape.on(x).withoutBound().fit(Budget.of(20_000)).rre() / best.rre(), 1e-3);
    assertEquals(1, CoreShape.on(x).withoutBound().fit(best.shape()).rre() / best.rre(), 1e-3);
  }

  /** Ranks far past the signal fit the noise, where each factor's choice depends on the others'. */
  @Test
  void ranksThatEndInNoiseArePolishedInFull() {
    Random random = new Random(2);
    Tensor x =
        Plain.of(
                DIMS,
                i ->
                    Math.sin(Math.hypot(i[0] - 150.0 - i[2], i[1] - 210.0) / 9 - i[2] / 3.0) / 3
                        + 0.02 * random.nextGaussian())
            .tensor();
    Shape shape = Shape.of(60, 40, 40);
    double best = Hooi.standard().refine(x, Hosvd.of(x).truncate(shape)).rre();
    double rre = CoreShape.on(x).withoutBound().fit(shape).rre();
    assertTrue(rre <= 1.002 * best, rre + " against " + best);
  }

  /** Here much of what is lost lies inside the box, and only the flat spectrum tells. */
  @Test
  void aBudgetThatEndsInNoiseIsPolishedInFull() {
    Random random = new Random(3);
    Tensor x = Plain.of(new long[] {160, 140, 120}, i -> random.nextGaussian()).tensor();
    Fit fit = CoreShape.fit(x, Budget.of(120_000));
    double best = Hooi.standard().refine(x, fit.tucker()).rre();
    assertTrue(fit.rre() <= 1.003 * best, fit + " against " + best);
  }

  @Test
  void theProofHardlyChangesTheFitAndRunsRepeat() {
    Tensor x = Synthetic.of(4, 0.75, 0.01, DIMS);
    Fit proven = CoreShape.fit(x, BUDGET);
    Fit quick = CoreShape.on(x).withoutBound().fit(BUDGET);
    assertEquals(1, quick.rre() / proven.rre(), 1e-3);
    assertArrayEquals(
        proven.tucker().core().toArray(), CoreShape.fit(x, BUDGET).tucker().core().toArray());
    assertArrayEquals(
        quick.tucker().core().toArray(),
        CoreShape.on(x).withoutBound().fit(BUDGET).tucker().core().toArray());
    assertTrue(
        quick.rreLowerBound().isEmpty() && quick.verdict().endsWith("no lower bound was proven"));
    Fit reached = CoreShape.fitMaxRre(x, proven.rre() * 1.0001);
    assertTrue(reached.decomposition().rre(x) <= proven.rre() * 1.0001);
    assertTrue(reached.parameters() <= 1.01 * proven.parameters(), reached + " against " + proven);
  }

  @Test
  void limitsAndColumnMajorFilesGiveTheSameError() {
    Plain plain = Plain.of(Synthetic.of(5, 0.75, 0.01, DIMS));
    RankLimits limits = RankLimits.none().atMost(0, 6).whole(2);
    Fit slow = onTrueSpectra(plain.tensor(), limits, 12_000);
    Tensor x = Layouts.onDisk(plain, ElementType.FLOAT64, true, ByteOrder.BIG_ENDIAN);
    Fit fit = CoreShape.on(x).limits(limits).fit(BUDGET);
    assertEquals(slow.shape(), fit.shape());
    assertEquals(1, fit.decomposition().rre(x) / slow.rre(), 1e-3);
    assertTrue(
        fit.verdict().contains("within these rank limits and with mode 2 kept whole"),
        fit.verdict());
  }

  @Test
  void gapsExtremeScalesAndExactRanksLeaveTheShortcut() {
    Plain plain = Plain.of(Synthetic.of(6, 0.75, 0.01, DIMS));
    double rre = CoreShape.fit(plain.tensor(), BUDGET).rre();
    assertEquals(1, CoreShape.fit(plain.scaled(1e200).tensor(), BUDGET).rre() / rre, 1e-3);
    plain.values[1_234_567] = Double.NaN;
    String message =
        assertThrows(BadInputException.class, () -> CoreShape.fit(plain.tensor(), BUDGET))
            .getMessage();
    assertTrue(message.contains("missing"), message);
    Map<Integer, Tensor> factors = new HashMap<>();
    Random random = new Random(7);
    IntStream.range(0, 3)
        .forEach(n -> factors.put(n, Plain.random(random, DIMS[n], 3 + n).tensor()));
    Fit exact =
        CoreShape.fit(ModeProducts.expand(Plain.random(random, 3, 4, 5).tensor(), factors), BUDGET);
    assertEquals(Shape.of(3, 4, 5), exact.shape());
    assertTrue(exact.rre() < 1e-26);
  }

  /**
   * With so little memory, the first tensor has a product that cannot be held. The second is tall,
   * and the last has only short modes.
   */
  @ParameterizedTest
  @CsvSource({
    "200x210x220,20,12000",
    "9000x24x24,36,46500",
    "420x400x45,48,12000",
    "48x50x52x54,36,8000"
  })
  void aFileIsReadAtMostFourTimesWithItsBound(String dims, long megabytes, long budget)
      throws IOException {
    Path file = folder.resolve("x.npy");
    double inMemory;
    try (Tensor x =
        Synthetic.of(
            8, 0.75, 0.01, Shape.parse(dims).ranks().stream().mapToLong(n -> n).toArray())) {
      TensorFiles.write(x, file);
      inMemory = CoreShape.on(x).withoutBound().fit(Budget.of(budget)).rre();
    }
    Ledger.fits((double) Memory.limit()); // Frees what other tests have dropped.
    Memory.setLimit(Ledger.used() + (megabytes << 20));
    Tensor streamed = TensorFiles.read(file);
    assertTrue(Tensors.array(streamed).isStreamed());
    long before = Layouts.reads("rchar");
    Fit fit = CoreShape.on(streamed).fit(Budget.of(budget));
    double reads = (Layouts.reads("rchar") - before) / (double) Files.size(file);
    // The guess reads a few hundred fibers besides.
    assertTrue(reads >= 2 && reads <= 4.05, reads + " reads");
    assertEquals(1, fit.rre() / inMemory, 2e-3);
  }
}
