package io.github.coreshape.fit.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.fit.Options;
import io.github.coreshape.multilinear.Synthetic;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.network.TreeSpectra;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.saved.FitArrays;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.Case;
import io.github.coreshape.tree.TreeSvd;
import io.github.coreshape.tucker.Solver;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TreeSearchTest {
  private static Fit auto(Tensor x, String format, long budget) {
    return CoreShape.on(x).format(format).fit(Budget.of(budget));
  }

  @Property(seed = "1", tries = 80)
  void everySolverKeepsTheBudgetAndBothBounds(@ForAll long seed) {
    Case c = new Case(seed, 4, 6);
    long budget = c.anyBudget();
    for (Solver solver : List.of(Solver.AUTO, Solver.EXACT, Solver.GRID, Solver.BRUTE_FORCE)) {
      Fit fit = CoreShape.on(c.x).format(c.format).solver(solver).fit(Budget.of(budget));
      long stored =
          FitArrays.of(fit.decomposition()).values().stream().mapToLong(Tensor::size).sum();
      assertEquals(stored, fit.parameters());
      assertTrue(stored <= budget);
      assertEquals(Case.rre(c.x, fit.reconstruct()), fit.rre(), 1e-13);
      assertTrue(fit.rreLowerBound().orElseThrow() <= fit.rre());
      assertTrue(fit.rre() <= c.svd().surrogateRre(fit.shape()) + 1e-13);
    }
  }

  /** A large tensor spends its allowance on the seed, as any does with an allowance of 1. */
  @Test
  void aPoorSeedIsLeftEvenIfTheAllowanceIsSpent() {
    Tensor x = Synthetic.of(1, 1, 0.01, 30, 30, 30);
    TreeLayout layout = TreeLayout.train(x.dims());
    int[] lopsided = layout.ranks(Shape.of(12, 2));
    long budget = layout.cost(lopsided);
    try (RankSearch search = new RankSearch(x, null, layout, false)) {
      RankSearch.Trial seed = search.within(budget, lopsided, 0, 0);
      RankSearch.Trial last = search.within(budget, lopsided, 1, 0);
      assertTrue(last.cost() <= budget && last.rre() < 0.9 * seed.rre(), last + " after " + seed);
    }
  }

  @Property(seed = "2", tries = 40)
  void noShapeIsBelowTheBoundOrFarBelowAuto(@ForAll long seed) {
    Case c = new Case(seed, 4, 5);
    long budget = c.anyBudget();
    Fit fit = auto(c.x, c.format, budget);
    double best =
        c.shapes(budget).stream()
            .mapToDouble(shape -> CoreShape.on(c.x).format(c.format).fit(shape).rre())
            .min()
            .orElseThrow();
    assertTrue(fit.rreLowerBound().orElseThrow() <= best);

    assertTrue(fit.rre() <= 1.02 * best + 1e-20, fit + " against " + best);
  }

  @Property(seed = "3", tries = 60)
  void reachingTrulyReaches(@ForAll long seed, @ForAll @IntRange(min = 1, max = 12) int digits) {
    Case c = new Case(seed, 4, 8);
    double maxRre = 3 * Math.pow(10, -digits * digits / 7.0 - 0.5);
    Fit fit = CoreShape.on(c.x).format(c.format).fitMaxRre(maxRre);
    assertTrue(Case.rre(c.x, fit.reconstruct()) <= maxRre);
    assertTrue(fit.rreLowerBound().orElseThrow() <= fit.rre());
  }

  @Property(seed = "4", tries = 60)
  void exactRanksComeBack(@ForAll long seed) {
    Case c = new Case(seed, 5, 7);
    int[] ranks = c.layout.usable(c.layout.edges().map(e -> 2 + c.random.nextInt(3)).toArray());
    Tensor x = Case.ofRanks(c.layout, ranks, c.random);
    for (Fit fit :
        List.of(CoreShape.on(x).format(c.format).fitMaxRre(1e-20), auto(x, c.format, 1 << 30))) {
      assertEquals(Shape.of(ranks), fit.shape());
      assertTrue(Case.rre(x, fit.reconstruct()) < 1e-24);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"tt", "ht"})
  void seesWhatAGramMatrixCannot(String format) {
    Tensor x = Synthetic.of(5, 9, 0, 20, 18, 16, 6);
    Fit fit = CoreShape.on(x).format(format).fitMaxRre(1e-18);
    assertTrue(Case.rre(x, fit.reconstruct()) <= 1e-18 && fit.rre() > 1e-19, fit.toString());
    assertTrue(auto(x, format, fit.parameters()).rre() < 2e-18);
  }

  @ParameterizedTest
  @ValueSource(strings = {"tt", "ht", "((2,0),1)", "best"})
  void scaleAndZerosDoNoHarm(String format) {
    Tensor x = Synthetic.of(6, 1, 0.01, 30, 7, 20);
    Fit plain = auto(x, format, 400);
    for (double scale : new double[] {1e200, 1e-200}) {
      double[] values = Arrays.stream(x.toArray()).map(v -> v * scale).toArray();
      Fit scaled = auto(Tensor.of(values, x.dims()), format, 400);
      assertEquals(plain.shape(), scaled.shape());
      assertEquals(plain.rre(), scaled.rre(), 1e-6);
    }
    Tensor zeros = Tensor.of(new double[24], 2, 3, 4);
    for (Fit fit :
        List.of(auto(zeros, format, 100), CoreShape.on(zeros).format(format).fitMaxRre(1e-3))) {
      assertEquals(0, fit.rre());
      assertTrue(fit.shape().ranks().stream().allMatch(rank -> rank == 1));
      assertArrayEquals(new double[24], fit.reconstruct().toArray(), 0);
    }
  }

  /** For a matrix the surrogate is the optimum, so only the true singular vectors reach it. */
  @Test
  void aLargeMatrixReachesTheErrorOfItsSvd() {
    Tensor x = Synthetic.of(12, 0.5, 0.3, 400, 5400);
    double optimum = TreeSvd.ofTrain(x).surrogateRre(Shape.of(9));
    TreeFormat train = TreeFormat.named("tt", x.dims(), Options.DEFAULT.withoutBound());
    double maxRre = optimum * (1 + 1e-7);
    assertTrue(new TreeSearch(new TreeSpectra(x), train, false).reaching(maxRre).rre() <= maxRre);
  }

  @Test
  void spectraSharedByASmallAndALargeBudgetServeBoth() {
    Tensor x = Case.gaussian(new Random(10), 300, 150, 2);
    TreeSpectra spectra = new TreeSpectra(x);
    spectra.of(TreeLayout.train(x.dims()), 0, 70, false);
    assertTrue(
        new TreeSearch(spectra, TreeFormat.named("tt", x.dims(), Options.DEFAULT), false)
                .reaching(0.2)
                .rre()
            <= 0.2);
  }

  @Test
  void columnMajorFloatsGiveTheSameFit(@TempDir Path folder) throws IOException {
    Random random = new Random(11);
    ByteBuffer file = ByteBuffer.allocate(128 + 4 * 6 * 7 * 8 * 5).order(ByteOrder.LITTLE_ENDIAN);
    String header = "{'descr': '<f4', 'fortran_order': True, 'shape': (6, 7, 8, 5), }";
    file.put("\u0093NUMPY\1\0v\0%-117s\n".formatted(header).getBytes(ISO_8859_1));
    while (file.hasRemaining()) {
      file.putFloat(random.nextFloat());
    }
    Tensor x = TensorFiles.read(Files.write(folder.resolve("x.npy"), file.array()));
    assertFalse(Tensors.array(x).isRowMajor());
    for (String format : List.of("tt", "((0,2),(3,1))")) {
      Fit fit = auto(x, format, 300);
      assertEquals(auto(x.copy(), format, 300).rre(), fit.rre(), 1e-9);
      assertEquals(Case.rre(x, fit.reconstruct()), fit.rre(), 1e-13);
    }
  }

  @Test
  void refusesAStreamedTensor(@TempDir Path folder) {
    Path file = folder.resolve("x.npy");
    TensorFiles.write(Tensor.of(new double[1 << 20], 128, 128, 64), file);
    Memory.setLimit(4 << 20);
    try (Tensor x = TensorFiles.read(file)) {
      String message = assertThrows(BadInputException.class, () -> auto(x, "tt", 999)).getMessage();
      assertTrue(message.contains("streamed"), message);
    } finally {
      Memory.setLimit(0);
    }
  }

  @Test
  void aStarGivesTheTuckerFit() {
    Tensor x = Synthetic.of(7, 1, 0.01, 9, 12, 7).withModeNames("a", "b", "c");
    Fit tucker = auto(x, "tucker", 200);
    Fit star = auto(x, "(2,0,1)", 200);
    assertEquals(tucker.shape(), star.shape());
    assertArrayEquals(tucker.reconstruct().toArray(), star.reconstruct().toArray(), 1e-12);
    assertEquals(x.labels(), star.labels());
  }

  @Test
  void bestFindsTheTreeThatMadeTheTensor() {
    TreeLayout hidden = TreeLayout.named("((0,3),(1,2))", new long[] {7, 8, 6, 9});
    int[] ranks = {5, 5, 5, 5, 2, 2};
    Tensor x = Case.ofRanks(hidden, ranks, new Random(8));
    for (Fit fit :
        List.of(
            auto(x, "best", hidden.cost(ranks)), CoreShape.on(x).format("best").fitMaxRre(1e-12))) {
      assertEquals("((0,3),(1,2))", fit.format());
      assertEquals(
          2 + 15,
          fit.candidates().stream()
              .map(Fit::format)
              .filter(name -> !name.equals("cp"))
              .distinct()
              .count());
      assertEquals(fit.shape(), fit.candidates().get(0).shape());
      assertTrue(CoreShape.on(x).format(fit.format()).fit(fit.shape()).rre() < 1e-24);
    }
  }

  @Test
  void bestLeavesOutWhatCannotFit() {
    Tensor x = Synthetic.of(9, 1, 0.01, 4, 5, 6);
    assertEquals(
        List.of("tt"), auto(x, "best", 15).candidates().stream().map(Fit::format).toList());
    assertEquals(3, auto(x, "best", 16).candidates().size());
    assertThrows(BadInputException.class, () -> auto(x, "best", 14));
    assertEquals("tt", auto(Tensor.of(new double[] {1, 2, 3}, 3), "best", 9).format());
  }

  @Test
  void saysWhenRanksWereLowered() {
    Fit fit = CoreShape.on(Synthetic.of(1, 1, 0.1, 4, 5, 6)).format("tt").fit(Shape.of(1, 6));
    assertEquals(Shape.of(1, 5), fit.shape());
    assertTrue(fit.notes().get(0).contains("lowered to 1x5"));
  }

  @Test
  void refusesByName() {
    Tensor x = Synthetic.of(1, 1, 0.1, 4, 5, 6);
    String message =
        assertThrows(
                BadInputException.class,
                () -> CoreShape.on(x).format("tt").solver(Solver.IP).fit(Budget.of(99)))
            .getMessage();
    assertTrue(message.contains("solver ip"), message);
    assertThrows(BadInputException.class, () -> CoreShape.on(x).format("best").fit(Shape.of(2, 2)));
    assertThrows(BadInputException.class, () -> CoreShape.on(x).format("ht").fitMaxRre(0));
    assertThrows(
        BadInputException.class, () -> auto(Tensor.of(new double[] {1, Double.NaN}, 2), "tt", 9));
  }

  @Test
  void noticesAnInterrupt() {
    Tensor x = Synthetic.of(1, 1, 0.1, 9, 9, 9);
    Thread.currentThread().interrupt();
    try {
      assertThrows(CancellationException.class, () -> auto(x, "ht", 200));
    } finally {
      assertTrue(Thread.interrupted());
    }
  }
}
