package io.github.coreshape.fit.tucker;

import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.ProvenSvd;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The leading vectors of each mode of X, among which a search chooses. They are either the true
 * singular vectors, or those of a {@link Sketch} of X, which costs far less on a large tensor.
 */
final class Bases {
  /** Below this RRE, the vectors must be the true ones: a sketch's own error would show. */
  static final double NEAR_ROUNDING = 1e-7;

  /** A share above this is clear of rounding, and counts towards an exact rank. */
  private static final double CLEAR_SHARE = 1e-8;

  /** A search for an error starts with all values of a mode up to this long, and else with few. */
  private static final int SHORT_MODE = 2048;

  private static final int FIRST_VALUES = 32;

  /** A rank is cramped unless there are this many times its vectors. */
  private static final double ROOM = 1.25;

  /**
   * A sketch whose error is this factor above that on X may have ranked the shapes wrongly. Below
   * it, searching again gained 0.02% at most, in up to three times the time.
   */
  private static final double MISLEADING = 1.018;

  /** A sketch, and how to do without it. */
  private record Shortcut(Sketch sketch, Supplier<Bases> longWay) {}

  final Tensor x;
  final ShapeSpace space;
  final ModeSpectra spectra;

  /** For each mode, the largest rank that the goal could use. */
  private final int[] most;

  private final @Nullable Shortcut shortcut;

  private final Map<Long, Shape> packed = new HashMap<>();

  /** The share of ‖X‖² that the spectra's tensor holds. */
  private final double kept;

  Bases(ModeSpectra spectra, ShapeSpace space, long budget) {
    this(spectra.tensor(), space, spectra, affordable(space, budget), null);
  }

  private Bases(
      Tensor x, ShapeSpace space, ModeSpectra spectra, int[] most, @Nullable Shortcut shortcut) {
    this.x = x;
    this.space = space;
    this.spectra = spectra;
    this.most = most;
    this.shortcut = shortcut;
    kept = 1 - Spectrum.lostShare(spectra.tensor(), x);
  }

  private static int[] affordable(ShapeSpace space, long budget) {
    return IntStream.range(0, space.order())
        .map(n -> space.isWhole(n) ? 1 : space.largest(n, space.smallest(), budget))
        .toArray();
  }

  /**
   * Computes the true vectors that a budget can pay for, no more precisely than its error needs.
   */
  static Bases within(Tensor x, ShapeSpace space, long budget) {
    return within(x, space, budget, affordable(space, budget));
  }

  /**
   * Does the same for about these ranks. Vectors are most of the work on a sparse tensor, so its
   * long modes start with just enough, and get more when they are {@link #settled}.
   */
  static Bases within(Tensor x, ShapeSpace space, long budget, int[] expected) {
    int[] counts = affordable(space, budget);
    for (int mode = 0; mode < counts.length; mode++) {
      if (x.isSparse() && x.dim(mode) > SHORT_MODE) {
        counts[mode] = (int) Math.min(counts[mode], ROOM * expected[mode] + 2);
      }
    }
    Precision precision = Precision.SINGLE;
    while (true) {
      Bases bases = new Bases(new ModeSpectra(x, mode -> counts[mode], precision), space, budget);
      Shape best = bases.packed(budget);
      boolean cuts = bases.modes().anyMatch(mode -> best.rank(mode) < ModeSpectra.side(x, mode));
      precision =
          cuts ? Precision.forTail(bases.surrogate(best.toArray()) / x.order()) : Precision.DOUBLE;
      if (bases.spectra.isAtLeast(precision)
          || x.array().isVast()
          || (bases.spectra.isAtLeast(Precision.DOUBLE) && bases.showsExactRank())) {
        return bases;
      }
    }
  }

  /** Computes true vectors for an error, whose ranks are not known yet. */
  static Bases reaching(Tensor x, ShapeSpace space, double maxRre) {
    IntUnaryOperator counts = mode -> x.dim(mode) <= SHORT_MODE ? SHORT_MODE : FIRST_VALUES;
    Bases bases = new Bases(new ModeSpectra(x, counts, Precision.DOUBLE), space, Long.MAX_VALUE);
    return maxRre < Spectrum.RESIDUAL_BELOW && !bases.showsExactRank()
        ? new Bases(new ModeSpectra(x, counts, Precision.QR), space, Long.MAX_VALUE)
        : bases;
  }

  /**
   * Takes the vectors of a sketch, for ranks that a budget can pay for; without one, the long way.
   */
  static Bases of(@Nullable Sketch sketch, long budget, Supplier<Bases> longWay) {
    if (sketch == null) {
      return longWay.get();
    }
    return of(new Shortcut(sketch, longWay), affordable(sketch.space, budget));
  }

  private static Bases of(Shortcut shortcut, int[] most) {
    Sketch sketch = shortcut.sketch();
    IntUnaryOperator counts = mode -> sketch.shortens(mode) ? Integer.MAX_VALUE : most[mode];
    return new Bases(
        sketch.x,
        sketch.space,
        new ModeSpectra(sketch.small(), counts, Precision.DOUBLE),
        most,
        shortcut);
  }

  /** Returns bases that have room around the ranks that they themselves call for. */
  Bases settled(Function<Bases, int[]> ranks) {
    Bases next = suiting(ranks.apply(this));
    return next.equals(this) ? this : next.settled(ranks);
  }

  /** Returns these bases, or the true ones if these ranks leave too little error for a sketch. */
  Bases fineEnoughFor(int[] ranks) {
    if (shortcut == null || surrogate(ranks) >= NEAR_ROUNDING * x.order()) {
      return this;
    }
    release();
    return shortcut.longWay().get();
  }

  /** Returns these bases, or far roomier ones if a polish on X shows that they hid too much. */
  Bases trustedAfter(Hooi.Result polished) {
    return isSketch() && polished.history().get(0) > MISLEADING * polished.rre()
        ? suiting(
            Arrays.stream(polished.tucker().shape().toArray()).map(rank -> 2 * rank + 16).toArray())
        : this;
  }

  /** Returns these bases if they have room around some ranks, and else ones that have more. */
  Bases suiting(int[] ranks) {
    if (shortcut == null) {
      int[] cramped =
          modes()
              .filter(n -> !space.isWhole(n) && known(n) < wanted(n, (int) (ROOM * ranks[n]) + 1))
              .toArray();
      Arrays.stream(cramped)
          .forEach(n -> spectra.extend(n, wanted(n, Math.max(2 * ranks[n], 2 * known(n)))));
      return cramped.length == 0 ? this : new Bases(x, space, spectra, most, null);
    }
    Sketch sketch = shortcut.sketch();
    Bases fine = fineEnoughFor(ranks);
    if (!fine.equals(this)) {
      return fine;
    }
    if (sketch.suits(
        ranks,
        mode -> tail(mode, ranks[mode] - 1) - tail(mode, ranks[mode]),
        surrogate(ranks) / x.order())) {
      return this;
    }
    Sketch next = sketch.again(ranks);
    return next == null
        ? shortcut.longWay().get()
        : of(new Shortcut(next, shortcut.longWay()), most);
  }

  private int wanted(int mode, int count) {
    return Math.min(count, Math.min(most[mode], ModeSpectra.side(x, mode)));
  }

  boolean isSketch() {
    return shortcut != null;
  }

  IntStream modes() {
    return IntStream.range(0, x.order());
  }

  /** Returns how many vectors of a mode are at hand. */
  int known(int mode) {
    return spectra.known(mode);
  }

  /** Returns the share of ‖X‖² that cutting one mode loses; of a sketch, an estimate. */
  double tail(int mode, int rank) {
    double tail = spectra.spectrum(mode).tail(rank);
    return shortcut == null ? tail : shortcut.sketch().lost(mode) + kept * tail;
  }

  /**
   * Does the same as if no other mode had been cut, which matters if a sketch holds little of X.
   */
  double tailAlone(int mode, int rank) {
    double lost = shortcut == null ? 0 : shortcut.sketch().lost(mode);
    return lost + (1 - lost) * spectra.spectrum(mode).tail(rank);
  }

  /** Returns the surrogate loss of Definition 3.3, over ‖X‖². */
  double surrogate(int[] ranks) {
    double sum = 0;
    for (int mode = 0; mode < ranks.length; mode++) {
      sum += space.isWhole(mode) ? 0 : tail(mode, ranks[mode]);
    }
    return sum;
  }

  PackingProblem packing(long budget) {
    return Hosvd.packing(spectra, space, budget);
  }

  /** Returns the optimum of the packing problem. */
  Shape packed(long budget) {
    return packed.computeIfAbsent(
        budget, unused -> PackingSolvers.exact().solve(packing(budget)).shape());
  }

  /** Returns new copies of the leading vectors, in the coordinates of the spectra's tensor. */
  Map<Integer, Tensor> factors(int[] ranks) {
    return spectra.factors(space, ranks);
  }

  /** Goes on with HOOI on X, from factors in the coordinates of the spectra's tensor. */
  Hooi.Result polish(Hooi hooi, Polish.Start start) {
    return shortcut == null ? Polish.on(x, 0, start, hooi) : shortcut.sketch().polish(hooi, start);
  }

  /**
   * Returns the true singular values of a mode of X, as a proof may use them, if they are at hand.
   */
  @Nullable ProvenSvd proven(int mode) {
    return shortcut == null ? spectra.proven(mode) : null;
  }

  /** Frees the sketch, if there is one. */
  void release() {
    if (shortcut != null) {
      shortcut.sketch().close();
    }
  }

  /**
   * Tells whether X has exactly the multilinear rank that these values show, by a wide gap in each
   * mode and a residual that is only rounding. A more precise route would then find nothing new.
   */
  private boolean showsExactRank() {
    int[] ranks = space.smallest();
    for (int mode = 0; mode < ranks.length; mode++) {
      int rank =
          (int)
              DoubleStream.of(spectra.spectrum(mode).shares())
                  .filter(share -> share > CLEAR_SHARE)
                  .count();
      if (!space.isWhole(mode) && (tail(mode, rank) > 0 || rank > known(mode))) {
        return false;
      }
      ranks[mode] = Math.max(1, rank);
    }
    Map<Integer, Tensor> factors = factors(ranks);
    return new Tucker(ModeProducts.project(x, factors), factors).rre(x) < Spectrum.ROUNDING;
  }
}
