package io.github.coreshape.fit.tucker;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.multilinear.Synthetic;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Drawn;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Solver;
import io.github.coreshape.tucker.StHosvd;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TuckerSearchTest {
  private static final RankLimits FREE = RankLimits.none();

  private static Fit fit(Tensor x, Solver solver, long budget, RankLimits limits) {
    return CoreShape.on(x).solver(solver).limits(limits).fit(Budget.of(budget));
  }

  private static Fit reach(Tensor x, double maxRre) {
    return CoreShape.fitMaxRre(x, maxRre);
  }

  private static long cost(long[] dims, Shape shape) {
    long core = 1;
    long factors = 0;
    for (int mode = 0; mode < dims.length; mode++) {
      core *= shape.rank(mode);
      factors += dims[mode] * shape.rank(mode);
    }
    return core + factors;
  }

  /** Runs 20 sweeps of HOOI on every shape there is. */
  private static Map<Shape, Double> allErrors(Tensor x) {
    Hosvd hosvd = Hosvd.of(x);
    Map<Shape, Double> errors = new HashMap<>();
    Plain.of(
        x.dims(),
        index -> {
          Shape shape = Shape.of(Arrays.stream(index).mapToInt(i -> (int) i + 1).toArray());
          errors.put(shape, Hooi.paper().refine(x, hosvd.truncate(shape)).rre());
          return 0;
        });
    return errors;
  }

  private static Tensor small(Random random) {
    return Synthetic.of(
        random.nextLong(), 2 * random.nextDouble(), 0.02, Plain.dims(random, 1, 3, 6));
  }

  @Property(seed = "1", tries = 80)
  void theBoundIsBelowEveryFeasibleShapeAndAutoIsNearTheBest(@ForAll long seed) {
    Random random = new Random(seed);
    Tensor x = small(random);
    Map<Shape, Double> errors = allErrors(x);
    long budget = cost(x.dims(), Drawn.anyShape(random, x.dims())) + random.nextInt(2);
    errors.keySet().removeIf(shape -> cost(x.dims(), shape) > budget);
    double best = errors.values().stream().min(Double::compare).orElseThrow();

    Fit auto = fit(x, Solver.AUTO, budget, FREE);
    Fit exact = fit(x, Solver.EXACT, budget, FREE);
    assertTrue(auto.rreLowerBound().orElseThrow() <= best);
    assertTrue(auto.rre() <= exact.rre());
    assertTrue(auto.rre() <= 1.02 * best + 1e-20, auto + " against " + best);
    assertTrue(exact.rre() <= x.order() * best + 1e-12, "Lemma 3.4");
    assertTrue(auto.parameters() <= budget && exact.parameters() <= budget);
    assertEquals(cost(x.dims(), auto.shape()), auto.parameters());
    assertEquals(Plain.of(x).rre(Drawn.rebuild(auto.tucker())), auto.rre(), 1e-12);
    long core = auto.tucker().core().size();
    assertTrue(auto.shape().ranks().stream().allMatch(rank -> rank <= core / rank), "no waste");
  }

  @Property(seed = "2", tries = 80)
  void maxRreIsReachedWithAboutTheFewestParameters(@ForAll long seed) {
    Random random = new Random(seed);
    Tensor x = small(random);
    double maxRre = Math.pow(10, -3 * random.nextDouble()) * 0.9;
    long fewest =
        allErrors(x).entrySet().stream()
            .filter(entry -> entry.getValue() <= maxRre / 1.02)
            .mapToLong(entry -> cost(x.dims(), entry.getKey()))
            .min()
            .orElseThrow();
    Fit fit = reach(x, maxRre);
    assertTrue(Plain.of(x).rre(Drawn.rebuild(fit.tucker())) <= maxRre);
    assertTrue(fit.parameters() <= fewest, fit + " against " + fewest);
  }

  @Property(seed = "3", tries = 30)
  void anExactRankComesBack(@ForAll long seed) {
    Random random = new Random(seed);
    long[] ranks = random.longs(3, 2, 5).toArray();
    Tensor x = Plain.ofRank(random, random.longs(3, 5, 40).toArray(), ranks).tensor();
    Shape shape = Shape.of(Arrays.stream(ranks).mapToInt(rank -> (int) rank).toArray());
    for (Fit fit :
        List.of(
            reach(x, 1e-20),
            fit(x, Solver.AUTO, 3 * cost(x.dims(), shape), FREE),
            fit(x, Solver.AUTO, 1_000_000, FREE),
            fit(x, Solver.EXACT, 1_000_000, FREE))) {
      assertEquals(shape, fit.shape());
      assertTrue(fit.rre() < 1e-26);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-6, 1e-10, 1e-13, 1e-17, 1e-22, 1e-26})
  void tinyErrorsAreTrulyReached(double maxRre) {
    Plain x = Plain.of(new long[] {30, 25, 20}, i -> 1.0 / (1 + i[0] + i[1] + i[2]));
    Fit fit = reach(x.tensor(), maxRre);
    double measured = x.rre(Drawn.rebuild(fit.tucker()));
    assertTrue(measured <= maxRre && measured > maxRre * 1e-4, "measured " + measured);
    assertEquals(measured, fit.rre(), 0.05 * measured);
    assertTrue(fit.rreLowerBound().orElseThrow() <= measured);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-200, 1e200})
  void theScaleOfTheValuesChangesNothing(double unit) {
    Plain x = Plain.of(Synthetic.of(4, 1, 0.01, 12, 60, 4));
    Fit plain = fit(x.tensor(), Solver.AUTO, 500, FREE);
    Fit scaled = fit(x.scaled(unit).tensor(), Solver.AUTO, 500, FREE);
    assertEquals(plain.shape(), scaled.shape());
    assertEquals(plain.rre(), x.rre(Plain.of(scaled.reconstruct()).scaled(1 / unit)), 1e-12);
    assertEquals(plain.rre(), scaled.rre(), 1e-12);
    assertEquals(plain.rreLowerBound().orElseThrow(), scaled.rreLowerBound().orElseThrow(), 1e-12);
  }

  @ParameterizedTest
  @EnumSource(Solver.class)
  void everySolverTakesZerosVectorsAndLimits(Solver solver) {
    Fit zeros = fit(Tensor.of(new double[60], 3, 4, 5), solver, 40, FREE);
    assertEquals(0, zeros.rre());
    assertEquals(0, zeros.reconstruct().norm());
    assertTrue(fit(Synthetic.of(1, 1, 1, 9), solver, 30, FREE).rre() < 1e-28);

    Tensor x = Synthetic.of(5, 0.5, 0.01, 20, 18, 3, 6);
    Fit fit = fit(x, solver, 400, FREE.atMost(0, 3).whole(2).fixed(3, 2));
    Shape shape = fit.shape();
    assertTrue(shape.rank(0) <= 3 && shape.rank(2) == 3 && shape.rank(3) == 2, shape.toString());
    assertTrue(fit.tucker().isWhole(2) && !fit.tucker().isWhole(1));
    assertEquals(cost(x.dims(), shape) - 9, fit.parameters());
    assertTrue(fit.parameters() <= 400 && fit.rreLowerBound().orElseThrow() <= fit.rre());
    assertEquals(Plain.of(x).rre(Drawn.rebuild(fit.tucker())), fit.rre(), 1e-12);
    assertEquals(fit.rre(), fit.decomposition().rre(x), 1e-12);
  }

  /** The spectrum starts flat, so single precision is tried, and must be given up. */
  @Test
  void aLargeExactRankComesBackToo() {
    Tensor x = Synthetic.of(11, 0.2, 0, 231, 240, 200);
    Shape exact = Shape.of(128, 128, 128);
    Fit fit = fit(x, Solver.AUTO, 3_000_000, FREE);
    assertEquals(exact, fit.shape());
    assertTrue(fit.rre() < 1e-26 && StHosvd.of(x, Shape.of(129, 130, 128)).rre(x) < 1e-26);
  }

  /** The surrogate counts the noise once for each mode, and rounding hides it beside the offset. */
  @ParameterizedTest
  @ValueSource(doubles = {1e4, 1e9})
  void anOffsetDoesNotStopTheSearchForAnError(double offset) {
    Random random = new Random(1);
    long[] dims = {60, 50, 40};
    Plain signal = Plain.ofRank(random, dims, new long[] {3, 3, 3});
    double unit = Math.sqrt(signal.squaredNorm() / signal.values.length);
    Plain x = Plain.of(dims, i -> offset + signal.get(i) / unit + 0.02 * random.nextGaussian());
    assertEquals(Shape.of(4, 4, 4), reach(x.tensor(), 5e-4 / offset / offset).shape());
  }

  @Test
  void earlierCallsChangeNoBit() {
    Tensor x = Synthetic.of(12, 0.75, 0.01, 150, 140, 110);
    Tensor measured = x.withLabels(x.labels());
    double norm = measured.norm();
    Fit first = CoreShape.fit(x, Shape.of(9, 8, 7));
    assertEquals(first.rre(), CoreShape.fit(measured, Shape.of(9, 8, 7)).rre());
    assertEquals(norm, x.norm());
  }

  @Test
  void aHighScoreMeansMoreOfThePatternThatIsShown() {
    for (int seed = 0; seed < 8; seed++) {
      Tensor x = Synthetic.of(seed, 1, 0.01, 6, 30, 5);
      Tucker tucker = CoreShape.fit(x, Shape.of(2, 3, 2)).tucker();
      List<Tensor> parts = new ArrayList<>();
      IntStream.range(0, 3).forEach(i -> parts.add(tucker.core().slice(1, i)));
      IntStream.range(0, 4).forEach(i -> parts.add(tucker.factor(i / 2 * 2).slice(1, i % 2)));
      for (Tensor part : parts) {
        DoubleSummaryStatistics entries = Arrays.stream(part.toArray()).summaryStatistics();
        assertTrue(entries.getMax() >= -entries.getMin());
      }
    }
  }

  @Test
  void aMatrixGetsItsSvdAndATightBound() {
    Tensor x = Synthetic.of(6, 1, 0.01, 40, 30);
    Fit fit = fit(x, Solver.AUTO, 430, FREE);
    assertEquals(Shape.of(5, 5), fit.shape());
    assertEquals(Plain.of(x).tail(0, 5), fit.rre(), 1e-12);
    assertEquals(fit.rre(), fit.rreLowerBound().orElseThrow(), 1e-9);
  }

  @Test
  void rreGreedyTakesTheBestNeighbourAtEachStep() {
    Tensor x = Synthetic.of(7, 0.7, 0.05, 7, 6, 5);
    Map<Shape, Double> errors = allErrors(x);
    TimedSolvers fitter = new TimedSolvers(x, Hooi.paper(), 110);
    // The first step is a tie, so the walk is checked from the second on.
    Shape shape = fitter.run(Solver.RRE_GREEDY, 0.25, 28).shape();
    while (true) {
      List<Shape> next = new ArrayList<>();
      for (int mode = 0; mode < 3; mode++) {
        next.add(shape.with(mode, shape.rank(mode) + 1));
      }
      next.removeIf(candidate -> !errors.containsKey(candidate) || cost(x.dims(), candidate) > 110);
      if (next.isEmpty()) {
        break;
      }
      shape = next.stream().min((a, b) -> errors.get(a).compareTo(errors.get(b))).orElseThrow();
    }
    assertEquals(shape, fitter.run(Solver.RRE_GREEDY, 0.25, 110).shape());
  }

  @Test
  void theCurveHoldsTrueErrorsAboveItsBound() {
    Tensor x = Synthetic.of(8, 0.8, 0.02, 14, 12, 9);
    Hosvd hosvd = Hosvd.of(x);
    List<ErrorCurve.Point> curve = ErrorCurve.of(x, 700);
    assertTrue(curve.size() > 20);
    double last = 1;
    for (ErrorCurve.Point point : curve) {
      double rre = Plain.of(x).rre(Drawn.rebuild(hosvd.truncate(point.shape())));
      assertEquals(rre, point.rre(), 0.02 * rre);
      assertTrue(CoreShape.fit(x, point.shape()).rre() <= point.rre() + 1e-12);
      assertEquals(cost(x.dims(), point.shape()), point.parameters());
      assertTrue(point.lowerBound() <= rre && point.rre() < last && point.parameters() <= 700);
      last = point.rre();
    }
  }

  @Test
  void refusalsNameTheirCause() {
    Tensor x = Synthetic.of(9, 1, 0.1, 6, 5, 4);
    Map<String, Runnable> calls =
        Map.of(
            "the least is 16", () -> fit(x, Solver.AUTO, 15, FREE),
            "Rank 7 of mode 0", () -> StHosvd.of(x, Shape.of(7, 1, 1)),
            "has 2 ranks", () -> CoreShape.fit(x, Shape.of(1, 1)),
            "no mode 3", () -> fit(x, Solver.AUTO, 99, FREE.whole(3)),
            "out of range", () -> reach(x, 0),
            "out of reach", () -> CoreShape.on(x).limits(FREE.atMost(0, 1)).fitMaxRre(1e-3));
    calls.forEach(
        (cause, call) -> {
          String message = assertThrows(BadInputException.class, call::run).getMessage();
          assertTrue(message.contains(cause), message);
        });
  }

  @Test
  void anInterruptStopsAFitAndLeavesTheTensorUsable() {
    Tensor x = Synthetic.of(10, 1, 0.1, 60, 50, 40);
    Thread.currentThread().interrupt();
    assertThrows(CancellationException.class, () -> fit(x, Solver.RRE_GREEDY, 5000, FREE));
    assertTrue(Thread.interrupted());
    assertTrue(fit(x, Solver.AUTO, 5000, FREE).rre() <= 0.2);
  }
}
