package io.github.coreshape.fit.tucker;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.linalg.Cores;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tucker.Hooi;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Shapes that compete by their HOOI error in a box. Each gets a short start, and the best goes on
 * until it settles. Shapes that are a big step away then challenge it. No shape is run twice.
 */
final class Race implements AutoCloseable {
  /** The shapes that start on a large tensor. Four gave the same errors on real ones. */
  static final int FIELD = 2;

  /** On a small one, two lost up to 0.9%, and eight gained nothing more. */
  private static final int SMALL_FIELD = 4;

  /** In a cheap box the ranks are small, and HOOI reorders shapes 2% apart. All settle. */
  private static final int CHEAP_FIELD = 16;

  private static final Hooi ONE_SWEEP = new Hooi(1, 0);

  /** Up to this rank, one more or less is a big step: over 8% of the core. */
  private static final int SMALL_RANK = 12;

  /** A big step is tried if its truncation is within this factor, which HOOI might make up. */
  private static final double WITHIN_REACH = 1.05;

  private final CoreBox box;
  private final Map<Shape, Hooi.Result> results = new HashMap<>();
  private final Set<Shape> settled = new HashSet<>();

  Race(CoreBox box) {
    this.box = box;
  }

  /** Returns the winner among the best truncations within a budget and some others, if any runs. */
  Hooi.@Nullable Result within(long budget, Shape... others) {
    int width = box.bases.x.size() < CoreBox.LARGE ? SMALL_FIELD : FIELD;
    List<Shape> field =
        new ArrayList<>(box.shapes.favourites(budget, box.isCheap() ? CHEAP_FIELD : width));
    double best = field.isEmpty() ? 1 : box.truncatedRre(field.get(0).toArray());
    Stream.of(others)
        .filter(shape -> box.shapes.admits(shape.toArray()))
        .filter(shape -> box.truncatedRre(shape.toArray()) < WITHIN_REACH * best)
        .forEach(field::add);
    Hooi.Result winner = null;
    while (!field.isEmpty()) {
      Hooi.Result leader = run(field);
      if (winner != null && leader.rre() >= winner.rre()) {
        break;
      }
      winner = leader;
      field = bigSteps(leader.tucker().shape(), budget);
    }
    return winner;
  }

  /** Gives each shape its start, on all cores, and returns the best when it has settled. */
  Hooi.Result run(List<Shape> field) {
    List<Shape> fresh = field.stream().distinct().filter(s -> !results.containsKey(s)).toList();
    Cores.map(fresh, shape -> box.refine(box.isCheap() ? Hooi.standard() : ONE_SWEEP, shape))
        .forEach(result -> results.put(result.tucker().shape(), result));
    Shape best = Collections.min(field, Comparator.comparingDouble(shape -> result(shape).rre()));
    if (settled.add(best)) {
      Hooi.Result started = result(best);
      results.put(best, box.settle(started));
      started.tucker().close();
    }
    return result(best);
  }

  private Hooi.Result result(Shape shape) {
    return requireNonNull(results.get(shape));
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
                && (best[slot] == null || box.truncatedRre(ranks) < box.truncatedRre(best[slot]))
                && (!box.isCheap() || !results.containsKey(Shape.of(ranks)))) {
              best[slot] = ranks.clone();
            }
          }
        };
    if (from[box.shapes.widest()] > SMALL_RANK) {
      box.shapes.forEachFilling(box.shapes.widest(), budget, visitor);
    } else {
      box.shapes.forEachShape(budget, visitor);
    }
    double reach = WITHIN_REACH * box.truncatedRre(from);
    return Arrays.stream(best)
        .filter(ranks -> ranks != null && box.truncatedRre(ranks) < reach)
        .map(Shape::of)
        .filter(candidate -> !results.containsKey(candidate))
        .toList();
  }

  @Override
  public void close() {
    results.values().forEach(result -> result.tucker().close());
  }
}
