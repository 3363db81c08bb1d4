package io.github.coreshape.packing;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/** Families of seeded non-increasing sequences. */
enum Decay {
  FLAT,
  TIED,
  UNIFORM,
  GEOMETRIC,
  POWER_LAW,
  /** A few values near 1, then a floor 20 to 30 orders of magnitude below. */
  CLIFF;

  double[] sequence(int length, Random random) {
    double rate = random.nextDouble();
    int cliff = 1 + random.nextInt(3);
    double[] rising =
        IntStream.rangeClosed(1, length)
            .mapToDouble(
                i ->
                    switch (this) {
                      case FLAT -> 1;
                      case TIED -> random.nextInt(4);
                      case UNIFORM -> random.nextDouble();
                      case GEOMETRIC -> Math.pow(0.5 + rate / 2, i);
                      case POWER_LAW -> Math.pow(i, -0.5 - 1.5 * rate);
                      case CLIFF -> i <= cliff ? 1 : Math.pow(10, -20 - 10 * random.nextDouble());
                    })
            .sorted()
            .toArray();
    return IntStream.range(0, length).mapToDouble(i -> rising[length - 1 - i]).toArray();
  }

  double[][] sequences(int order, int length, Random random) {
    double[][] sequences = new double[order][];
    Arrays.setAll(sequences, mode -> sequence(length, random));
    return sequences;
  }
}
