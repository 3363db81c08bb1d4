package io.github.coreshape.packing;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.shapes.GridSearch;
import io.github.coreshape.shapes.Objective;
import io.github.coreshape.shapes.ShapeSpace;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;

class GridSearchTest {
  @Property(seed = "11", tries = 200)
  void gridIsTheCeilingsOfThePowers(@ForAll @DoubleRange(min = 0.01, max = 1) double epsilon) {
    int[] expected =
        IntStream.range(0, 800)
            .map(k -> (int) Math.ceil(Math.pow(1 + epsilon, k)))
            .filter(rank -> rank <= 1000)
            .distinct()
            .toArray();
    assertArrayEquals(
        expected,
        new GridSearch(epsilon).powers(1000, Math::ceil).mapToInt(r -> (int) r).toArray());
  }

  @Test
  void aTinyEpsilonGivesEveryRank() {
    assertArrayEquals(
        new int[] {1, 2, 3, 4, 5},
        new GridSearch(1e-300).powers(5, Math::ceil).mapToInt(r -> (int) r).toArray());
  }

  @Property(seed = "12", tries = 200)
  void keepsLemma43OnAnyDownwardClosedSet(
      @ForAll long seed, @ForAll @DoubleRange(min = 0.05, max = 1) double epsilon) {
    Instance instance = Instance.random(seed, 3, 14);
    // Every downward-closed set is a union of boxes.
    Random random = new Random(~seed);
    List<int[]> corners =
        IntStream.range(0, 4).mapToObj(i -> random.ints(3, 1, 15).toArray()).toList();
    Predicate<int[]> inSet =
        r -> corners.stream().anyMatch(c -> r[0] <= c[0] && r[1] <= c[1] && r[2] <= c[2]);
    Shape shape = maximize(instance.sequences(), epsilon, inSet);
    instance.assertWithin(1 / (1 + epsilon), shape, inSet);

    int[] grid = new GridSearch(epsilon).powers(14, Math::ceil).mapToInt(r -> (int) r).toArray();
    int[] bestOnGrid =
        instance.best(
            inSet.and(r -> Arrays.stream(r).allMatch(x -> Arrays.binarySearch(grid, x) >= 0)));
    assertTrue(instance.value(shape.toArray()).compareTo(instance.value(bestOnGrid)) >= 0);
  }

  @Property(seed = "13", tries = 100)
  void keepsLemma43OnTuckerPacking(
      @ForAll long seed, @ForAll @DoubleRange(min = 0.05, max = 1) double epsilon) {
    Instance instance = Instance.random(seed, 3, 14);
    PackingResult result = PackingSolvers.grid(epsilon).solve(instance.problem());
    assertEquals(1 / (1 + epsilon), result.guarantee().ratio());
    instance.assertWithin(1 / (1 + epsilon), result.shape(), instance::fits);
  }

  @Test
  void judgesTheWorkByTheFeasibleSetAndNotByTheGrid() {
    double[][] sequences = Decay.FLAT.sequences(20, 100, new Random(0));
    Shape shape = maximize(sequences, 1, r -> ShapeSpace.coreCost(r) <= 16);
    assertEquals(16, shape.rank(19));
    PackingProblemTest.assertRefused("7e+16", () -> maximize(sequences, 1, r -> r[0] < 64));
  }

  private static Shape maximize(double[][] sequences, double epsilon, Predicate<int[]> feasible) {
    return Shape.of(
        new GridSearch(epsilon)
            .best(new Objective(sequences), n -> sequences[n].length, feasible, Arrays::compare));
  }
}
