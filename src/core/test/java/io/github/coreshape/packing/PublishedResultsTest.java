package io.github.coreshape.packing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sweeps the results that the paper's authors published. */
class PublishedResultsTest {
  private static List<Published> rows(String algorithm, int count) throws IOException {
    String folder = System.getProperty("coreshape.reference", "");
    assumeTrue(!folder.isEmpty(), "Skipped: set coreshape.reference to the reference folder.");
    List<Published> rows = Published.read(Path.of(folder), algorithm);
    assertEquals(count, rows.size());
    return rows;
  }

  @ParameterizedTest
  @ValueSource(strings = {"exact", "brute-force"})
  void givesEveryBruteForceShape(String name) throws IOException {
    for (Published row : rows("hosvd-brute-force", 384)) {
      assertEquals(row.shape(), PackingSolvers.named(name, 0.25).solve(row.problem()).shape());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ip", "ptas"})
  void meetsEveryIpObjective(String name) throws IOException {
    for (Published row : rows("hosvd-ip", 194)) {
      assertTrue(row.isMetBy(PackingSolvers.named(name, 0.25).solve(row.problem())), row::toString);
    }
  }

  @Test
  void thePrintedSweepAloneFallsShort() throws IOException {
    PackingProblem mri = rows("hosvd-ip", 194).get(0).problem().withBudget(100_000);
    BudgetSplits ip = PackingSolvers.budgetSplits(0.25);
    assertEquals(Shape.of(54, 74, 14, 1), ip.asPrinted().solve(mri).shape());
    assertEquals(Shape.of(57, 80, 14, 1), ip.solve(mri).shape());
  }

  /** The fitted spectra do not fix every single value, so four rows may differ. */
  @Test
  void givesTheGreedyShapes() throws IOException {
    long same =
        rows("hosvd-greedy", 384).stream()
            .filter(row -> row.shape().equals(PackingSolvers.greedy().solve(row.problem()).shape()))
            .count();
    assertTrue(same >= 380, () -> same + " of 384");
  }
}
