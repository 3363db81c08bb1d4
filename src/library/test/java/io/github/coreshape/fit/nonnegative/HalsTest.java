package io.github.coreshape.fit.nonnegative;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class HalsTest {
  @Property(seed = "1", tries = 100)
  void itIsCoordinateDescentOnTheKroneckerProduct(@ForAll long seed) {
    Random random = new Random(seed);
    // Rising lengths, since the sweep goes in that order.
    long[] dims = random.longs(random.nextInt(1, 5), 1, 5).sorted().toArray();
    Map<Integer, Tensor> grams = new HashMap<>();
    for (int mode = 0; mode < dims.length; mode++) {
      Tensor u = Plain.random(random, 6, dims[mode]).tensor();
      if (random.nextInt(3) > 0) {
        grams.put(mode, u.times(0, u.permute(1, 0)));
      }
    }
    Plain start = Plain.random(random, dims);
    Plain b = Plain.random(random, dims);
    double[] z = start.values.clone();
    for (int step = 0; step < 5 * z.length; step++) {
      int i = step % z.length;
      double rest = b.values[i];
      for (int j = 0; j < z.length; j++) {
        rest -= j == i ? 0 : kronecker(grams, dims, i, j) * z[j];
      }
      z[i] = Math.max(0, rest / kronecker(grams, dims, i, i));
    }
    assertArrayEquals(z, Hals.improve(start.tensor(), grams, b.tensor()).toArray(), 1e-9);
  }

  private static double kronecker(Map<Integer, Tensor> grams, long[] dims, int i, int j) {
    long[] row = Dims.index(dims, i);
    long[] column = Dims.index(dims, j);
    return IntStream.range(0, dims.length)
        .mapToDouble(
            n ->
                grams.containsKey(n)
                    ? grams.get(n).get(row[n], column[n])
                    : row[n] == column[n] ? 1 : 0)
        .reduce(1, (a, b) -> a * b);
  }
}
