package io.github.coreshape.fit.tucker;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Fitter;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Where singular values tie, the HOSVD is a saddle. The best fit of such data is known exactly. */
class TiedValuesTest {
  private static int[] shuffled(int length, Random random) {
    List<Integer> indices = new ArrayList<>(IntStream.range(0, length).boxed().toList());
    Collections.shuffle(indices, random);
    return indices.stream().mapToInt(i -> i).toArray();
  }

  /** Returns equal blocks of ones that share no index. Any k of them have the RRE 1 − k/count. */
  private static Tensor blocks(int count, int side, long seed) {
    Random random = new Random(seed);
    int length = count * side;
    int[][] place = {shuffled(length, random), shuffled(length, random), shuffled(length, random)};
    return Plain.of(
            new long[] {length, length, length},
            i ->
                IntStream.range(0, 3).map(n -> place[n][(int) i[n]] / side).distinct().count() == 1
                    ? 1
                    : 0)
        .tensor();
  }

  @Property(seed = "1", tries = 6)
  void everyFormatAndGoalFindsWholeBlocks(@ForAll long seed) {
    Random random = new Random(seed);
    int count = 4 * random.nextInt(1, 4);
    int kept = count / 4 * random.nextInt(1, 4);
    Tensor x = blocks(count, random.nextInt(1, 4), seed);
    double least = 1 - (double) kept / count;
    Map<String, Shape> shapes =
        Map.of(
            "tucker", Shape.of(kept, kept, kept),
            "tt", Shape.of(kept, kept),
            "ht", Shape.of(kept, kept, kept, kept),
            "cp", Shape.of(kept));
    shapes.forEach(
        (format, shape) -> {
          Fitter fitter = CoreShape.on(x).format(format).withoutBound();
          Fit given = fitter.fit(shape);
          assertEquals(least, given.rre(), 1e-4, format + " " + given);
          Fit within = fitter.fit(Budget.of(given.parameters()));
          assertTrue(within.rre() <= least + 1e-4, format + " " + within);
          Fit reaching = fitter.fitMaxRre(format.equals("cp") ? least + 1e-3 : least);
          assertTrue(reaching.parameters() <= given.parameters(), format + " " + reaching);
        });
    Fit parts = CoreShape.on(x).nonNegative().fit(Shape.of(kept, kept, kept));
    assertEquals(least, parts.rre(), 1e-3, parts.toString());
  }

  @Test
  void soDoesTheReductionOfALargeTensor() {
    Tensor x = blocks(12, 11, 1);
    for (Fitter fitter : List.of(CoreShape.on(x), CoreShape.on(x).withoutBound())) {
      assertEquals(1.0 / 12, fitter.fit(Shape.of(11, 11, 11)).rre(), 1e-6);
      assertEquals(0.75, fitter.fit(Shape.of(3, 3, 3)).rre(), 1e-6);
    }
  }

  /** Refining multiplies what such a fit keeps, and hardly changes its error. */
  @Test
  void anErrorNearOneIsReachedWithLittleToSpare() {
    Random random = new Random(3);
    int[][] indices = new int[3][];
    Arrays.setAll(indices, mode -> random.ints(6_000, 0, 500).toArray());
    Tensor x = Tensor.sparse(indices, random.doubles(6_000, 1, 5).toArray(), 500, 500, 500);
    Fit given = CoreShape.on(x).withoutBound().fit(Shape.of(5, 5, 5));
    Fit reached = CoreShape.on(x).withoutBound().fitMaxRre(given.rre());
    assertTrue(reached.parameters() <= 1.25 * given.parameters(), reached + " against " + given);
  }

  /** The fit is made without the empty slices, and must be put back in the right rows. */
  @Test
  void emptySlicesOfASparseTensorChangeNothing() {
    Random random = new Random(2);
    int[][] indices = {new int[60], shuffled(60, random), shuffled(60, random)};
    Arrays.setAll(indices[0], i -> 30 * i + 7);
    double[] values = IntStream.range(0, 60).mapToDouble(i -> i < 10 ? 2 : 1).toArray();
    Tensor x = Tensor.sparse(indices, values, 2_000, 60, 90);
    Fit fit = CoreShape.fit(x, Shape.of(10, 10, 10));
    assertEquals(50.0 / 90, fit.decomposition().rre(x), 1e-9);
    assertEquals(50.0 / 90, fit.rre(), 1e-9);
    assertEquals(50.0 / 90, fit.rreLowerBound().orElseThrow(), 2e-3);
    assertEquals(fit.shape(), CoreShape.fit(x, Budget.of(fit.parameters())).shape());
    assertEquals(0, CoreShape.fit(x, Shape.of(70, 60, 70)).decomposition().rre(x), 1e-12);
  }
}
