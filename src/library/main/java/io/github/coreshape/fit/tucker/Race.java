package io.github.coreshape.fit.tucker;

import io.github.coreshape.fit.Climb;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The solver {@code auto}: shapes compete by their true error, not by the surrogate. Those with the
 * best truncations each get a short start of HOOI in the projection of a {@link Reduction}. Shapes
 * that are a big step away then challenge the best, and the winner goes on until it settles.
 */
final class Race implements AutoCloseable {
  /** The shapes that start on a large tensor. Four gave the same errors on real ones. */
  private static final int FIELD = 2;

  /** On a small one, two lost up to 0.9%, and eight gained nothing more. */
  private static final int SMALL_FIELD = 4;

  /** In a cheap box the ranks are small, and HOOI reorders shapes 2% apart. All settle. */
  private static final int CHEAP_FIELD = 16;

  /** A box is cheap up to this many entries and this long a side. */
  private static final int CHEAP_SIZE = 1 << 17;

  private static final int CHEAP_SIDE = 36;

  /** Up to this rank, one more or less is a big step: over 8% of the core. */
  private static final int SMALL_RANK = 12;

  /** A big step is tried if its truncation is within this factor, which HOOI might make up. */
  private static final double WITHIN_REACH = 1.05;

  /** If a shape's first sweep gains less than this factor, refining on X will do the rest. */
  private static final double SETTLED = 1.01;

  /**
   * A fit that keeps less of X than it loses may be one of many local optima, whatever its bound.
   */
  static final double RESTARTED_ABOVE = 0.5;

  final Reduction small;
  final BoxShapes shapes;
  private final Climb<Hooi.Result> climb = new Climb<>(this::start, Hooi.Result::rre);
  private final Map<Shape, Hooi.Result> settled = new HashMap<>();

  /** Takes over a reduction. */
  Race(Reduction small) {
    this.small = small;
    shapes = new BoxShapes(small);
  }

  /** Grows a reduction until it has room around the shape that leads in it. */
  static Race around(Reduction small, Function<Race, Shape> leader) {
    Race race = new Race(small);
    int[] ranks = leader.apply(race).toArray();
    if (!small.isCramped(ranks)) {
      return race;
    }
    race.shapes.close();
    return around(small.grown(ranks), leader);
  }

  /** Tells whether many shapes can each run until they settle. */
  boolean isCheap() {
    Tensor box = small.projection();
    return box.size() <= CHEAP_SIZE
        && small.bases().keySet().stream().allMatch(n -> box.dim(n) <= CHEAP_SIDE);
  }

  /** Returns the winner among the shapes within a budget. Errors are those on X. */
  Hooi.Result within(long budget) {
    List<Shape> field =
        shapes.favourites(budget, isCheap() ? CHEAP_FIELD : small.isSmall() ? SMALL_FIELD : FIELD);
    return at(
        climb.from(field, leader -> bigSteps(leader.tucker().shape(), budget)).tucker().shape());
  }

  /** Runs one shape until little is left to gain. */
  Hooi.Result at(Shape shape) {
    return settled.computeIfAbsent(
        shape,
        unused -> {
          Hooi.Result started = climb.at(shape);
          boolean quick = started.history().get(0) < SETTLED * started.rre();
          if (isCheap() || (quick && !small.endsInNoise(shape))) {
            return started;
          }
          Map<Integer, Tensor> copies = new HashMap<>(started.tucker().factors());
          copies.replaceAll((mode, factor) -> factor.copy());
          return Reduction.QUICK.refine(small.projection(), copies, small.outside());
        });
  }

  private Hooi.Result start(Shape shape) {
    Map<Integer, Tensor> corner = new HashMap<>();
    small
        .bases()
        .forEach((n, basis) -> corner.put(n, Factors.identity((int) basis.dim(1), shape.rank(n))));
    return (isCheap() ? Hooi.standard() : new Hooi(1, 0))
        .refine(small.projection(), corner, small.outside());
  }

  /**
   * Returns a result on X. Other settings of HOOI than the standard ones count their sweeps over X.
   */
  Hooi.Result refine(Hooi.Result inBox, Hooi hooi) {
    if (!hooi.equals(Hooi.standard())) {
      return hooi.refine(small.tensor(), small.lift(inBox.tucker()).factors(), 0);
    }
    Hooi.Result refined = small.refine(inBox);
    return refined.rre() > RESTARTED_ABOVE ? Restarts.best(small.tensor(), refined) : refined;
  }

  /**
   * Returns the best new shapes in which a small rank is one more or one less. Such a step changes
   * much, also in what HOOI gains, so the favourites may all be on the wrong side of it.
   */
  private List<Shape> bigSteps(Shape shape, long budget) {
    int[] from = shape.toArray();
    int[][] best = new int[2 * from.length][];
    Consumer<int[]> visitor =
        ranks -> {
          for (int mode = 0; mode < from.length; mode++) {
            int step = ranks[mode] - from[mode];
            int slot = 2 * mode + Math.max(0, step);
            if (from[mode] <= SMALL_RANK
                && Math.abs(step) == 1
                && (best[slot] == null
                    || shapes.truncatedRre(ranks) < shapes.truncatedRre(best[slot]))
                && (!isCheap() || climb.isNew(Shape.of(ranks)))) {
              best[slot] = ranks.clone();
            }
          }
        };
    if (from[shapes.widest()] > SMALL_RANK) {
      shapes.forEachFilling(shapes.widest(), budget, visitor);
    } else {
      shapes.forEachShape(budget, visitor);
    }
    double reach = WITHIN_REACH * shapes.truncatedRre(from);
    return Arrays.stream(best)
        .filter(ranks -> ranks != null && shapes.truncatedRre(ranks) < reach)
        .map(Shape::of)
        .filter(climb::isNew)
        .toList();
  }

  @Override
  public void close() {
    Stream.concat(climb.trials().stream(), settled.values().stream())
        .forEach(result -> result.tucker().close());
    shapes.close();
    small.close();
  }
}
