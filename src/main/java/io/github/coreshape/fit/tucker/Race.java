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
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Shapes that compete by their HOOI error in a box. Each gets a short first round, the best go on
 * until they settle, and the winner's neighbours then challenge it. No shape is run twice.
 */
final class Race implements AutoCloseable {
  /** How long a shape runs in the first round, and as a finalist. */
  private record Rounds(Hooi first, Hooi last) {}

  /** After a dear sweep that gains less than this share, about a fifth as much is left. */
  static final double SETTLED = 5e-4;

  private static final Rounds USUAL = new Rounds(new Hooi(1, 0), new Hooi(8, SETTLED));

  /** On a large tensor, shapes start this many at a time, from the most promising. */
  static final int HEAT = 2;

  /** A shape does not start if it would lose even with this many times the best gain so far. */
  private static final double LUCK = 1.5;

  /** At small ranks some shapes gain most in their second sweep, and there a sweep costs little. */
  private static final Rounds THOROUGH = new Rounds(new Hooi(4, 2e-3), new Hooi(12, 3e-5));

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

  /** Runs a field, and returns its best quarter when settled, best first. */
  List<Hooi.Result> run(Collection<Shape> field) {
    List<Shape> runners = start(field);
    List<Hooi.Result> finalists = ranking(runners).subList(0, (runners.size() + 3) / 4);
    List<Shape> shapes = finalists.stream().map(result -> result.tucker().shape()).toList();
    settle(shapes);
    return ranking(shapes);
  }

  /** Gives shapes their first round, unless they have had it. */
  void look(List<Shape> shapes) {
    List<Shape> fresh = shapes.stream().filter(shape -> !results.containsKey(shape)).toList();
    keep(Cores.map(fresh, shape -> box.refine(rounds(shape).first(), shape)));
  }

  /** Lets shapes that have had their first round go on until they settle. */
  void settle(List<Shape> shapes) {
    List<Shape> unsettled = shapes.stream().filter(settled::add).toList();
    keep(Cores.map(unsettled, shape -> box.refine(rounds(shape).last(), result(shape))));
  }

  /** Returns the shapes that have had a round. */
  Set<Shape> runners() {
    return results.keySet();
  }

  boolean isSettled(Shape shape) {
    return settled.contains(shape);
  }

  /** Returns how far a shape has come. */
  Hooi.Result result(Shape shape) {
    return requireNonNull(results.get(shape));
  }

  /** Gives shapes their first round, and returns those that have had one. */
  private List<Shape> start(Collection<Shape> field) {
    List<Shape> waiting = new ArrayList<>(new LinkedHashSet<>(field));
    waiting.sort(Comparator.comparingDouble(shape -> box.truncatedRre(shape.toArray())));
    boolean inHeats = box.savesSweeps(waiting.get(0));
    List<Shape> started = new ArrayList<>();
    while (!waiting.isEmpty()) {
      List<Shape> heat =
          waiting.subList(0, inHeats ? Math.min(HEAT, waiting.size()) : waiting.size());
      look(heat);
      started.addAll(heat);
      heat.clear();
      double best = ranking(started).get(0).rre();
      double gain = ranking(started).stream().mapToDouble(this::gain).max().orElseThrow();
      waiting.removeIf(shape -> box.truncatedRre(shape.toArray()) * (1 - LUCK * gain) > best);
    }
    return started;
  }

  /** Returns the share of a truncation's error that HOOI has taken away. */
  private double gain(Hooi.Result result) {
    return 1 - result.rre() / box.truncatedRre(result.tucker().shape().toArray());
  }

  private Rounds rounds(Shape shape) {
    return box.sweepsAreCheap(shape) ? THOROUGH : USUAL;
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
    if (from[box.shapes.widest()] > SMALL_RANK) {
      box.shapes.forEachFilling(box.shapes.widest(), budget, visitor);
    } else {
      box.shapes.forEachShape(budget, visitor);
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
          if (box.shapes.admits(ranks) && !results.containsKey(Shape.of(ranks))) {
            found.add(Shape.of(ranks));
          }
        }
      }
    }
    return found.stream()
        .distinct()
        .filter(candidate -> box.shapes.fills(candidate.toArray(), budget))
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
        .map(this::result)
        .sorted(Comparator.comparingDouble(Hooi.Result::rre))
        .toList();
  }

  @Override
  public void close() {
    results.values().forEach(result -> result.tucker().close());
  }
}
