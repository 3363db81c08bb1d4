package io.github.coreshape.fit.tucker;

import io.github.coreshape.base.Progress;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.KeptShares;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.ModeProducts;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.HooiSweep;
import io.github.coreshape.tucker.Hosvd;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A leading box of the HOSVD core: X in a few coordinates. It gives the error of the truncated
 * HOSVD for every shape inside the box, and stands in for X while HOOI tries those shapes.
 *
 * <p>The truncation at r keeps exactly the core's entries up to r, so its error is ‖X‖² less their
 * squares, and one N-dimensional prefix sum holds all such errors.
 */
final class CoreBox implements AutoCloseable {
  private static final int CHEAP_BOX = 1 << 16;

  final Hosvd hosvd;
  final int[] box;
  private final ShapeSpace space;
  private final Map<Integer, Tensor> bases;
  private @Nullable Tensor core;
  private @Nullable KeptShares kept;

  /** For each mode, the largest rank in the box that keeps anything new. */
  private final int[] useful;

  CoreBox(Hosvd hosvd, int[] box) {
    this.hosvd = hosvd;
    this.box = box.clone();
    space = hosvd.space();
    bases = hosvd.factors(box);
    useful = space.smallest();
    for (int mode = 0; mode < box.length; mode++) {
      int most = Math.min(box[mode], space.most(mode));
      while (useful[mode] < most && hosvd.spectrum(mode).tail(useful[mode]) > 0) {
        useful[mode]++;
      }
    }
  }

  static CoreBox around(Hosvd hosvd, int[] ranks) {
    return new CoreBox(hosvd, boxAround(hosvd, ranks));
  }

  private Tensor core() {
    if (core == null) {
      core = ModeProducts.project(hosvd.tensor(), bases);
    }
    return core;
  }

  /** Returns the RRE of the box itself. */
  private double outside() {
    return Spectrum.lostShare(core(), hosvd.tensor());
  }

  /**
   * Returns a box with room around some ranks: about twice as large in each mode, more while the
   * box stays tiny, and less if memory or the vectors at hand end sooner.
   */
  private static int[] boxAround(Hosvd hosvd, int[] ranks) {
    for (double room = 4; ; room *= 0.8) {
      int[] box = hosvd.space().smallest();
      for (int mode = 0; mode < box.length; mode++) {
        int wanted = ranks[mode] + (int) (room * (ranks[mode] + 8));
        box[mode] = Math.max(box[mode], Math.min(wanted, hosvd.known(mode)));
      }
      long most = room > 1 ? CHEAP_BOX : Memory.allowance(hosvd.tensor()) / 2;
      if (room < 0.02 || ShapeSpace.coreCost(box) <= most) {
        return box;
      }
    }
  }

  /** Returns a larger box if these ranks come near a wall of this one that can move, else this. */
  int[] boxFor(int[] ranks) {
    int[] wanted = boxAround(hosvd, ranks);
    boolean cramped =
        hosvd.modeNumbers().anyMatch(n -> 5 * ranks[n] > 4 * box[n] && wanted[n] > box[n]);
    return cramped ? wanted : box;
  }

  /** Returns the RRE of the truncated HOSVD. Where rounding hides it, the surrogate bounds it. */
  double truncatedRre(int[] ranks) {

    if (kept == null) {
      kept = new KeptShares(core(), hosvd.tensor().norm());
    }
    double rre = 1 - kept.at(ranks);
    return rre < Spectrum.GRAM_RESOLUTION || hosvd.tensor().norm() == 0
        ? hosvd.surrogate(ranks)
        : rre;
  }

  /**
   * Tells whether a shape lies in the box and wastes nothing: no rank that was free to choose is
   * above its mode's true rank or the product of the others.
   */
  boolean admits(int[] ranks) {
    long size = ShapeSpace.coreCost(ranks);
    for (int mode = 0; mode < ranks.length; mode++) {
      long rank = ranks[mode];
      int least = space.least(mode);
      if (rank < least || rank > useful[mode] || (rank > least && rank * rank > size)) {
        return false;
      }
    }
    return true;
  }

  /** Visits each admitted shape within a budget. The array is reused. */
  void forEachShape(long budget, Consumer<int[]> visitor) {
    visit(space.smallest(), 0, budget, visitor);
  }

  private void visit(int[] ranks, int mode, long budget, Consumer<int[]> visitor) {
    if (mode == ranks.length) {
      if (admits(ranks)) {
        visitor.accept(ranks);
      }
      return;
    }
    if (mode < 2) {
      Progress.check();
    }
    int most = Math.min(useful[mode], space.largest(mode, ranks, budget));
    for (; ranks[mode] <= most; ranks[mode]++) {
      visit(ranks, mode + 1, budget, visitor);
    }
    ranks[mode] = space.least(mode);
  }

  /** Estimates the operations of one HOOI sweep in the box. */
  double sweepCost(Shape shape) {
    return HooiSweep.estimate(Arrays.stream(box).asLongStream().toArray(), shape);
  }

  /** Runs HOOI in the box from the truncated HOSVD. The errors are those on X. */
  Hooi.Result refine(Hooi hooi, Shape shape) {
    Map<Integer, Tensor> start = new HashMap<>();
    for (int mode : bases.keySet()) {
      int rank = shape.rank(mode);
      double[] identity = new double[box[mode] * rank];
      for (int i = 0; i < rank; i++) {
        identity[i * rank + i] = 1;
      }
      start.put(mode, Tensor.of(identity, box[mode], rank));
    }
    return hooi.run(core(), start, outside());
  }

  /** Goes on with HOOI in the box, and frees the earlier result. */
  Hooi.Result refine(Hooi hooi, Hooi.Result earlier) {
    earlier.tucker().core().close();
    return hooi.run(core(), earlier.tucker().factors(), outside());
  }

  /** Tells whether a sweep over X costs many of those in the box, and the error is plain to see. */
  private boolean savesSweeps(Shape shape) {
    return HooiSweep.estimate(hosvd.tensor().dims(), shape) > Math.max(1e8, 2 * sweepCost(shape))
        && hosvd.surrogate(shape.toArray()) > Spectrum.RESIDUAL_BELOW;
  }

  /**
   * Refines the truncated HOSVD. On a large tensor most sweeps are made in the box, unless their
   * number is fixed.
   */
  Hooi.Result decompose(Hooi hooi, Shape shape) {
    boolean inside = hosvd.modeNumbers().allMatch(mode -> shape.rank(mode) <= box[mode]);
    if (hooi.tolerance() == 0 || !inside || !savesSweeps(shape)) {
      return hooi.run(hosvd.tensor(), hosvd.factors(shape.toArray()), 0);
    }
    Hooi.Result small = refine(hooi, shape);
    Hooi.Result polished = polish(hooi, small);
    small.tucker().close();
    return polished;
  }

  /**
   * Goes on with HOOI on X. What the box hides is taken in within a sweep or two, so on a large
   * tensor a gain of 100 times the tolerance already ends the work.
   */
  Hooi.Result polish(Hooi hooi, Hooi.Result small) {
    Map<Integer, Tensor> lifted = new HashMap<>();
    bases.forEach(
        (mode, basis) ->
            lifted.put(mode, ModeProducts.expand(small.tucker().factor(mode), Map.of(0, basis))));
    double tolerance = hooi.tolerance() * (savesSweeps(small.tucker().shape()) ? 100 : 1);
    return new Hooi(hooi.sweeps(), Math.min(0.5, tolerance)).run(hosvd.tensor(), lifted, 0);
  }

  @Override
  public void close() {
    bases.values().forEach(Tensor::close);
    if (core != null) {
      core.close();
    }
    if (kept != null) {
      kept.close();
    }
  }
}
