package io.github.coreshape.fit.tucker;

import io.github.coreshape.fit.LostShares;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A leading box of the HOSVD core: X in a few coordinates. It gives the error of the truncated
 * HOSVD for every shape inside the box, and stands in for X while HOOI tries those shapes.
 *
 * <p>The truncation at r keeps exactly the core's entries up to r, so its error is the sum of the
 * other squares ({@link LostShares}).
 */
final class CoreBox implements AutoCloseable {
  /** On fewer entries than this, a pass over X takes a few milliseconds and is not worth saving. */
  static final long LARGE = 1 << 21;

  /** In a box of up to this many entries, a wide race costs less than the rest of the fit. */
  private static final int CHEAP_SIZE = 1 << 17;

  /** With a longer side its eigenproblems make the fit up to three times as slow, for no gain. */
  private static final int CHEAP_SIDE = 32;

  /** HOOI where sweeps are dear. After a gain of 0.05%, about a fifth as much is left to gain. */
  static final Hooi QUICK = new Hooi(8, 5e-4);

  /** A box has this share more than a rank. In a large X more gave the same errors, 20% slower. */
  private static final double ROOM_IF_LARGE = 0.55;

  /** Small ranks that end in noise turn far under HOOI, and a tight box ranks them wrongly. */
  private static final double ROOM_IF_SMALL = 1.5;

  /** The room is reckoned from this many ranks more, so that a small rank can move too. */
  private static final int SPARE_RANKS = 8;

  /** The room shrinks by this factor until the box fits in memory, or has next to none left. */
  private static final double SHRINK = 0.8;

  private static final double LEAST_ROOM = 0.02;

  /** A rank past this share of the box's side might be better still outside, so the box grows. */
  private static final double CRAMPED = 0.8;

  final Bases bases;

  /** The length of each side. */
  final int[] limits;

  final BoxShapes shapes;
  private final Map<Integer, Tensor> vectors;
  private final Tensor core;

  /** The RRE of the box itself. */
  private final double outside;

  private @Nullable LostShares lost;

  private CoreBox(Bases bases, int[] limits) {
    this.bases = bases;
    this.limits = limits;
    vectors = bases.factors(limits);
    core = ModeProducts.project(bases.spectra.tensor(), vectors);
    double share = Spectrum.lostShare(core, bases.x);
    boolean tooFewDigits = share < Spectrum.RESIDUAL_BELOW && !bases.isSketch();
    outside = tooFewDigits ? new Tucker(core, vectors).rre(bases.x) : share;
    shapes = new BoxShapes(bases, limits, this::truncatedRre);
  }

  /** Returns a box with room around some ranks, as far as memory and the vectors at hand allow. */
  static CoreBox around(Bases bases, int[] ranks) {
    return new CoreBox(bases, limitsAround(bases, ranks));
  }

  private static int[] limitsAround(Bases bases, int[] ranks) {
    double most = bases.isSketch() ? 1 : bases.x.size() < LARGE ? ROOM_IF_SMALL : ROOM_IF_LARGE;
    for (double room = most; ; room *= SHRINK) {
      int[] limits = bases.space.smallest();
      for (int mode = 0; mode < limits.length; mode++) {
        int wanted = ranks[mode] + (int) (room * (ranks[mode] + SPARE_RANKS));
        limits[mode] = Math.max(limits[mode], Math.min(wanted, bases.known(mode)));
      }
      if (room < LEAST_ROOM || ShapeSpace.coreCost(limits) <= bases.x.array().allowance() / 2) {
        return limits;
      }
    }
  }

  /**
   * Returns this box, or one that replaces it, with room for some ranks and for its best shapes.
   */
  CoreBox grown(int[] ranks, Function<CoreBox, List<Shape>> leaders) {
    int[] needed = ranks.clone();
    for (Shape leader : leaders.apply(this)) {
      Arrays.setAll(needed, mode -> Math.max(needed[mode], leader.rank(mode)));
    }
    Bases suited = bases.suiting(needed);
    if (suited.equals(bases) && (!isCramped(needed) || Arrays.equals(ranks, needed))) {
      return this;
    }
    close();
    return around(suited, needed).grown(needed, leaders);
  }

  private boolean isCramped(int[] ranks) {
    int[] wanted = limitsAround(bases, ranks);
    return bases.modes().anyMatch(n -> ranks[n] > CRAMPED * limits[n] && wanted[n] > limits[n]);
  }

  /** Returns the RRE of the truncated HOSVD. */
  double truncatedRre(int[] ranks) {
    if (lost == null) {
      lost = new LostShares(core, bases.x.norm());
    }
    return outside + lost.at(ranks);
  }

  /** Runs HOOI in the box from the truncated HOSVD. The errors are those on X. */
  Hooi.Result refine(Hooi hooi, Shape shape) {
    Map<Integer, Tensor> start = new HashMap<>();
    for (int mode : vectors.keySet()) {
      start.put(mode, Factors.identity(limits[mode], shape.rank(mode)));
    }
    return hooi.run(core, start, outside);
  }

  /** Goes on with HOOI in the box until little is left to gain. */
  Hooi.Result settle(Hooi.Result earlier) {
    Map<Integer, Tensor> copies = new HashMap<>(earlier.tucker().factors());
    copies.replaceAll((mode, factor) -> factor.copy());
    return settling().run(core, copies, outside);
  }

  private Hooi settling() {
    return isCheap() ? Hooi.standard() : QUICK;
  }

  /** Tells whether a few more runs cost little: X is small, or at least the box. */
  boolean isSmall() {
    return bases.x.size() < LARGE || core.size() <= CHEAP_SIZE;
  }

  /** Tells whether many shapes can each run until they settle. */
  boolean isCheap() {
    return core.size() <= CHEAP_SIZE
        && vectors.keySet().stream().allMatch(mode -> limits[mode] <= CHEAP_SIDE);
  }

  /**
   * Tells whether sweeps are better made in a box: passes over X are dear, the error is plain to
   * see in a box, and the count of sweeps on X is not fixed.
   */
  static boolean savesSweeps(Bases bases, Shape shape, Hooi hooi) {
    return bases.isSketch()
        || (bases.x.size() >= LARGE
            && hooi.tolerance() > 0
            && hooi.sweeps() > 0
            && bases.surrogate(shape.toArray()) > Spectrum.RESIDUAL_BELOW);
  }

  /** Refines the truncated HOSVD by HOOI. On a large tensor most sweeps are made in a box. */
  static Hooi.Result decompose(Bases bases, Shape shape, Hooi hooi) {
    int[] limits = limitsAround(bases, shape.toArray());
    boolean inside = bases.modes().allMatch(mode -> shape.rank(mode) <= limits[mode]);
    boolean smaller = 2 * ShapeSpace.coreCost(limits) <= bases.x.size();
    if (!bases.isSketch() && !(inside && smaller && savesSweeps(bases, shape, hooi))) {
      return hooi.run(bases.x, bases.factors(shape.toArray()), 0);
    }
    try (CoreBox box = new CoreBox(bases, limits)) {
      return box.decompose(shape, hooi);
    }
  }

  /** Refines the truncated HOSVD by HOOI in this box, and then on X. */
  Hooi.Result decompose(Shape shape, Hooi hooi) {
    return polish(hooi, refine(settling(), shape));
  }

  /** Goes on with HOOI on X, which takes in what the box hides. */
  Hooi.Result polish(Hooi hooi, Hooi.Result small) {
    if (!savesSweeps(bases, small.tucker().shape(), hooi)) {
      return hooi.run(bases.x, lifted(small).factors(), 0);
    }
    return bases.polish(hooi, lifted(small));
  }

  private Polish.Start lifted(Hooi.Result small) {
    return new Polish.Start(small.tucker().factors(), small.rre(), Set.of()).lifted(vectors);
  }

  @Override
  public void close() {
    vectors.values().forEach(Tensor::close);
    core.close();
    if (lost != null) {
      lost.close();
    }
  }
}
