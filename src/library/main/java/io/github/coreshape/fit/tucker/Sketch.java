package io.github.coreshape.fit.tucker;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.RangeFinder;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * X with its long modes shortened, each to a few more vectors than its rank will be.
 *
 * <p>A {@link SampledPass} shortens the first. The other long modes follow one by one, on the
 * shrinking tensor.
 */
final class Sketch implements AutoCloseable {
  /**
   * True spectra of fewer operations than this, a tenth of a second, cost little more than a
   * sample.
   */
  private static final double WORTH_SKETCHING = 6e9;

  /** A direction counts as missed if it is this much stronger than the weakest one that is kept. */
  private static final double CLEARLY = 1.5;

  /** Missed directions that hold less than this share of the error are let go. */
  private static final double NEGLIGIBLE = 2e-4;

  /** A projection of more than X over this makes way for the passes over X. */
  private static final int WORTH_FREEING = 8;

  final Tensor x;
  final ShapeSpace space;

  private final SampledPass first;
  private final Map<Integer, Tensor> later = new HashMap<>();
  private final double[] lost;
  private final Map<Integer, double[]> missed = new HashMap<>();
  private Tensor small;
  private boolean resample;
  private boolean freed;

  private Sketch(Tensor x, ShapeSpace space, int[] ranks, SampledPass first) {
    this.x = x;
    this.space = space;
    this.first = first;
    lost = new double[x.order()];
    first.vectors().keySet().forEach(n -> lost[n] = outside() / first.vectors().size());
    small = first.y();
    for (int mode : SampledPass.longModes(x, space, ranks)) {
      if (!first.vectors().containsKey(mode)) {
        later.put(mode, RangeFinder.of(small, mode, SampledPass.count(ranks[mode])));
        Tensor smaller = ModeProducts.project(small, Map.of(mode, requireNonNull(later.get(mode))));
        lost[mode] = Spectrum.lostShare(smaller, x) - Spectrum.lostShare(small, x);
        freeSmall();
        small = smaller;
      }
    }
  }

  /**
   * Tells whether a sketch may save time, or reads of a file. Most fibers of a sparse X are empty.
   */
  static boolean mayPay(Tensor x) {
    return x.array().isOnDisk() || (!x.isSparse() && ModeSpectra.cost(x) >= WORTH_SKETCHING);
  }

  /** Tells the same for given ranks, which need no search and so little room around them. */
  static boolean mayPayAtAShape(Tensor x) {
    return mayPay(x) || (!x.isSparse() && x.size() >= CoreBox.LARGE);
  }

  /** Does what {@link #around} does for ranks that are only a guess. */
  static @Nullable Sketch guessing(Tensor x, ShapeSpace space, int[] guess) {
    Sketch roomy =
        around(x, space, Arrays.stream(guess).map(rank -> Math.max(16, rank + rank / 5)).toArray());
    return roomy == null && x.array().isOnDisk() ? around(x, space, guess) : roomy;
  }

  /**
   * Sketches a row-major X for about these ranks. Returns null where the true spectra serve better.
   */
  static @Nullable Sketch around(Tensor x, ShapeSpace space, int[] ranks) {
    return after(SampledPass.around(x, space, ranks, null), x, space);
  }

  /** Does the same for an error, with room for the ranks that a sample seems to need. */
  static @Nullable Sketch reaching(Tensor x, ShapeSpace space, double maxRre) {
    return after(SampledPass.reaching(x, space, maxRre), x, space);
  }

  private static @Nullable Sketch after(@Nullable SampledPass first, Tensor x, ShapeSpace space) {
    return first == null ? null : new Sketch(x, space, first.ranks(), first);
  }

  /** Returns X in the sketch's coordinates. */
  Tensor small() {
    return small;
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
    return SampledPass.isCramped(ranks[mode], small.dim(mode));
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
    return after(SampledPass.around(x, space, roomy, first), x, space);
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
    if (x.array().isOnDisk()
        && othersShrink * x.size() > x.array().allowance()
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
