package io.github.coreshape.tree;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.packing.Guarantee;
import io.github.coreshape.packing.PackingResult;
import io.github.coreshape.packing.Shape;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;

class TreePackingTest {
  /** Values that fall by random steps, with ties and zeros. */
  private static TreePacking problem(Case c, long budget) {
    double[][] sequences = new double[c.layout.root][];
    for (int edge = 0; edge < sequences.length; edge++) {
      int length = (int) Math.min(7, c.layout.rows(edge));
      sequences[edge] = c.random.ints(length, -30, 1).sorted().mapToDouble(v -> v * v).toArray();
    }
    return new TreePacking(c.layout, sequences, budget, true);
  }

  @Property(seed = "1", tries = 200)
  void theorem56(@ForAll long seed, @ForAll @DoubleRange(min = 0.05, max = 1) double epsilon) {
    Case c = new Case(seed, 4, 7);
    long budget = c.anyBudget();
    TreePacking usable = problem(c, budget);
    PackingResult grid = usable.asPrinted().grid(epsilon);
    assertTrue(grid.cost() <= budget);
    assertTrue(grid.objective() * (1 + epsilon) >= usable.asPrinted().bruteForce().objective());
    PackingResult lowered = usable.grid(epsilon);
    assertArrayEquals(c.layout.usable(grid.shape().toArray()), lowered.shape().toArray());
    assertTrue(
        lowered.objective() >= lowered.guarantee().ratio() * usable.bruteForce().objective());
  }

  @Property(seed = "2", tries = 200)
  void dynamicProgrammingFindsTheOptimum(@ForAll long seed) {
    Case c = new Case(seed, 4, 7);
    TreePacking usable = problem(c, c.anyBudget());
    for (TreePacking problem : List.of(usable, usable.asPrinted())) {
      PackingResult solved = problem.solve();
      PackingResult best = problem.bruteForce();
      assertEquals(Guarantee.OPTIMAL, solved.guarantee());
      assertEquals(best.objective(), solved.objective());
      assertEquals(best.cost(), solved.cost());
    }
    int[] ranks = usable.solve().shape().toArray();
    assertArrayEquals(c.layout.usable(ranks), ranks);
  }

  @Test
  void paysForNoRankThatNoTensorCanUse() {
    double[][] sequences = {{9, 8, 7, 6}, {9, 1, 1, 1}};
    TreePacking matrix = TreePacking.of(Tree.star(2), new long[] {4, 4}, sequences, 24);
    assertEquals(Shape.of(4, 1), matrix.asPrinted().solve().shape());
    assertEquals(Shape.of(2, 2), matrix.solve().shape());
    assertEquals(4 * 2 + 4 * 2 + 2 * 2, matrix.solve().cost());
  }

  @Test
  void solvesWhereTheGridExplodes() {
    long[] dims = new long[16];
    Arrays.fill(dims, 8);
    TreeLayout layout = TreeLayout.named(Tree.balanced(16).toString(), dims);
    Random random = new Random(3);
    double[][] sequences = new double[layout.root][];
    for (int edge = 0; edge < layout.root; edge++) {
      double decay = 1 + random.nextDouble();
      sequences[edge] =
          IntStream.rangeClosed(1, Math.min(500, layout.side(edge)))
              .mapToDouble(i -> Math.pow(i, -decay))
              .toArray();
    }
    TreePacking problem = TreePacking.of(Tree.parse(layout.tree()), dims, sequences, 200_000);
    assertThrows(BadInputException.class, () -> problem.grid(0.25));
    PackingResult result = problem.solve();
    assertTrue(result.cost() <= 200_000 && result.cost() > 199_000, result.toString());
    assertTrue(result.guarantee().ratio() > 0.9, result.toString());
  }

  @Test
  void refusesWhatIsNoProblem() {
    long[] dims = {2, 2};
    for (double[][] sequences :
        List.of(
            new double[][] {{1}},
            new double[][] {{1}, {}},
            new double[][] {{1}, {1, 2}},
            new double[][] {{1}, {3, 2, 1}},
            new double[][] {{1}, {Double.NaN}})) {
      assertThrows(BadInputException.class, () -> TreePacking.of(Tree.star(2), dims, sequences, 9));
    }
    double[][] fine = {{1}, {1}};
    assertThrows(BadInputException.class, () -> TreePacking.of(Tree.star(2), dims, fine, 4));
    assertThrows(BadInputException.class, () -> TreePacking.of(Tree.star(3), dims, fine, 9));
  }

  @Test
  void sequencesOfZerosHaveAProvenOptimumHoweverManyShapesFit() {
    long[] dims = {300, 300, 300, 300, 300};
    PackingResult result =
        TreePacking.of(Tree.star(5), dims, new double[5][300], 10_000_000_000L).solve();
    assertEquals(Guarantee.OPTIMAL, result.guarantee());
    assertEquals(Shape.of(1, 1, 1, 1, 1), result.shape());
  }
}
