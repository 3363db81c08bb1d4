package io.github.coreshape.tucker;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.multilinear.Synthetic;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Drawn;
import io.github.coreshape.tensor.Layouts;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.junit.jupiter.api.Test;

public class HosvdTest {
  private static final double ROUNDING = 1e-11;

  @Property(seed = "1", tries = 200)
  void theorem31CoreIsAllOrthogonalOrderedAndRebuildsX(@ForAll long seed) {
    Random random = new Random(seed);
    Plain x = Plain.random(random, Plain.dims(random, 1, 4, 6));
    Hosvd hosvd = Hosvd.of(x.tensor());
    Plain core = Plain.of(hosvd.core());
    Plain rebuilt = core;
    for (int mode = 0; mode < x.dims.length; mode++) {
      double[] sigma = x.singularValues(mode);
      assertArrayEquals(sigma, hosvd.singularValues(mode), 1e-6);
      RealMatrix products = core.unfold(mode).multiply(core.unfold(mode).transpose());
      for (int i = 0; i < sigma.length; i++) {
        products.addToEntry(i, i, -sigma[i] * sigma[i]);
      }
      assertEquals(0, products.getNorm(), ROUNDING * x.squaredNorm());
      rebuilt = rebuilt.times(mode, Plain.of(hosvd.factor(mode)));
    }
    assertEquals(0, x.rre(rebuilt), 1e-20);
  }

  @Property(seed = "2", tries = 300)
  void theorem32AndLemmaA3BracketEveryMethod(@ForAll long seed) {
    Random random = new Random(seed);
    Plain x = Plain.random(random, Plain.dims(random, 1, 4, 6));
    Shape shape = Drawn.anyShape(random, x.dims);
    double[] tails =
        IntStream.range(0, x.dims.length).mapToDouble(n -> x.tail(n, shape.rank(n))).toArray();
    double surrogate = Arrays.stream(tails).sum();
    double largestTail = Arrays.stream(tails).max().orElseThrow();

    Hosvd hosvd = Hosvd.of(x.tensor());
    Tucker truncated = hosvd.truncate(shape);
    Hooi.Result refined = Hooi.standard().refine(x.tensor(), truncated);
    assertEquals(surrogate, hosvd.surrogateRre(shape), ROUNDING);
    assertEquals(largestTail, hosvd.lowerBound(shape), ROUNDING);
    for (Tucker tucker : List.of(truncated, StHosvd.of(x.tensor(), shape), refined.tucker())) {
      double rre = x.rre(Drawn.rebuild(tucker));
      assertEquals(shape, tucker.shape());
      assertEquals(rre, tucker.rre(x.tensor()), ROUNDING);
      assertTrue(hosvd.lowerBound(shape) <= rre && rre <= surrogate + ROUNDING);
      assertTrue(surrogate <= x.dims.length * rre + ROUNDING);
    }
    assertEquals(x.rre(Drawn.rebuild(refined.tucker())), refined.rre(), ROUNDING);
    assertEquals(x.rre(Drawn.rebuild(truncated)), refined.history().get(0), ROUNDING);
  }

  @Property(seed = "8", tries = 20)
  void stHosvdCutsFromTheFirstModeToTheLast(@ForAll long seed) {
    Random random = new Random(seed);
    Plain small = Plain.random(random, 6, 5, 7);
    Shape shape = Shape.of(3, 2, 4);
    assertEquals(
        rreCuttingInTurn(small, shape, 0, 1, 2),
        small.rre(Drawn.rebuild(StHosvd.of(small.tensor(), shape))),
        ROUNDING);
  }

  private static double rreCuttingInTurn(Plain x, Shape shape, int... modes) {
    Plain core = x;
    for (int mode : modes) {
      RealMatrix unfolding = core.unfold(mode);
      RealMatrix u =
          new SingularValueDecomposition(unfolding.multiply(unfolding.transpose())).getU();
      long[] dims = {shape.rank(mode), x.dims[mode]};
      core = core.times(mode, Plain.of(dims, at -> u.getEntry((int) at[1], (int) at[0])));
    }
    return 1 - core.squaredNorm() / x.squaredNorm();
  }

  @Property(seed = "3", tries = 100)
  void hooiErrorNeverRises(@ForAll long seed) {
    Random random = new Random(seed);
    long[] dims = seed % 4 == 0 ? new long[] {150, 160, 30} : Plain.dims(random, 2, 5, 6);
    Tensor x = Synthetic.of(seed, random.nextDouble(), 0.2, dims);
    Shape shape =
        Drawn.anyShape(random, Arrays.stream(dims).map(dim -> Math.min(dim, 15)).toArray());
    Tucker poorStart = Hosvd.of(Synthetic.of(seed + 1, 0, 1, dims)).truncate(shape);
    List<Double> history = new Hooi(6, 0).refine(x, poorStart).history();
    for (int sweep = 1; sweep < history.size(); sweep++) {
      assertTrue(history.get(sweep) <= history.get(sweep - 1) + 1e-14, history.toString());
    }
  }

  @Test
  void hooiHonoursItsSweepLimitAndTolerance() {
    Tensor x = Synthetic.of(4, 1, 0.01, 20, 18, 16);
    Tucker start = Hosvd.of(x).truncate(Shape.of(5, 4, 3));
    assertEquals(21, Hooi.paper().refine(x, start).history().size());
    assertEquals(
        List.of(1, 2),
        List.of(sweeps(new Hooi(0, 0), x, start), sweeps(new Hooi(9, 0.9), x, start)));
    assertThrows(BadInputException.class, () -> new Hooi(5, Double.NaN));
  }

  private static int sweeps(Hooi hooi, Tensor x, Tucker start) {
    return hooi.refine(x, start).history().size();
  }

  @Property(seed = "5", tries = 100)
  void partsOfADecompositionMatchTheWhole(@ForAll long seed) {
    Random random = new Random(seed);
    Plain plain = Layouts.wholeNumbers(random, 5, 4, 6);
    Tensor x = Layouts.any(random, plain);
    Tucker tucker = Hosvd.of(x).truncate(Drawn.anyShape(random, plain.dims));
    Plain whole = Drawn.rebuild(tucker);
    assertArrayEquals(whole.values, tucker.reconstruct().toArray(), 1e-9);
    assertArrayEquals(whole.unfold(1).getRow(2), tucker.slice(1, 2).toArray(), 1e-9);
    assertEquals(whole.get(4, 0, 3), tucker.get(4, 0, 3), 1e-9);
    assertEquals(plain.rre(whole), tucker.rre(x), ROUNDING);
  }

  @Test
  void theSameInputGivesTheSameBits() {
    Shape shape = Shape.of(9, 8, 7);
    double[][] factors = new double[2][];
    for (int run = 0; run < 2; run++) {
      Tensor x = Synthetic.of(6, 0.75, 0.01, 120, 110, 40);
      factors[run] =
          Hooi.standard().refine(x, Hosvd.of(x).truncate(shape)).tucker().factor(1).toArray();
    }
    assertArrayEquals(factors[0], factors[1]);
  }

  @Test
  void aTallUnfoldingUsesItsSmallSide() {
    // A Gram matrix of the long side would take 720 GB.
    Plain x = Plain.random(new Random(7), 300_000, 2, 2);
    assertArrayEquals(x.singularValues(0), Hosvd.of(x.tensor()).singularValues(0), 1e-8);
  }

  @Test
  void preciseKeepsTheValuesThatGramMatricesLose() {
    Plain hilbert = Plain.of(new long[] {20, 18, 16}, i -> 1.0 / (1 + i[0] + i[1] + i[2]));
    Hosvd precise = Hosvd.precise(hilbert.tensor());
    for (int mode = 0; mode < 3; mode++) {
      double[] expected = hilbert.singularValues(mode);
      assertTrue(expected[10] < 1e-9 * expected[0]);
      assertEquals(expected[10], precise.singularValues(mode)[10], expected[10] / 100);
      assertEquals(0, Hosvd.of(hilbert.tensor()).singularValues(mode)[10]);
    }
    Shape shape = Shape.of(10, 10, 10);
    double rre = hilbert.rre(Drawn.rebuild(precise.truncate(shape)));
    assertTrue(
        precise.lowerBound(shape) > 0
            && precise.lowerBound(shape) <= rre
            && rre <= 1.01 * precise.surrogateRre(shape));
  }

  @Property(seed = "9", tries = 20)
  void theBoundForABudgetIsTheLeastOverItsShapes(@ForAll long seed) {
    Random random = new Random(seed);
    Hosvd hosvd = Hosvd.of(Plain.random(random, 4, 5, 6).tensor());
    int budget = random.nextInt(16, 200);
    double least =
        IntStream.range(0, 120)
            .mapToObj(i -> Shape.of(1 + i / 30, 1 + i / 6 % 5, 1 + i % 6))
            .filter(hosvd.packing(budget)::isFeasible)
            .mapToDouble(hosvd::lowerBound)
            .min()
            .orElseThrow();
    assertEquals(least, hosvd.lowerBound(budget));
  }
}
