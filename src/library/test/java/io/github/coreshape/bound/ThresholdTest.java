package io.github.coreshape.bound;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ThresholdTest {
  /** As in the colours of a video. Later edges would not charge the second colour again. */
  @Test
  void aSteepSpectrumIsChargedInFull() {
    assertEquals(1, Threshold.passedOn(new double[] {0.99, 0.004, 0.0005}, 1, 0.015, 3));
  }

  @Test
  void aFlatSpectrumPassesOnTwiceItsRank() {
    double[] w = new double[100];
    Arrays.fill(w, 0.01);
    assertEquals(20, Threshold.passedOn(w, 10, 0.9, w.length));
  }

  @Property(tries = 200, seed = "22")
  void moreLossToComePassesOnMoreButNeverRunsOutOfVectors(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 40) int rank) {
    SplittableRandom random = new SplittableRandom(seed);
    double decay = random.nextDouble(3);
    double[] w = IntStream.rangeClosed(1, 100).mapToDouble(i -> Math.pow(i, -decay)).toArray();
    int before = Threshold.passedOn(w, rank, 0, w.length);
    assertEquals(rank, before);
    for (double later = 1e-6; later < 1e6; later *= 4) {
      int count = Threshold.passedOn(w, rank, later, w.length);
      assertTrue(before <= count && count < Threshold.vectors(rank), later + ": " + count);
      before = count;
    }
  }
}
