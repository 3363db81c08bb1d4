package io.github.coreshape.fit.tucker;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.linalg.Cores;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.tucker.Hooi;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Shapes that compete by their HOOI error in a box. Each gets a short first round, the best go on
 * until they settle, and the winner's neighbours then challenge it. No shape is run twice.
 */
final class Race implements AutoCloseable {
  /** How long a shape runs in the first round, and as a finalist. */
  private record Rounds(Hooi first, Hooi last) {}

  private static final Rounds USUAL = new Rounds(new Hooi(1, 0), new Hooi(8, 5e-4));

  /** At small ranks some shapes gain most in their second sweep, and there a sweep costs little. */
  private static final Rounds THOROUGH = new Rounds(new Hooi(4, 2e-3), new Hooi(12, 3e-5));

  /** A sweep of fewer operations than this, about a millisecond, gets the thorough rounds. */
  private static final double CHEAP_SWEEP = 3e7;

  /** Up to this rank, one more or less is a big step. */
  private static final int SMALL_RANK = 12;

  /** A big step is tried only if its truncation is within this factor of the winner's. */
  private static final double REACH = 1.05;

  private final CoreBox box;
  private final ShapeSpace space;
  private final Map<Shape, Hooi.Result> results = new HashMap<>();
  private final Set<Shape> settled = new HashSet<>();

  Race(CoreBox box) {
    this.box = box;
    space = box.bases.space;
  }

  /** Returns the budget-filling shapes with the lowest truncated-HOSVD error, best first. */
  static List<Shape> favourites(CoreBox box, long budget, int count) {
    ShapeSpace space = box.bases.space;
    TreeSet<int[]> best =
        new TreeSet<>(
            Comparator.comparingDouble(box::truncatedRre)
                .thenComparingLong(space::cost)
                .thenComparing(Arrays::compare));
    double[] worst = {Double.POSITIVE_INFINITY};
    box.forEachFilling(
        box.widest(),
        budget,
        ranks -> {
          if (box.truncatedRre(ranks) <= worst[0] && fills(box, ranks, budget)) {
            best.add(ranks.clone());
            if (best.size() > count) {
              best.pollLast();
              worst[0] = box.truncatedRre(best.last());
            }
          }
        });
    return best.stream().map(Shape::of).toList();
  }

  private static boolean fills(CoreBox box, int[] ranks, long budget) {
    for (int mode = 0; mode < ranks.length; mode++) {
      ranks[mode]++;
      boolean grows = box.admits(ranks) && box.bases.space.fits(ranks, budget);
      ranks[mode]--;
      if (grows) {
        return false;
      }
    }
    return true;
  }

  /** Runs a field, and returns its best quarter when settled, best first. */
  List<Hooi.Result> run(Collection<Shape> field) {
    List<Shape> fresh = field.stream().distinct().filter(s -> !results.containsKey(s)).toList();
    keep(Cores.map(fresh, shape -> box.refine(rounds(shape).first(), shape)));
    List<Hooi.Result> finalists = ranking(field).subList(0, (Set.copyOf(field).size() + 3) / 4);
    List<Shape> shapes = finalists.stream().map(result -> result.tucker().shape()).toList();
    List<Hooi.Result> unsettled =
        finalists.stream().filter(result -> settled.add(result.tucker().shape())).toList();
    keep(
        Cores.map(unsettled, result -> box.refine(rounds(result.tucker().shape()).last(), result)));
    return ranking(shapes);
  }

  private Rounds rounds(Shape shape) {
    return box.sweepCost(shape) < CHEAP_SWEEP ? THOROUGH : USUAL;
  }

  /** Runs a field, then the winner's big steps and up to {@code width} new neighbours at a time. */
  List<Hooi.Result> runAndClimb(Collection<Shape> field, long budget, int width) {
    Set<Shape> finalists = new LinkedHashSet<>();
    Collection<Shape> next = field;
    Shape winner = null;
    while (!next.isEmpty()) {
      run(next).forEach(result -> finalists.add(result.tucker().shape()));
      Shape leader = ranking(finalists).get(0).tucker().shape();
      next =
          leader.equals(winner)
              ? List.of()
              : Stream.concat(bigSteps(leader, budget), neighbours(leader, budget, width).stream())
                  .distinct()
                  .toList();
      winner = leader;
    }
    return ranking(finalists);
  }

  /**
   * Returns the best new shapes in which a small rank is one more or one less. Such a step changes
   * much, also in what HOOI gains, so the favourites may all be on the wrong side of it.
   */
  private Stream<Shape> bigSteps(Shape shape, long budget) {
    int[] from = shape.toArray();
    int[][] best = new int[2 * from.length][];
    Consumer<int[]> visitor =
        ranks -> {
          for (int mode = 0; mode < from.length; mode++) {
            int step = ranks[mode] - from[mode];
            int slot = 2 * mode + Math.max(0, step);
            if (from[mode] <= SMALL_RANK
                && Math.abs(step) == 1
                && (best[slot] == null || box.truncatedRre(ranks) < box.truncatedRre(best[slot]))) {
              best[slot] = ranks.clone();
            }
          }
        };
    if (from[box.widest()] > SMALL_RANK) {
      box.forEachFilling(box.widest(), budget, visitor);
    } else {
      box.forEachShape(budget, visitor);
    }
    double reach = REACH * box.truncatedRre(from);
    return Arrays.stream(best)
        .filter(ranks -> ranks != null && box.truncatedRre(ranks) < reach)
        .map(Shape::of)
        .filter(candidate -> !results.containsKey(candidate));
  }

  /** Moves one rank up or down by one, and lets another take up the slack or give way. */
  private List<Shape> neighbours(Shape shape, long budget, int most) {
    List<Shape> found = new ArrayList<>();
    for (int moved = 0; moved < shape.order(); moved++) {
      for (int other = 0; other < shape.order(); other++) {
        for (int step = -1; step <= 1 && other != moved; step += 2) {
          int[] ranks = shape.toArray();
          ranks[moved] += step;
          ranks[other] = ranks[moved] < 1 ? 0 : space.largest(other, ranks, budget);
          ranks[other] = Math.min(ranks[other], box.walls[other]);
          if (box.admits(ranks) && !results.containsKey(Shape.of(ranks))) {
            found.add(Shape.of(ranks));
          }
        }
      }
    }
    return found.stream()
        .distinct()
        .filter(candidate -> fills(box, candidate.toArray(), budget))
        .sorted(Comparator.comparingDouble(candidate -> box.truncatedRre(candidate.toArray())))
        .limit(most)
        .toList();
  }

  private void keep(List<Hooi.Result> fresh) {
    fresh.forEach(result -> results.put(result.tucker().shape(), result));
  }

  private List<Hooi.Result> ranking(Collection<Shape> shapes) {
    return shapes.stream()
        .distinct()
        .map(shape -> requireNonNull(results.get(shape)))
        .sorted(Comparator.comparingDouble(Hooi.Result::rre))
        .toList();
  }

  @Override
  public void close() {
    results.values().forEach(result -> result.tucker().close());
  }
}
