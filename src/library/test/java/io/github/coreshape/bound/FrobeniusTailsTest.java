package io.github.coreshape.bound;

import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.tensor.Drawn;
import io.github.coreshape.tensor.Plain;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;

class FrobeniusTailsTest {
  /** The iteration is played by one that misses some values and finds others too low. */
  @Property(seed = "1", tries = 200)
  void noTailIsAboveTheTrueOneWhateverWasMissed(@ForAll long seed) {
    Random random = new Random(seed);
    Plain plain = Drawn.scattered(random, 0.2, random.nextInt(2, 25), 6, 7);
    plain.values[0] = 1 + random.nextInt(2) * 30;
    Panels a = Panels.scaled(Tensors.array(Drawn.sparse(plain)), 0);
    RealMatrix unfolded = plain.unfold(0);
    double[] shares =
        Arrays.stream(new SingularValueDecomposition(unfolded).getSingularValues())
            .map(s -> Math.pow(s / unfolded.getFrobeniusNorm(), 2))
            .toArray();
    double low = random.nextDouble(0.7, 1);
    double[] found =
        Arrays.stream(shares)
            .filter(w -> random.nextInt(5) > 0)
            .limit(random.nextInt(12))
            .map(w -> low * w)
            .toArray();

    double[] tails = FrobeniusTails.of(a, found, 1e9);
    double[] fromAll = FrobeniusTails.of(a, shares, 1e9);

    for (int rank = 1; rank <= shares.length; rank++) {
      double tail = Arrays.stream(shares).skip(rank).sum();
      assertTrue(
          tails[rank] <= tail && tails[Math.min(rank + 1, shares.length)] <= tails[rank],
          "at " + rank);
      assertTrue(tails[rank] <= fromAll[rank] && fromAll[rank] <= tail, "at " + rank);
    }
    assertTrue(Arrays.stream(FrobeniusTails.of(a, found, -1)).allMatch(tail -> tail == 0));
  }
}
