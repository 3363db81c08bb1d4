package io.github.coreshape.bound;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The outline of a certificate: an order of the edges, and for each a rank near which its threshold
 * lies. A plan only decides how tight a bound is, never whether it holds.
 */
record Plan(List<Step> steps) {
  /** One edge, and the modes on the side that becomes one axis. */
  record Step(int edge, Set<Integer> side, int rank) {}

  /** Orders that are drawn: nearly all 24 of four edges, and good ones among more. */
  private static final int DRAWS = 48;

  /** An edge is charged about this share of what it would be one place earlier, on real tensors. */
  private static final double LATER = 0.6;

  /** A threshold passes on about this many times its rank. */
  private static final double PASSED_ON = 1.25;

  /** Times, in operations of BLAS: to read an entry from memory or from a file; to start a step. */
  private static final double READ = 60;

  private static final double READ_FROM_A_FILE = 250;
  private static final double STEP = 3e7;

  /** Returns seeded orders of the edges, most of them by about falling loss. */
  static Set<Plan> draw(List<Set<Integer>> sides, int order, int[] ranks, double[] losses) {
    List<Step> all = new ArrayList<>();
    for (int edge = 0; edge < ranks.length; edge++) {
      Set<Integer> other = new HashSet<>(IntStream.range(0, order).boxed().toList());
      other.removeAll(sides.get(edge));
      all.add(new Step(edge, sides.get(edge), ranks[edge]));
      all.add(new Step(edge, other, ranks[edge]));
    }
    // Of an edge's two sides, the one with fewer modes is taken if both are free.
    all.sort(Comparator.comparingInt(step -> step.side().size()));
    Map<Step, List<Step>> inside = new LinkedHashMap<>();
    for (Step step : all) {
      int size = step.side().size();
      inside.put(
          step,
          all.stream()
              .filter(s -> s.side().size() < size && step.side().containsAll(s.side()))
              .toList());
    }
    SplittableRandom random = new SplittableRandom(ranks.length);
    Set<Plan> plans = new LinkedHashSet<>();
    for (int draw = 0; draw < DRAWS; draw++) {
      double[] priority = losses.clone();
      for (int edge = 0; edge < priority.length; edge++) {
        priority[edge] *= Math.exp(3.0 * draw / DRAWS * random.nextGaussian());
      }
      plans.add(leavesFirst(inside, priority));
    }
    return plans;
  }

  /**
   * Takes, again and again, the edge of highest priority that has no edge left on one of its sides.
   * One that loses nothing is passed over if it is in the way.
   */
  private static Plan leavesFirst(Map<Step, List<Step>> inside, double[] priority) {
    boolean[] taken = new boolean[priority.length];
    List<Step> steps = new ArrayList<>();
    for (int count = 0; count < priority.length; count++) {
      Step next = null;
      for (Map.Entry<Step, List<Step>> entry : inside.entrySet()) {
        Step step = entry.getKey();
        if (!taken[step.edge()]
            && (next == null || priority[step.edge()] > priority[next.edge()])
            && entry.getValue().stream().allMatch(inner -> taken[inner.edge()])) {
          next = step;
        }
      }
      taken[requireNonNull(next).edge()] = true;
      if (priority[next.edge()] > 0) {
        steps.removeIf(step -> priority[step.edge()] == 0);
      }
      steps.add(next);
    }
    return new Plan(steps);
  }

  /** Returns roughly what it proves: the edges that lose most should come first. */
  double promise(double[] losses) {
    return IntStream.range(0, steps.size())
        .mapToDouble(at -> losses[steps.get(at).edge()] * Math.pow(LATER, at))
        .sum();
  }

  /** Returns the plan with higher thresholds, which pass less on. */
  Plan leaner(double share) {
    return new Plan(
        steps.stream()
            .map(step -> new Step(step.edge(), step.side(), (int) Math.ceil(share * step.rank())))
            .toList());
  }

  /**
   * Returns about the operations of each step, or infinity from a step on that cannot be made in
   * full. The first is that of the first edge's singular values alone.
   */
  double[] costs(Tensor x) {
    Map<Set<Integer>, Long> axes = new HashMap<>();
    IntStream.range(0, x.order()).forEach(mode -> axes.put(Set.of(mode), x.dim(mode)));
    int leading = x.isRowMajor() ? 0 : x.order() - 1;
    double[] costs = new double[steps.size()];
    double size = (double) x.size();
    double read = size * (x.isOnDisk() ? READ_FROM_A_FILE : READ);
    double product = 0;
    boolean inSlabs = true;
    for (int at = 0; at < costs.length; at++) {
      Step step = steps.get(at);
      double length = 1;
      for (Set<Integer> axis : List.copyOf(axes.keySet())) {
        length *= step.side().containsAll(axis) ? requireNonNull(axes.remove(axis)) : 1;
      }
      double side = Math.min(length, size / length);
      boolean held = at == 0 || size <= Remainder.room(x);
      // A file is cut into slabs along its first mode, which must therefore still be whole.
      inSlabs &= !step.side().contains(leading) || side < length;
      boolean possible = side <= Chain.longestSide() && (held || !x.isOnDisk() || inSlabs);
      costs[at] = possible ? STEP + read + product + side * size + eigenproblem(side) : 1 / 0.0;
      double passedOn = Math.min(side, Math.ceil(PASSED_ON * step.rank()));
      if (held || side < length) {
        product = side < length ? 0 : 2 * passedOn * size;
        read = at == 0 && side == length ? read : READ * size;
      }
      size *= passedOn / length;
      axes.put(step.side(), (long) passedOn);
    }
    return costs;
  }

  /** Measured with OpenBLAS: half of the work runs at the speed of memory, and all on one core. */
  private static double eigenproblem(double side) {
    return (7 * side + 5000) * side * side;
  }
}
