package io.github.coreshape.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Samples;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.fit.tucker.PaperPipeline;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Solver;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.Row;
import tech.tablesaw.api.Table;

class ExperimentTest {
  private final Tensor x = Samples.synthetic(3, 12, 9, 7);

  @Test
  void eachRowIsTheFitThatItsSolverGivesAlone() {
    Table runs = Experiment.on(x).budgets(60, 190, 60).run();
    Hosvd hosvd = Hosvd.of(x);
    assertEquals(6 * 3, runs.rowCount());
    assertEquals(List.of(60L, 120L, 180L), runs.first(3).longColumn("budget").asList());
    for (Row row : runs) {
      long budget = row.getLong("budget");
      Fit fit =
          CoreShape.on(x).solver(Solver.named(row.getString("solver"))).fit(Budget.of(budget));
      assertEquals(fit.shape().toString(), row.getString("shape"));
      assertEquals(fit.parameters(), row.getLong("parameters"));
      assertEquals(756.0 / fit.parameters(), row.getDouble("compression"), 1e-12);
      assertEquals(fit.decomposition().rre(x), row.getDouble("rre"), 1e-5);
      assertEquals(hosvd.packing(budget).objective(fit.shape()), row.getDouble("objective"), 1e-8);
      assertEquals(hosvd.surrogateRre(fit.shape()), row.getDouble("surrogate_rre"), 1e-12);
      assertEquals(
          new PaperPipeline(x, RankLimits.none(), Hooi.standard(), budget).lowerBound(budget),
          row.getDouble("rre_lower_bound"),
          1e-9);
    }
  }

  @Test
  void aRefusedDefaultSolverIsLeftOutButANamedOneStopsTheRun() {
    // So many sweeps would take rre-greedy hours, but on an all-zero tensor the first is the last.
    Experiment experiment =
        Experiment.on(Tensor.of(new double[60 * 60 * 60], 60, 60, 60))
            .budgets(200, 400, 200)
            .hooi(new Hooi(Integer.MAX_VALUE, 0));
    Table runs = experiment.run();
    assertEquals(5 * 2, runs.rowCount());
    assertFalse(runs.stringColumn("solver").contains("rre-greedy"));
    assertTrue(runs.name().contains("Left out: rre-greedy."), runs.name());
    assertThrows(BadInputException.class, experiment.solvers(Solver.RRE_GREEDY)::run);
  }

  @Test
  void badSettingsAreRefused() {
    Experiment experiment = Experiment.on(x);
    assertThrows(BadInputException.class, experiment::run);
    assertThrows(BadInputException.class, experiment::solvers);
    assertThrows(BadInputException.class, () -> experiment.budgets(100, 50, 10));
    assertThrows(BadInputException.class, () -> experiment.budgets(50, 100, 0));
    assertThrows(BadInputException.class, () -> experiment.budgets(28, 100, 10));
    assertThrows(BadInputException.class, () -> experiment.budgets(50, Long.MAX_VALUE, 1));
    assertThrows(BadInputException.class, experiment.budgets(50, 60, 10).epsilon(0.5)::run);
  }

  @Test
  void anInterruptStopsTheRun() {
    Experiment experiment = Experiment.on(x).budgets(60, 180, 60);
    Thread.currentThread().interrupt();
    try {
      assertThrows(CancellationException.class, experiment::run);
    } finally {
      assertTrue(Thread.interrupted());
    }
  }

  @Test
  void theCloudHasTheErrorOfEachTruncationAndItsFrontier() {
    Hosvd hosvd = Hosvd.of(x);
    Table cloud = Tables.shapes(hosvd, Shape.of(5, 3, 4));
    assertEquals(60, cloud.stringColumn("shape").countUnique());
    for (Row row : cloud) {
      Shape shape = Shape.parse(row.getString("shape"));
      long size = row.getLong("parameters");
      assertEquals(hosvd.truncate(shape).parameters(), size);
      assertEquals(hosvd.truncate(shape).rre(x), row.getDouble("rre"), 1e-12);
      Table rivals = cloud.where(cloud.longColumn("parameters").isLessThan(size + 0.5));
      assertEquals(
          rivals.doubleColumn("rre").min() == row.getDouble("rre"), row.getBoolean("frontier"));
    }
  }

  @Test
  void aFitLiesInTheBandOfTheCurve() {
    Table curve = Tables.errorCurve(x, Budget.percent(20));
    assertTrue(curve.rowCount() > 5);
    for (Row row : curve) {
      double rre = CoreShape.fit(x, Budget.of(row.getLong("parameters"))).rre();
      assertTrue(row.getDouble("rre_lower_bound") <= rre && rre <= row.getDouble("rre") + 1e-12);
    }
  }
}
