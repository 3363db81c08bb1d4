package io.github.coreshape.bound;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.storage.DenseProducts;
import io.github.coreshape.tensor.Memory;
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
 *
 * @param whole after this many steps, a long side is taken in blocks
 */
record Plan(List<Step> steps, int whole) {
  /** One edge, and the modes on the side that becomes one axis. */
  record Step(int edge, Set<Integer> side, int rank) {
    /** Returns about how many values its threshold passes on: 1.4 times its rank. */
    long passedOn() {
      return (7L * rank + 4) / 5;
    }
  }

  /**
   * About what share of the error a plan proves, what share of the edges it charges, and its
   * operations.
   */
  record Estimate(double proven, double charged, double cost) {
    /**
     * Twice the work is worth it for 15% more of a bound. Little work counts as none. The weakest
     * shape takes a tiny rank at each edge that is not charged.
     */
    double worth() {
      return proven * charged / Math.pow(Math.max(Prover.USUAL_WORK, cost), 0.2);
    }
  }

  /**
   * An eigenproblem of this side takes several seconds. A longer side is always taken in blocks.
   */
  private static final int LONGEST_SIDE = 4096;

  /** Blocks this many times as high as the rank keep about the second figure's share of a tail. */
  private static final int BLOCK_RANKS = 16;

  private static final double IN_BLOCKS = 0.92;

  /** Ranks count as at least this there, so that BLAS runs at its full rate. */
  private static final int LEAST_BLOCK_RANK = 32;

  /** Orders that are drawn: nearly all 24 of four edges, and good ones among more. */
  private static final int DRAWS = 48;

  /** On real tensors, edges that lose the whole error leave about this share to the later ones. */
  private static final double LATER = 0.2;

  /**
   * Times, in operations of BLAS: to read an entry from memory, or from a file or scattered places;
   * to start a step.
   */
  private static final double READ = 60;

  private static final double SLOW_READ = 250;
  private static final double STEP = 3e7;

  /** A Gram matrix takes about this many times as long if it is added up slab by slab. */
  private static final double IN_SLABS = 2;

  /** Returns the plan of Lemma A.3. It has to serve other ranks too, so its blocks are higher. */
  static Plan alone(int edge, Set<Integer> side, int rank) {
    return new Plan(List.of(new Step(edge, side, Math.max(rank, 2 * LEAST_BLOCK_RANK))), 0);
  }

  static Plan aloneInLowBlocks(int edge, Set<Integer> side) {
    return new Plan(List.of(new Step(edge, side, 1)), 0);
  }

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
      List<Step> steps = leavesFirst(inside, priority);
      // On a tie the first wins, in case a flat spectrum makes a side longer than expected.
      plans.addAll(List.of(new Plan(steps, 1), new Plan(steps, steps.size()), new Plan(steps, 0)));
    }
    return plans;
  }

  /**
   * Takes, again and again, the edge of highest priority that has no edge left on one of its sides.
   * One that loses nothing is passed over if it is in the way.
   */
  private static List<Step> leavesFirst(Map<Step, List<Step>> inside, double[] priority) {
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
    return steps;
  }

  /** Returns this plan without its last step. */
  Plan shorter() {
    return new Plan(steps.subList(0, steps.size() - 1), whole);
  }

  /**
   * Returns the height of the blocks in which a step takes a short side, or 0 if it takes it whole.
   */
  int blockHeight(int at, double side) {
    // Four Gram matrices must fit in memory.
    int longest = (int) Math.min(LONGEST_SIDE, Math.sqrt(Memory.limit() / 4.0 / Double.BYTES));
    int height =
        Math.min(longest / 2, BLOCK_RANKS * Math.max(LEAST_BLOCK_RANK, steps.get(at).rank()));
    return side > longest || (at >= whole && side > 2 * height) ? height : 0;
  }

  /**
   * Goes through the steps on lengths alone, up to the first that ends the proof.
   *
   * @param shares what each edge alone loses, as a share of the error
   * @param rate the time of a Gram matrix over that in double precision
   * @param started whether the first edge's singular values are at hand
   */
  Estimate estimate(Tensor x, double[] shares, double rate, boolean started) {
    Map<Set<Integer>, Double> axes = new HashMap<>();
    IntStream.range(0, x.order()).forEach(mode -> axes.put(Set.of(mode), (double) x.dim(mode)));
    int leading = x.array().isRowMajor() ? 0 : x.order() - 1;
    double size = (double) x.size();
    double entries = (double) x.storedEntries();
    double making =
        entries
            * (x.array().isOnDisk() || DenseProducts.isScattered(x.array(), steps.get(0).side())
                ? SLOW_READ
                : READ);
    double promise = 0;
    double lost = 0;
    int charged = 0;
    double cost = 0;
    boolean inSlabs = true;
    for (int at = 0; at < steps.size(); at++) {
      Step step = steps.get(at);
      double length = 1;
      for (Set<Integer> axis : List.copyOf(axes.keySet())) {
        length *= step.side().containsAll(axis) ? requireNonNull(axes.remove(axis)) : 1;
      }
      double side = Math.min(length, size / length);
      int height = blockHeight(at, side);
      boolean held = at == 0 || size <= Remainder.room(x);
      // A file is cut into slabs along its first mode, which must therefore still be whole.
      inSlabs &= !step.side().contains(leading) || side < length;
      if (!held && (height > 0 || (x.array().isOnDisk() && !inSlabs))) {
        break;
      }
      promise += shares[step.edge()] * Math.pow(LATER, lost) * (height > 0 ? IN_BLOCKS : 1);
      lost += shares[step.edge()];
      charged++;
      if (height > 0) {
        cost += STEP + making + height * entries + length / height * eigenproblem(height) / 2;
        break;
      }
      double gram = (held ? 1 : IN_SLABS) * rate * side * entries;
      cost += at == 0 && started ? 0 : STEP + making + gram + eigenproblem(side);
      double passedOn = Math.min(side, (double) step.passedOn());
      if (side < length) {
        making = READ * size * passedOn / length;
      } else { // What is not held is made again from the start.
        making =
            (at == 0 || !held ? making : 0) + (at == 0 ? 0 : READ * size) + 2 * passedOn * entries;
      }
      size *= passedOn / length;
      entries = size;
      axes.put(step.side(), passedOn);
    }
    return new Estimate(promise, (double) charged / shares.length, cost);
  }

  /** Measured with OpenBLAS: half of the work runs at the speed of memory, and all on one core. */
  private static double eigenproblem(double side) {
    return (7 * side + 5000) * side * side;
  }
}
