package io.github.coreshape.packing.hardness;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.PackingResult;
import io.github.coreshape.packing.PackingSolvers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class HardnessTest {
  @Test
  void theReductionAnswersAsADirectSearchDoes() {
    Random random = new Random(17);
    int yes = 0;
    for (int trial = 0; trial < 700; trial++) {
      int count = 2 + 2 * random.nextInt(6);
      long[] weights =
          random.longs(count, 1, trial % 8 == 0 ? 1_000_000_000 : 3 + trial / 30).toArray();
      EquipartitionReduction reduction = EquipartitionReduction.of(weights);
      PackingResult best = PackingSolvers.exact().solve(reduction.problem());
      Optional<List<Integer>> direct =
          IntStream.range(0, 1 << count)
              .mapToObj(
                  set ->
                      IntStream.range(0, count).filter(n -> (set >> n) % 2 == 1).boxed().toList())
              .filter(half -> isHalf(weights, half))
              .findFirst();
      Optional<List<Integer>> found = reduction.partition(best.shape());
      assertEquals(direct.isPresent(), found.isPresent(), Arrays.toString(weights));
      if (direct.isPresent()) {
        yes++;
        assertTrue(isHalf(weights, found.orElseThrow()));
        assertEquals(reduction.threshold(), (long) best.objective());
        assertEquals(direct, reduction.partition(reduction.shape(direct.orElseThrow())));
      }
    }
    assertTrue(yes >= 200 && yes <= 500, yes + " of 700 are yes instances");
  }

  private static boolean isHalf(long[] weights, List<Integer> half) {
    return 2 * half.size() == weights.length
        && 2 * half.stream().mapToLong(n -> weights[n]).sum() == Arrays.stream(weights).sum();
  }

  @Test
  void followsTheConstruction() {
    // M = 22 and T = 4. N = 8 is the first with 2^(N - 2) > 4(N - 4) + 33.
    EquipartitionReduction reduction = EquipartitionReduction.of(3, 5, 8, 6);
    assertArrayEquals(new long[] {3, 5, 8, 6, 2, 2, 2, 2}, reduction.problem().dims());
    assertArrayEquals(new double[] {44, 25}, reduction.problem().sequence(0));
    assertEquals(64 + 16 + 33, reduction.problem().budget());
    assertEquals(22 * (32 - 6) + 11, reduction.threshold());
    assertEquals(Optional.empty(), reduction.partition(reduction.shape(List.of(0, 1))));
    assertEquals(Optional.empty(), reduction.partition(reduction.shape(List.of(2, 3))));
  }

  @Test
  void tellsWeightsOfATrillionThatDifferByOne() {
    long w = 1_000_000_000_000L;
    assertTrue(answer(w, w + 1, w + 2, w + 3));
    assertFalse(answer(w, w + 1, w + 2, w + 4));
  }

  private static boolean answer(long... weights) {
    EquipartitionReduction reduction = EquipartitionReduction.of(weights);
    return reduction
        .partition(PackingSolvers.exact().solve(reduction.problem()).shape())
        .isPresent();
  }

  @Test
  void refusesWhatItCannotReduceExactly() {
    long[] many = LongStream.rangeClosed(1, 126).toArray();
    for (long[] weights : new long[][] {{}, {1, 2, 3}, {0, 1}, {Long.MAX_VALUE, 1}, many}) {
      assertThrows(BadInputException.class, () -> EquipartitionReduction.of(weights));
    }
  }

  @Test
  void eachGreedyRuleLosesOnItsTrap() {
    PackingProblem first = GreedyTraps.forGreedy();
    assertEquals(29, PackingSolvers.greedy().solve(first).objective());
    assertEquals(100, PackingSolvers.exact().solve(first).objective());
    PackingProblem second = GreedyTraps.forBangForBuck();
    assertEquals(32, PackingSolvers.bangForBuck().solve(second).objective());
    assertEquals(61, PackingSolvers.exact().solve(second).objective());
  }
}
