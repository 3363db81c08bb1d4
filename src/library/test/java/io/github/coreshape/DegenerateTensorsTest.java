package io.github.coreshape;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.io.stream.Sparse;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TensorTrain;
import io.github.coreshape.tree.TreeNetwork;
import io.github.coreshape.tree.TreeSvd;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Solver;
import io.github.coreshape.tucker.StHosvd;
import io.github.coreshape.tucker.Tucker;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

/** Tied, sparse, constant and rank-deficient tensors, on which eigensolvers go wrong. */
class DegenerateTensorsTest {
  private static final double ROUNDING = 1e-10;

  /** Long enough in two modes that a few vectors are found by bisection. */
  private static Plain degenerate(Random random, int kind) {
    int n = random.nextInt(12, 34);
    long[] dims = {n, n, random.nextInt(1, 5)};
    double shift = random.nextInt(3) * 0.1;
    int period = random.nextInt(2, 6);
    return switch (kind) {
      case 0 -> Plain.of(dims, i -> (i[0] == i[1] ? 1 : 0) + shift);
      case 1 -> Plain.of(dims, i -> i[0] == i[1] ? n - 1 : -1); // The complete graph's Laplacian,
      case 2 ->
          Plain.of(
              dims,
              i -> i[0] == i[1] ? 2 : Math.abs(i[0] - i[1]) % (n - 2) == 1 ? -1 : 0); // a ring's,
      case 3 ->
          Plain.of(
              dims,
              i ->
                  i[0] == i[1]
                      ? (i[0] == 0 ? n - 1 : 1)
                      : i[0] * i[1] == 0 ? -1 : 0); // and a star's.
      case 4 -> Plain.of(dims, i -> (i[0] + i[1] + i[2]) % n == 0 ? 1 : shift);
      case 5 -> Plain.of(dims, i -> i[0] / period == i[1] / period ? 1 : shift);
      case 6 -> Plain.of(dims, i -> i[0] + i[1] == 0 || random.nextInt(60) == 0 ? 1 : 0);
      case 7 -> Plain.of(dims, i -> 3);
      default -> Plain.ofRank(random, dims, period, 2, 1);
    };
  }

  @Test
  void theIdentityPlusAConstantMeetsItsBound() {
    Plain x = Plain.of(new long[] {24, 24, 3}, i -> (i[0] == i[1] ? 1 : 0) + 0.1);
    Fit fit = CoreShape.on(x.tensor()).format("tt").fit(Budget.of(76));
    assertEquals(23 / (23 + 3.4 * 3.4), fit.rre(), 1e-12);
    assertEquals(fit.rre(), x.rre(Plain.of(fit.reconstruct())), 1e-12);
  }

  @Property(seed = "1", tries = 400)
  void truncationsAreOrthonormalAndWithinTheorem32(
      @ForAll long seed, @ForAll @IntRange(max = 8) int kind) {
    Random random = new Random(seed);
    Plain x = degenerate(random, kind);
    Shape shape = Shape.of(random.nextInt(1, 6), random.nextInt(1, 6), 1);
    for (Tucker tucker :
        List.of(StHosvd.of(x.tensor(), shape), Hosvd.of(x.tensor()).truncate(shape))) {
      assertOrthonormal(tucker);
      assertTrue(x.rre(Plain.of(tucker.reconstruct())) <= surrogate(x, shape) + ROUNDING);
    }
  }

  @Property(seed = "2", tries = 250)
  void everySolverStatesTheTruth(
      @ForAll long seed, @ForAll @IntRange(max = 8) int kind, @ForAll Solver solver) {
    Random random = new Random(seed);
    Plain x = degenerate(random, kind);
    Fitter fitter = CoreShape.on(x.tensor());
    Fit fit = fitter.solver(solver).fit(anyBudget(random, x));
    for (Fit one :
        List.of(fit, fitter.fit(fit.shape()), fitter.fitMaxRre(Math.min(0.99, fit.rre() + 0.01)))) {
      assertTruthful(x, one);
      assertOrthonormal(one.tucker());
      assertTrue(one.rre() <= surrogate(x, one.shape()) + ROUNDING, one.toString());
    }
  }

  @Property(seed = "3", tries = 150)
  void everyFormatStatesTheTruth(@ForAll long seed, @ForAll @IntRange(max = 8) int kind) {
    Random random = new Random(seed);
    Plain x = degenerate(random, kind);
    String format = List.of("tt", "ht", "((0,2),1)", "(0,1,2)", "best").get(random.nextInt(5));
    Solver solver =
        List.of(Solver.AUTO, Solver.EXACT, Solver.GRID, Solver.BRUTE_FORCE).get(random.nextInt(4));
    Fitter fitter = CoreShape.on(x.tensor()).format(format);
    Fit fit = fitter.solver(solver).fit(anyBudget(random, x));
    for (Fit one : List.of(fit, fitter.fitMaxRre(Math.min(0.99, fit.rre() + 0.01)))) {
      assertTruthful(x, one);
      if (one.decomposition() instanceof TensorTrain train) {
        assertOrthonormal(Plain.of(train.core(0)).unfold(2).transpose());
        assertOrthonormal(Plain.of(train.core(1)).unfold(2).transpose());
        assertTrue(
            one.rre()
                <= x.tail(0, one.shape().rank(0)) + x.tail(2, one.shape().rank(1)) + ROUNDING);
      } else if (one.decomposition() instanceof TreeNetwork network) {
        for (int node = 0; node < network.tree().root(); node++) {
          assertOrthonormal(
              Plain.of(network.node(node)).unfold(network.node(node).order() - 1).transpose());
        }
        assertTrue(
            one.rre()
                <= TreeSvd.of(x.tensor(), network.tree()).surrogateRre(one.shape()) + ROUNDING);
      }
    }
  }

  private static Budget anyBudget(Random random, Plain x) {
    return Budget.of(2 * x.dims[0] + 8 + random.nextInt(8 * (int) x.dims[0]));
  }

  private static void assertTruthful(Plain x, Fit fit) {
    double measured = x.rre(Plain.of(fit.reconstruct()));
    assertEquals(measured, fit.rre(), ROUNDING, fit.toString());
    assertTrue(fit.rreLowerBound().orElseThrow() <= measured, fit.toString());
  }

  private static double surrogate(Plain x, Shape shape) {
    return IntStream.range(0, 3).mapToDouble(mode -> x.tail(mode, shape.rank(mode))).sum();
  }

  private static void assertOrthonormal(Tucker tucker) {
    tucker.factors().values().forEach(factor -> assertOrthonormal(Plain.of(factor).unfold(0)));
  }

  private static void assertOrthonormal(RealMatrix u) {
    RealMatrix identity = MatrixUtils.createRealIdentityMatrix(u.getColumnDimension());
    assertEquals(0, u.transpose().multiply(u).subtract(identity).getNorm(), ROUNDING);
  }

  @Test
  void gapsAmongMoreCellsThanALongHoldsAreCountedExactly() {
    int[][] indices = {{0, 1}, {0, 1}, {0, 1}, {0, 1}};
    Tensor zeros = Tensor.sparse(indices, new double[] {1, 2}, 100_000, 100_000, 100_000, 100_000);
    Tensor x = Sparse.withValues(zeros, Tensor.of(new double[] {1, 2, Double.NaN}, 3));
    String gaps = "99,999,999,999,999,999,998";
    String refusal = assertThrows(BadInputException.class, x::checkFinite).getMessage();
    assertTrue(refusal.contains(gaps + " entries"), refusal);
    assertEquals(gaps + " of 100,000,000,000,000,000,000 entries", Masks.countGaps(x));
  }
}
