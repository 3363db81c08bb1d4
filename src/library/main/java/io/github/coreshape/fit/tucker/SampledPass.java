package io.github.coreshape.fit.tucker;

import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.storage.NormAndMean;
import io.github.coreshape.svd.Leftovers;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.RangeFinder;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * X projected on vectors that come from a sample of its fibers. The one pass that makes it also
 * measures the norm, and watches for what the sample missed.
 *
 * @param y the projection
 * @param ranks the ranks that it leaves room for
 * @param attempts the passes made so far, with this one
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record SampledPass(
    Tensor y,
    Map<Integer, RangeFinder> finders,
    Map<Integer, Tensor> vectors,
    int[] ranks,
    int attempts) {
  /** A mode is long if it has this many times the vectors that it would keep. */
  private static final double LONG = 2;

  /** In a file, each true spectrum would cost a read, so less shortening is worth having. */
  private static final double LONG_IN_A_FILE = 1.25;

  /** A pass with fewer vectors than this waits for memory, and is hardly quicker. */
  private static final int LEAST_COUNT = 24;

  /** The rank that a search for an error expects, until a sample says otherwise. */
  private static final int USUAL_RANK = 31;

  /**
   * An error is shared among the modes, so a rank is about this many times the one at which its
   * mode alone would lose it all.
   */
  private static final double SHARED = 1.7;

  /** After this many passes for its first vectors, sampling is given up. */
  private static final int MOST_ATTEMPTS = 3;

  /**
   * Returns the vectors to keep for a rank: some to spare, and a multiple of 8, which BLAS likes.
   */
  static int count(int rank) {
    return (int)
        Math.min(Integer.MAX_VALUE / 2, Math.max(LEAST_COUNT, (rank * 4L / 3 + 14) / 8 * 8));
  }

  /**
   * Returns the long modes, first those that shrink most. In a file, the last is cheap to sample.
   */
  static List<Integer> longModes(Tensor x, ShapeSpace space, int[] ranks) {
    return IntStream.range(0, x.order())
        .filter(
            n ->
                !space.isWhole(n)
                    && x.dim(n) >= (x.array().isOnDisk() ? LONG_IN_A_FILE : LONG) * count(ranks[n]))
        .boxed()
        .sorted(
            Comparator.comparingDouble(
                n -> x.array().isOnDisk() ? -n : (double) count(ranks[n]) / x.dim(n)))
        .toList();
  }

  /** Tells whether a rank leaves too few of some vectors to spare. */
  static boolean isCramped(int rank, long count) {
    return 5L * rank / 4 + 2 > count;
  }

  /**
   * Makes the pass for an error, with room for the rank that a sample of one mode seems to need.
   */
  static @Nullable SampledPass reaching(Tensor x, ShapeSpace space, double maxRre) {
    int[] ranks = new int[x.order()];
    for (int rank = USUAL_RANK; ; ) {
      int expected = rank;
      Arrays.setAll(ranks, n -> Math.max(space.least(n), Math.min(expected, space.most(n))));
      Map<Integer, RangeFinder> finders = finders(x, space, ranks, Map.of());
      for (Map.Entry<Integer, RangeFinder> sampled : finders.entrySet()) {
        Spectrum spectrum = sampled.getValue().ofSample();
        long least =
            IntStream.rangeClosed(0, count(expected))
                .filter(r -> spectrum.tail(r) > maxRre)
                .count();
        rank = (int) Math.max(rank, Math.min(SHARED * least, space.most(sampled.getKey())));
      }
      if (!isCramped(rank, count(expected))) {
        return pass(x, ranks, finders, 1);
      }
    }
  }

  /** Makes the pass for about these ranks, with what an earlier one missed. Null if none serves. */
  static @Nullable SampledPass around(
      Tensor x, ShapeSpace space, int[] ranks, @Nullable SampledPass earlier) {
    int attempts = earlier == null ? 1 : earlier.attempts() + 1;
    return attempts > MOST_ATTEMPTS
        ? null
        : pass(
            x,
            ranks,
            finders(x, space, ranks, earlier == null ? Map.of() : earlier.finders()),
            attempts);
  }

  /** Samples one long mode, or several if X projected on one would not fit in memory, or none. */
  private static Map<Integer, RangeFinder> finders(
      Tensor x, ShapeSpace space, int[] ranks, Map<Integer, RangeFinder> earlier) {
    List<Integer> modes = longModes(x, space, ranks);
    ToDoubleFunction<List<Integer>> sizeAfter =
        some ->
            some.stream()
                .mapToDouble(n -> (double) count(ranks[n]) / x.dim(n))
                .reduce((double) x.size(), (a, b) -> a * b);
    // Several modes go slab by slab. That cuts the first mode of X, and keeps the others' fibers.
    List<Integer> inSlabs =
        modes.stream()
            .filter(
                n ->
                    Arrays.stream(x.dims(), 0, n).anyMatch(dim -> dim > 1)
                        && x.dim(n) == ModeSpectra.side(x, n))
            .toList();
    List<Integer> chosen =
        Stream.concat(
                modes.stream().map(List::of),
                IntStream.rangeClosed(2, inSlabs.size()).mapToObj(n -> inSlabs.subList(0, n)))
            .filter(some -> sizeAfter.applyAsDouble(some) <= x.array().forAProjection())
            .findFirst()
            .orElse(List.of());
    Map<Integer, RangeFinder> finders = new HashMap<>();
    for (int mode : chosen) {
      RangeFinder finder = RangeFinder.onSample(x, mode, count(ranks[mode]), earlier.get(mode));
      if (finder == null) {
        return Map.of();
      }
      finders.put(mode, finder);
    }
    return finders;
  }

  private static @Nullable SampledPass pass(
      Tensor x, int[] ranks, Map<Integer, RangeFinder> finders, int attempts) {
    if (finders.isEmpty()) {
      return null;
    }
    Map<Integer, Tensor> vectors = new HashMap<>();
    Map<Integer, Leftovers> watchers = new HashMap<>();
    finders.forEach(
        (mode, finder) -> {
          vectors.put(mode, finder.vectors());
          if (!finder.isTall()) {
            watchers.put(mode, finder.leftovers());
          }
        });
    Tensor y = ModeProducts.project(x, vectors, watchers);
    if (!finders.values().stream().allMatch(finder -> finder.leftovers().isModerate())) {
      y.close();
      return null;
    }
    // The first product saw all of X, and any later one a part of it.
    x.array()
        .offer(
            finders.values().stream()
                .map(finder -> finder.leftovers().survey(x.size()))
                .max(Comparator.comparingDouble(NormAndMean::norm))
                .orElseThrow());
    return new SampledPass(y, finders, vectors, ranks, attempts);
  }
}
