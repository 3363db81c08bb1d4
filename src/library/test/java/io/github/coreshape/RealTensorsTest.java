package io.github.coreshape;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.coreshape.fit.tucker.TimedSolvers;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.report.Experiment;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Solver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.Table;

/** Real tensors, against the results of an independent NumPy implementation. */
class RealTensorsTest {
  /** Where Debian's package mricron-data puts it. */
  private static final Path CH2 = Path.of("/usr/share/mricron/templates/ch2.nii.gz");

  private static Tensor load(String name) {
    if (name.equals("ch2")) {
      assumeTrue(Files.exists(CH2), "Skipped: install the Debian package mricron-data.");
      return TensorFiles.read(CH2);
    }
    assumeTrue(Files.isDirectory(Samples.folder()), "Skipped: run 'coreshape samples'.");
    return Samples.named(name);
  }

  @ParameterizedTest
  @ValueSource(strings = {"kinetic", "covid", "fmri", "ch2"})
  void exactMatchesTheReferenceAndAutoTheBestKnown(String name) throws IOException {
    List<String[]> rows = reference("real-tensors.csv", name);
    Tensor x = load(name);
    Hosvd hosvd = Hosvd.of(x);
    assertTrue(rows.size() >= 3);
    for (String[] row : rows) {
      Budget budget = Budget.parse(row[2]);
      Fit exact = CoreShape.on(x).solver(Solver.EXACT).fit(budget);
      assertEquals(row[4], exact.shape().toString());
      assertEquals(1, hosvd.packing(budget).objective(exact.shape()) / number(row[5]), 1e-9);
      assertEquals(1, hosvd.truncate(exact.shape()).rre(x) / number(row[6]), 1e-6);
      assertEquals(1, exact.rre() / number(row[7]), 0.001);
      Fit auto = CoreShape.fit(x, budget);
      // A large tensor is swept only once, which may leave the fifth digit to gain.
      double ofExact = exact.rre() * (name.equals("ch2") ? 1.0001 : 1);
      assertTrue(auto.rre() <= 1.005 * number(row[9]) && auto.rre() <= ofExact, auto.toString());
      assertTrue(auto.rreLowerBound().orElseThrow() <= number(row[9]));
    }
  }

  /** The columns are the budget, a shape, its RRE, an earlier release's bound, and NumPy's. */
  @ParameterizedTest
  @ValueSource(strings = {"kinetic", "covid", "fmri", "pines", "ch2"})
  void theBoundIsTightAndKeepsUpWithTheReference(String name) throws IOException {
    List<String[]> rows = reference("bounds.csv", name);
    Tensor x = load(name.replace("pines", "indian-pines"));
    assertTrue(rows.size() >= 2);
    for (String[] row : rows) {
      Fit fit = CoreShape.fit(x, Budget.parse(row[1]));
      double bound = fit.rreLowerBound().orElseThrow();
      assertTrue(bound <= fit.rre() && fit.rre() <= 1.25 * bound, fit.toString());
      assertTrue(bound >= 0.98 * Math.max(number(row[4]), number(row[5])), fit.toString());
    }
  }

  private static List<String[]> reference(String file, String tensor) throws IOException {
    String folder = System.getProperty("coreshape.reference", "");
    assumeTrue(!folder.isEmpty(), "Skipped: set coreshape.reference to the reference folder.");
    return Files.readAllLines(Path.of(folder, file)).stream()
        .map(line -> line.strip().split(",", -1))
        .filter(row -> row[0].equals(tensor))
        .toList();
  }

  private static double number(String text) {
    return Double.parseDouble(text);
  }

  /** Indian Pines is large enough for a fit to take short cuts, and it is column-major. */
  @Test
  void anExperimentAndAFitTakeOneRoute() {
    Tensor x = load("indian-pines");
    Table runs = Experiment.on(x).budgets(9_000, 30_000, 21_000).solvers(Solver.AUTO).run();
    assertEquals(CoreShape.fit(x, Budget.of(9_000)).rre(), runs.doubleColumn("rre").getDouble(0));
  }

  @Test
  void autoKeepsUpWithRreGreedyOnKinetic() {
    TimedSolvers fitter = new TimedSolvers(load("kinetic"), Hooi.standard(), 6000);
    for (long budget = 300; budget <= 6000; budget += 300) {
      double greedy = fitter.run(Solver.RRE_GREEDY, 0.25, budget).rre();
      assertTrue(fitter.run(Solver.AUTO, 0.25, budget).rre() <= 1.005 * greedy, "at " + budget);
    }
  }
}
