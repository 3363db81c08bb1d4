package io.github.coreshape.network;

import static io.github.coreshape.shapes.ShapeSpace.plus;
import static io.github.coreshape.shapes.ShapeSpace.times;

import io.github.coreshape.base.Progress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Dynamic programming along the tree. Cost and loss are sums over nodes, and a subtree meets the
 * rest only through the rank of its edge. So for each such rank it is enough to keep the subtree's
 * Pareto front: the plans that no other beats in both cost and loss.
 *
 * <p>Both are counted above the least that the choices allow, so a part that passes a limit alone
 * is dropped at once. The result is optimal among the given choices, unless a front had to be
 * thinned.
 */
final class ParetoProgram {
  /** Ranks for some edges: one edge's, if it is 0 or more, and those of up to two parts. */
  record Plan(
      long cost, double loss, int edge, int rank, @Nullable Plan first, @Nullable Plan second) {
    int[] writeTo(int[] ranks) {
      if (edge >= 0 && edge < ranks.length) {
        ranks[edge] = rank;
      }
      if (first != null) {
        first.writeTo(ranks);
      }
      return second == null ? ranks : second.writeTo(ranks);
    }
  }

  /** All that a node needs to know of its inputs' ranks. */
  private record Inputs(long product, int largest) {}

  /** Plans by rising cost and falling loss. */
  private final class Front {
    final List<Plan> plans = new ArrayList<>();

    void offer(long cost, double loss, int edge, int rank, Plan first, @Nullable Plan second) {
      int at = 0;
      for (int high = plans.size(); at < high; ) {
        int middle = (at + high) >>> 1;
        if (plans.get(middle).cost < cost) {
          at = middle + 1;
        } else {
          high = middle;
        }
      }
      int rival = at < plans.size() && plans.get(at).cost == cost ? at : at - 1;
      if (rival >= 0 && plans.get(rival).loss <= loss) {
        return;
      }
      int end = at;
      while (end < plans.size() && plans.get(end).loss >= loss) {
        end++;
      }
      plans.subList(at, end).clear();
      plans.add(at, new Plan(cost, loss, edge, rank, first, second));
      steps += 4 + plans.size() / 64;
    }

    /** Returns at most {@code width} plans, evenly spread. */
    List<Plan> thinned() {
      if (plans.size() > width) {
        List<Plan> all = List.copyOf(plans);
        plans.clear();
        for (long i = 0; i < width; i++) {
          plans.add(all.get((int) (i * (all.size() - 1) / (width - 1))));
        }
      }
      return plans;
    }
  }

  private final RankPlanner problem;
  private final TreeLayout layout;
  private final int[][] choices;
  private final int width;
  private final long mostSteps;
  private final int[] smallest;
  private long spareCost;
  private double spareLoss;
  private long steps;

  /**
   * Takes each edge's rising choices.
   *
   * @param width the most plans that a front keeps
   * @param mostSteps the work at which to give up
   */
  ParetoProgram(RankPlanner problem, int[][] choices, int width, long mostSteps) {
    this.problem = problem;
    this.choices = choices;
    this.width = width;
    this.mostSteps = mostSteps;
    layout = problem.layout;
    smallest = Arrays.stream(choices).mapToInt(ranks -> ranks[0]).toArray();
  }

  /** Returns the whole tree's front within both limits, from the cheapest plan to the best. */
  List<Plan> run(long budget, double mostLoss) {
    spareCost = Math.min(budget, Long.MAX_VALUE - 1) - layout.cost(smallest);
    spareLoss = mostLoss - problem.loss(layout.edges().map(this::largest).toArray());
    return subtree(layout.root).getOrDefault(1, new Front()).plans;
  }

  long steps() {
    return steps;
  }

  boolean gaveUp() {
    return steps > mostSteps;
  }

  /** Returns the fronts of a subtree by the rank of its edge, with that edge's loss. */
  private Map<Integer, Front> subtree(int node) {
    Front start = new Front();
    start.plans.add(new Plan(0, 0, -1, 0, null, null));
    Map<Inputs, Front> partial = Map.of(new Inputs(layout.modeLength(node), 1), start);
    int[] children = layout.children(node);
    for (int i = 0; i < children.length; i++) {
      partial = join(node, i == children.length - 1, partial, subtree(children[i]));
    }
    Map<Integer, Front> byRank = new LinkedHashMap<>();
    for (Map.Entry<Inputs, Front> entry : partial.entrySet()) {
      Progress.check();
      for (int rank : choices(node)) {
        long own = cost(node, entry.getKey(), rank);
        if (own > spareCost || gaveUp()) {
          break;
        }
        steps++;
        if (allows(entry.getKey(), rank)) {
          Front front = byRank.computeIfAbsent(rank, unused -> new Front());
          double tail =
              node == layout.root
                  ? 0
                  : problem.tails[node][rank] - problem.tails[node][largest(node)];
          for (Plan plan : entry.getValue().thinned()) {
            steps++;
            if (plan.cost <= spareCost - own && plan.loss + tail <= spareLoss) {
              front.offer(plan.cost + own, plan.loss + tail, node, rank, plan, null);
            }
          }
        }
      }
    }
    byRank.values().removeIf(front -> front.plans.isEmpty());
    return byRank;
  }

  /** Adds one more child to the plans for a node's inputs. */
  private Map<Inputs, Front> join(
      int node, boolean last, Map<Inputs, Front> partial, Map<Integer, Front> ofChild) {
    Map<Inputs, Front> joined = new LinkedHashMap<>();
    for (Map.Entry<Inputs, Front> left : partial.entrySet()) {
      Progress.check();
      for (Map.Entry<Integer, Front> right : ofChild.entrySet()) {
        int rank = right.getKey();
        Inputs inputs =
            new Inputs(times(left.getKey().product, rank), Math.max(left.getKey().largest, rank));
        long room = spareCost - cost(node, inputs, choices(node)[0]);
        steps += 16;
        if (room < 0 || gaveUp() || (last && node == layout.root && !allows(inputs, 1))) {
          continue;
        }
        Front front = joined.computeIfAbsent(inputs, unused -> new Front());
        for (Plan a : left.getValue().thinned()) {
          for (Plan b : right.getValue().thinned()) {
            steps++;
            if (plus(a.cost, b.cost) > room || gaveUp()) {
              break;
            }
            if (a.loss + b.loss <= spareLoss) {
              front.offer(a.cost + b.cost, a.loss + b.loss, -1, 0, a, b);
            }
          }
        }
      }
    }
    joined.values().removeIf(front -> front.plans.isEmpty());
    return joined;
  }

  /** Returns what a node costs above its least, as far as its inputs are known. */
  private long cost(int node, Inputs inputs, int rank) {
    return Math.max(0, times(inputs.product, rank) - layout.product(node, smallest, -1));
  }

  private int[] choices(int node) {
    return node == layout.root ? new int[] {1} : choices[node];
  }

  private int largest(int edge) {
    return choices[edge][choices[edge].length - 1];
  }

  /** The rule of {@link TreeLayout#usable} at one node. */
  private boolean allows(Inputs inputs, int rank) {
    return !problem.usableOnly
        || (rank <= inputs.product
            && (long) inputs.largest * inputs.largest <= times(inputs.product, rank));
  }
}
