package io.github.coreshape.fit.tucker;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Deflations;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.svd.Leftovers;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.RangeFinder;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.ModeProducts;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * X with its long modes shortened, each to a few more vectors than its rank will be.
 *
 * <p>The first vectors come from a sample of X's fibers, and one pass projects X on them. That pass
 * also measures the norm, and watches for what the sample missed. The other long modes follow one
 * by one, on the shrinking tensor.
 */
final class Sketch implements AutoCloseable {
  /**
   * True spectra of fewer operations than this, a tenth of a second, cost little more than a
   * sample.
   */
  private static final double WORTH_SKETCHING = 6e9;

  /** A mode is long if it has this many times the vectors that it would keep. */
  private static final double LONG = 2;

  /** A pass with fewer vectors than this waits for memory, and is hardly quicker. */
  private static final int LEAST_COUNT = 24;

  /** The rank that a search for an error expects, until a sample says otherwise. */
  private static final int USUAL_RANK = 31;

  /**
   * An error is shared among the modes, so a rank is about this many times the one at which its
   * mode alone would lose it all.
   */
  private static final double SHARED = 1.7;

  /** A direction counts as missed if it is this much stronger than the weakest one that is kept. */
  private static final double CLEARLY = 1.5;

  /** Missed directions that hold less than this share of the error are let go. */
  private static final double NEGLIGIBLE = 2e-4;

  /** After this many passes for its first vectors, sampling is given up. */
  private static final int MOST_ATTEMPTS = 3;

  /** A projection of more than X over this makes way for the passes over X. */
  private static final int WORTH_FREEING = 8;

  final Tensor x;
  final ShapeSpace space;

  /** What the first pass made: the projection, and the finders and vectors of its modes. */
  private record First(
      Tensor y, Map<Integer, RangeFinder> finders, Map<Integer, Tensor> vectors, int attempts) {}

  private final First first;
  private final Map<Integer, Tensor> later = new HashMap<>();
  private final double[] lost;
  private final Map<Integer, double[]> missed = new HashMap<>();
  private Tensor small;
  private boolean resample;
  private boolean freed;

  private Sketch(Tensor x, ShapeSpace space, int[] ranks, First first) {
    this.x = x;
    this.space = space;
    this.first = first;
    lost = new double[x.order()];
    first.vectors().keySet().forEach(n -> lost[n] = outside() / first.vectors().size());
    small = first.y();
    for (int mode : longModes(x, space, ranks)) {
      if (!first.vectors().containsKey(mode)) {
        later.put(mode, RangeFinder.of(small, mode, count(ranks[mode])));
        Tensor smaller = ModeProducts.project(small, Map.of(mode, requireNonNull(later.get(mode))));
        lost[mode] = Spectrum.lostShare(smaller, x) - Spectrum.lostShare(small, x);
        freeSmall();
        small = smaller;
      }
    }
  }

  /**
   * Returns the vectors to keep for a rank: some to spare, and a multiple of 8, which BLAS likes.
   */
  private static int count(int rank) {
    return (int)
        Math.min(Integer.MAX_VALUE / 2, Math.max(LEAST_COUNT, (rank * 4L / 3 + 14) / 8 * 8));
  }

  /**
   * Returns the long modes, first those that shrink most. In a file, the last is cheap to sample.
   */
  private static List<Integer> longModes(Tensor x, ShapeSpace space, int[] ranks) {
    return IntStream.range(0, x.order())
        .filter(n -> !space.isWhole(n) && x.dim(n) >= LONG * count(ranks[n]))
        .boxed()
        .sorted(
            Comparator.comparingDouble(
                n -> x.isOnDisk() ? -n : ModeProducts.slowness(x, n) * count(ranks[n]) / x.dim(n)))
        .toList();
  }

  /** Tells whether a sketch may save time, or reads of a file. */
  static boolean mayPay(Tensor x) {
    return x.isOnDisk() || ModeSpectra.cost(x) >= WORTH_SKETCHING;
  }

  /** Tells the same for given ranks, which need no search and so little room around them. */
  static boolean mayPayAtAShape(Tensor x) {
    return mayPay(x) || x.size() >= CoreBox.LARGE;
  }

  /** Does what {@link #around} does for ranks that are only a guess. */
  static @Nullable Sketch guessing(Tensor x, ShapeSpace space, int[] guess) {
    return around(
        x, space, Arrays.stream(guess).map(rank -> Math.max(16, rank + rank / 5)).toArray());
  }

  /**
   * Sketches a row-major X for about these ranks. Returns null where the true spectra serve better.
   */
  static @Nullable Sketch around(Tensor x, ShapeSpace space, int[] ranks) {
    return around(x, space, ranks, null);
  }

  /** Sketches X for an error, with room for the rank that a sample of one mode seems to need. */
  static @Nullable Sketch reaching(Tensor x, ShapeSpace space, double maxRre) {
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
        return pass(x, space, ranks, finders, 1);
      }
    }
  }

  private static @Nullable Sketch around(
      Tensor x, ShapeSpace space, int[] ranks, @Nullable First earlier) {
    int attempts = earlier == null ? 1 : earlier.attempts() + 1;
    return attempts > MOST_ATTEMPTS
        ? null
        : pass(
            x,
            space,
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
    // Several modes go slab by slab, which cuts the first mode of X and needs the fibers of the
    // rest.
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
            .filter(some -> sizeAfter.applyAsDouble(some) <= Memory.lastingAllowance(x))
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

  private static @Nullable Sketch pass(
      Tensor x, ShapeSpace space, int[] ranks, Map<Integer, RangeFinder> finders, int attempts) {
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
    x.learnNorm(
        finders.values().stream()
            .mapToDouble(finder -> finder.leftovers().norm())
            .max()
            .orElseThrow());
    return new Sketch(x, space, ranks, new First(y, finders, vectors, attempts));
  }

  /** Returns X in the sketch's coordinates. */
  Tensor small() {
    return small;
  }

  /** Leaves its vectors, led by a fit's factors, and its projection of X to the proof. */
  Deflations handOver(Map<Integer, Tensor> fitted) {
    Map<Integer, Tensor> near = new TreeMap<>(first.vectors());
    near.putAll(later);
    near.replaceAll((mode, basis) -> Factors.startingWith(requireNonNull(fitted.get(mode)), basis));
    freeSmall();
    return new Deflations(x, near, freed ? null : first.y());
  }

  boolean shortens(int mode) {
    return small.dim(mode) < x.dim(mode);
  }

  /** Returns the share of ‖X‖² that shortening a mode lost. */
  double lost(int mode) {
    return lost[mode];
  }

  private double outside() {
    return Spectrum.lostShare(first.y(), x);
  }

  /**
   * Tells whether these ranks keep clear of the walls, and the samples missed nothing that they
   * would take in.
   *
   * @param weakest for each mode, the share of the last direction that its rank keeps
   */
  boolean suits(int[] ranks, IntToDoubleFunction weakest, double rre) {
    resample = freed;
    for (Map.Entry<Integer, RangeFinder> sampled : first.finders().entrySet()) {
      int mode = sampled.getKey();
      double gain =
          Arrays.stream(missed.computeIfAbsent(mode, n -> sampled.getValue().leftovers().missed()))
              .map(
                  energy ->
                      Math.max(
                          0, energy / x.norm() / x.norm() - CLEARLY * weakest.applyAsDouble(mode)))
              .sum();
      resample |= isCramped(mode, ranks) || gain > NEGLIGIBLE * rre;
    }
    return !resample && later.keySet().stream().noneMatch(mode -> isCramped(mode, ranks));
  }

  private boolean isCramped(int mode, int[] ranks) {
    return isCramped(ranks[mode], small.dim(mode));
  }

  private static boolean isCramped(int rank, long count) {
    return 5L * rank / 4 + 2 > count;
  }

  /** Frees this sketch for one around ranks that it did not suit, or for none. */
  @Nullable Sketch again(int[] ranks) {
    int[] roomy = ranks.clone();
    // A rank at a wall may want to be far past it.
    IntStream.range(0, ranks.length)
        .filter(n -> shortens(n) && isCramped(n, ranks))
        .forEach(n -> roomy[n] = Math.max(ranks[n], (int) small.dim(n)));
    if (!resample) {
      freeSmall();
      return new Sketch(x, space, roomy, first);
    }
    first
        .vectors()
        .forEach(
            (mode, vectors) -> roomy[mode] = Math.max(roomy[mode], (int) vectors.dim(1) * 5 / 8));
    close();
    return around(x, space, roomy, first);
  }

  /** Refines factors in the sketch's coordinates: first on the stored projection, then on X. */
  Hooi.Result polish(Hooi hooi, Polish.Start start) {
    if (freed) {
      return Polish.on(x, 0, start.lifted(later).lifted(first.vectors()), hooi);
    }
    Polish.Start onFirst = start.lifted(later).without(first.vectors().keySet());
    double othersShrink =
        onFirst.factors().entrySet().stream()
            .filter(e -> !first.vectors().containsKey(e.getKey()))
            .mapToDouble(e -> (double) e.getValue().dim(1) / x.dim(e.getKey()))
            .reduce(1, (a, b) -> a * b);
    if (x.isOnDisk()
        && othersShrink * x.size() > Memory.allowance(x)
        && first.finders().values().stream().allMatch(RangeFinder::isTall)) {
      // These vectors have had a whole pass already, and updating them would take several more.
      Hooi.Result result = Polish.on(first.y(), outside(), onFirst, hooi);
      Polish.Start found = new Polish.Start(result.tucker().factors(), result.rre(), Set.of());
      return new Hooi.Result(
          new Tucker(result.tucker().core(), found.lifted(first.vectors()).factors()),
          result.history());
    }
    // One update of each stale mode is enough here, as X itself comes next.
    Polish.Start refreshed = Polish.refresh(first.y(), outside(), onFirst);
    if (first.y().size() > x.size() / WORTH_FREEING) {
      close();
    }
    return Polish.on(x, 0, refreshed.lifted(first.vectors()), hooi);
  }

  private void freeSmall() {
    if (small.size() < first.y().size()) {
      small.close();
    }
  }

  @Override
  public void close() {
    freed = true;
    small.close();
    first.y().close();
  }
}
