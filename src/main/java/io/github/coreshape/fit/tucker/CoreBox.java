package io.github.coreshape.fit.tucker;

import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.KeptShares;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.ModeProducts;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tensor.TensorBuilder;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.HooiSweep;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A leading box of the HOSVD core: X in a few coordinates. It gives the error of the truncated
 * HOSVD for every shape inside the box, and stands in for X while HOOI tries those shapes.
 *
 * <p>The truncation at r keeps exactly the core's entries up to r, so its error is ‖X‖² less their
 * squares, and one N-dimensional prefix sum holds all such errors.
 */
final class CoreBox implements AutoCloseable {
  /** A box of up to this many entries costs next to nothing, however much room it leaves. */
  private static final int CHEAP_BOX = 1 << 16;

  /**
   * A box leaves room for as much again as a rank and this many more; a cheap one, for more still.
   */
  private static final int SPARE_RANKS = 8;

  private static final double MOST_ROOM = 4;

  /** Among the true vectors of a large tensor it leaves this share, which a sketch has too. */
  private static final double ROOM_IF_LARGE = 0.55;

  /** The room shrinks by this factor until the box fits in memory, or has next to none left. */
  private static final double SHRINK = 0.8;

  private static final double LEAST_ROOM = 0.02;

  /** A rank past this share of its wall calls for a larger box. */
  private static final double NEAR_A_WALL = 0.8;

  /** On fewer entries than this, a pass over X takes a few milliseconds and is not worth saving. */
  static final long LARGE = 1 << 21;

  /** A sweep of fewer operations than this takes about a millisecond. */
  private static final double CHEAP_SWEEP = 3e7;

  /** Gains that fall by this factor from sweep to sweep leave little more to come. */
  private static final double STEEP = 5;

  final Bases bases;
  final int[] walls;
  final BoxShapes shapes;
  private final Map<Integer, Tensor> vectors;
  private @Nullable Tensor core;
  private @Nullable KeptShares kept;

  CoreBox(Bases bases, int[] walls) {
    this.bases = bases;
    this.walls = walls.clone();
    vectors = bases.factors(walls);
    shapes = new BoxShapes(bases, walls, this::truncatedRre);
  }

  static CoreBox around(Bases bases, int[] ranks) {
    return new CoreBox(bases, boxAround(bases, ranks));
  }

  /**
   * Returns a box around some ranks that has moved and grown until its leading shapes have room.
   */
  static CoreBox grown(CoreBox first, int[] start, Function<CoreBox, List<Shape>> leaders) {
    int[] needed = start.clone();
    CoreBox box = first;
    while (true) {
      int[] before = needed.clone();
      for (Shape leader : leaders.apply(box)) {
        Arrays.setAll(needed, mode -> Math.max(needed[mode], leader.rank(mode)));
      }
      Bases bases = box.bases.suiting(needed);
      if (bases.equals(box.bases) && (!box.isCramped(needed) || Arrays.equals(before, needed))) {
        return box;
      }
      box.close();
      box = around(bases, needed);
    }
  }

  private Tensor core() {
    if (core == null) {
      core = ModeProducts.project(bases.spectra.tensor(), vectors);
    }
    return core;
  }

  /** Returns the RRE of the box itself. */
  private double outside() {
    return Spectrum.lostShare(core(), bases.x);
  }

  /**
   * Returns a box with room around some ranks: about twice as large in each mode, more while the
   * box stays tiny, and less if memory or the vectors at hand end sooner.
   */
  private static int[] boxAround(Bases bases, int[] ranks) {
    for (double room = MOST_ROOM; ; room *= SHRINK) {
      int[] walls = bases.space.smallest();
      for (int mode = 0; mode < walls.length; mode++) {
        int wanted = ranks[mode] + (int) (room * (ranks[mode] + SPARE_RANKS));
        walls[mode] = Math.max(walls[mode], Math.min(wanted, bases.known(mode)));
      }
      long most =
          room > (bases.x.size() < LARGE || bases.isSketch() ? 1 : ROOM_IF_LARGE)
              ? CHEAP_BOX
              : Memory.allowance(bases.x) / 2;
      if (room < LEAST_ROOM || ShapeSpace.coreCost(walls) <= most) {
        return walls;
      }
    }
  }

  /** Tells whether these ranks come near a wall that can move. */
  private boolean isCramped(int[] ranks) {
    int[] wanted = boxAround(bases, ranks);
    return bases.modes().anyMatch(n -> ranks[n] > NEAR_A_WALL * walls[n] && wanted[n] > walls[n]);
  }

  /** Returns the RRE of the truncated HOSVD. Where rounding hides it, the surrogate bounds it. */
  double truncatedRre(int[] ranks) {
    if (kept == null) {
      kept = new KeptShares(core(), bases.x.norm());
    }
    double rre = 1 - kept.at(ranks);
    return rre < Spectrum.GRAM_RESOLUTION || bases.x.norm() == 0 ? bases.surrogate(ranks) : rre;
  }

  /** Estimates the operations of one HOOI sweep in the box. */
  double sweepCost(Shape shape) {
    return HooiSweep.estimate(Arrays.stream(walls).asLongStream().toArray(), shape);
  }

  /** Runs HOOI in the box from the truncated HOSVD. The errors are those on X. */
  Hooi.Result refine(Hooi hooi, Shape shape) {
    Map<Integer, Tensor> start = new HashMap<>();
    for (int mode : vectors.keySet()) {
      start.put(mode, identity(walls[mode], shape.rank(mode)));
    }
    return hooi.run(core(), start, outside());
  }

  /** Returns the first columns of an identity matrix. */
  static Tensor identity(int rows, int columns) {
    TensorBuilder identity = TensorBuilder.scratch(rows, columns);
    LongStream.range(0, columns).forEach(i -> identity.set(i * columns + i, 1));
    return identity.build();
  }

  /** Goes on with HOOI in the box, and frees the earlier result. */
  Hooi.Result refine(Hooi hooi, Hooi.Result earlier) {
    earlier.tucker().core().close();
    return hooi.run(core(), earlier.tucker().factors(), outside());
  }

  /** Tells whether passes over X are dear, and the error is plain to see in the box. */
  boolean savesSweeps(Shape shape) {
    return bases.isSketch()
        || (bases.x.size() >= LARGE && bases.surrogate(shape.toArray()) > Spectrum.RESIDUAL_BELOW);
  }

  /**
   * Refines the truncated HOSVD. On a large tensor most sweeps are made in the box, unless their
   * number is fixed.
   */
  Hooi.Result decompose(Hooi hooi, Shape shape) {
    boolean inside = bases.modes().allMatch(mode -> shape.rank(mode) <= walls[mode]);
    boolean smaller = 2 * ShapeSpace.coreCost(walls) <= bases.x.size();
    if (!bases.isSketch()
        && (hooi.tolerance() == 0 || !inside || !smaller || !savesSweeps(shape))) {
      return hooi.run(bases.x, bases.factors(shape.toArray()), 0);
    }
    Hooi.Result small = refine(beforeAPolish(hooi, shape), shape);
    Hooi.Result polished = polish(hooi, small);
    small.tucker().close();
    return polished;
  }

  /** Goes on with HOOI on X, which takes in what the box hides. */
  Hooi.Result polish(Hooi hooi, Hooi.Result small) {
    if (hooi.tolerance() == 0 || hooi.sweeps() == 0 || !savesSweeps(small.tucker().shape())) {
      return hooi.run(bases.x, lifted(small).factors(), 0);
    }
    if (isSettled(hooi, small)) {
      return bases.polish(hooi, lifted(small));
    }
    // A race stops early, and what is left to gain in the box costs far less there than on X.
    Map<Integer, Tensor> copies = new HashMap<>(small.tucker().factors());
    copies.replaceAll((mode, factor) -> factor.copy());
    return bases.polish(hooi, lifted(hooi.run(core(), copies, outside())));
  }

  /** Tells whether the last sweep gained too little, or so much less than the one before it. */
  private boolean isSettled(Hooi hooi, Hooi.Result small) {
    List<Double> errors = small.history();
    int last = errors.size() - 1;
    double gain = last < 1 ? 0 : errors.get(last - 1) - small.rre();
    return gain <= hooi.tolerance() * small.rre()
        || (gain <= beforeAPolish(hooi, small.tucker().shape()).tolerance() * small.rre()
            && (last < 2 || STEEP * gain <= errors.get(last - 2) - errors.get(last - 1)));
  }

  /** Where sweeps are dear, the last small gains are left to the polish. */
  private Hooi beforeAPolish(Hooi hooi, Shape shape) {
    return sweepsAreCheap(shape)
        ? hooi
        : new Hooi(
            hooi.sweeps(),
            Math.max(hooi.tolerance(), Math.min(10 * hooi.tolerance(), Race.SETTLED)));
  }

  boolean sweepsAreCheap(Shape shape) {
    return sweepCost(shape) < CHEAP_SWEEP;
  }

  private Polish.Start lifted(Hooi.Result small) {
    return new Polish.Start(small.tucker().factors(), small.rre(), Set.of()).lifted(vectors);
  }

  @Override
  public void close() {
    vectors.values().forEach(Tensor::close);
    if (core != null) {
      core.close();
    }
    if (kept != null) {
      kept.close();
    }
  }
}
