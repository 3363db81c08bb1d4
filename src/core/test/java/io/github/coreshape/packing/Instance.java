package io.github.coreshape.packing;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** A small seeded problem, with a plain search in exact arithmetic that shares no solver's code. */
@SuppressWarnings("ArrayRecordComponent") // Instances are never compared.
record Instance(long[] dims, double[][] sequences, long budget) {
  /**
   * Mixes the families of sequences. Half of the budgets are a shape's cost, or one short of it.
   */
  static Instance random(long seed, int order, int longest) {
    Random random = new Random(seed);
    long[] dims = new long[order];
    double[][] sequences = new double[order][];
    int[] someShape = new int[order];
    Decay[] families = Decay.values();
    Decay shared = random.nextBoolean() ? families[random.nextInt(families.length)] : null;
    for (int mode = 0; mode < order; mode++) {
      int length = Math.max(random.nextInt(longest), random.nextInt(longest)) + 1;
      Decay decay = shared != null ? shared : families[random.nextInt(families.length)];
      sequences[mode] = decay.sequence(length, random);
      dims[mode] = (long) length + (random.nextInt(3) == 0 ? random.nextInt(30) : 0);
      someShape[mode] = 1 + random.nextInt(length);
    }
    long least = 1 + Arrays.stream(dims).sum();
    long cost = new Instance(dims, sequences, 0).cost(someShape);
    long budget =
        random.nextBoolean() ? cost - random.nextInt(2) : random.nextLong(least, 2 * cost);
    return new Instance(dims, sequences, Math.max(least, budget));
  }

  PackingProblem problem() {
    return PackingProblem.of(dims, sequences, budget);
  }

  static long core(int[] ranks) {
    return Arrays.stream(ranks).asLongStream().reduce(1, Math::multiplyExact);
  }

  long factors(int[] ranks) {
    return IntStream.range(0, ranks.length).mapToLong(n -> dims[n] * ranks[n]).sum();
  }

  long cost(int[] ranks) {
    return core(ranks) + factors(ranks);
  }

  boolean fits(int[] ranks) {
    return cost(ranks) <= budget;
  }

  BigDecimal value(int[] ranks) {
    return IntStream.range(0, ranks.length)
        .boxed()
        .flatMap(n -> Arrays.stream(sequences[n]).limit(ranks[n]).mapToObj(BigDecimal::new))
        .reduce(BigDecimal.ZERO, BigDecimal::add);
  }

  /** Returns the shape with the largest value, and of several the cheapest. */
  int[] best(Predicate<int[]> allowed) {
    int[] ranks = new int[dims.length];
    Arrays.fill(ranks, 1);
    int[] best = null;
    BigDecimal bestValue = BigDecimal.valueOf(-1);
    do {
      if (allowed.test(ranks)) {
        BigDecimal value = value(ranks);
        int order = value.compareTo(bestValue);
        if (order > 0 || (order == 0 && cost(ranks) < cost(best))) {
          best = ranks.clone();
          bestValue = value;
        }
      }
    } while (advance(ranks));
    return best;
  }

  private boolean advance(int[] ranks) {
    for (int mode = 0; mode < ranks.length; mode++) {
      if (++ranks[mode] <= sequences[mode].length) {
        return true;
      }
      ranks[mode] = 1;
    }
    return false;
  }

  /** Asserts that a shape is allowed and keeps this share of the best allowed value. */
  void assertWithin(double ratio, Shape shape, Predicate<int[]> allowed) {
    assertTrue(allowed.test(shape.toArray()), () -> shape + " is not feasible");
    double optimum = value(best(allowed)).doubleValue();
    double found = value(shape.toArray()).doubleValue();
    assertTrue(found >= ratio * optimum * (1 - 1e-12), () -> found + " against " + optimum);
  }
}
