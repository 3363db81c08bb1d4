package io.github.coreshape.packing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.base.SlowSolverException;
import io.github.coreshape.base.Text;
import io.github.coreshape.shapes.Objective;
import io.github.coreshape.shapes.ShapeSpace;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The solver {@code exact}: the true optimum, and the same shape as brute force.
 *
 * <p>Ranks are fixed one mode at a time, and the last mode takes all that is left. A partial shape
 * is dropped if its {@link LagrangianBound} is worse than the best shape so far, or if another
 * keeps as much with no larger core and no larger cost. The second rule is what tames ties. The
 * problem is NP-hard (Theorem 3.6), so some instances outgrow both rules; those are refused.
 */
final class BranchAndBound {
  /** Up to this many steps it is quicker to take them than to work out the bound. */
  private static final double FEW_STEPS = 100_000;

  private static final int BEAM = 64;
  private static final int BATCH = 100_000;
  private static final int MOST_NODES = 1_000_000;

  private final PackingProblem problem;
  private final Objective objective;
  private final int[] modes;
  private final @Nullable LagrangianBound bound;
  private Node best;

  /** A feasible shape whose open modes are at their least. The last four count fixed modes only. */
  private final class Node {
    final int[] ranks;
    final long cost;
    final long core;
    final long factors;
    final double loss;
    final double leastLoss;
    private @Nullable BigDecimal value;

    Node(int[] ranks, long core, long factors, double loss, double leastLoss) {
      this.ranks = ranks;
      this.cost = problem.space.cost(ranks);
      this.core = core;
      this.factors = factors;
      this.loss = loss;
      this.leastLoss = leastLoss;
    }

    /** Where values tie, working this out anew for each comparison takes six times as long. */
    BigDecimal value() {
      if (value == null) {
        Progress.check();
        value = objective.exactValue(ranks);
      }
      return value;
    }
  }

  private BranchAndBound(PackingProblem problem) {
    this.problem = problem;
    objective = problem.affordable();
    modes =
        IntStream.range(0, problem.order())
            .boxed()
            .sorted(
                Comparator.comparingInt(objective::choices).thenComparingLong(problem.space::price))
            .mapToInt(Integer::intValue)
            .toArray();
    double steps =
        Arrays.stream(modes, 0, modes.length - 1)
            .mapToDouble(objective::choices)
            .reduce(1, (a, b) -> a * b);
    bound = steps <= FEW_STEPS ? null : new LagrangianBound(problem, objective, modes);
    int[] start = new Greedy(true).solve(problem);
    best = new Node(start, ShapeSpace.coreCost(start), 0, objective.loss(start), 0);
  }

  static int[] solve(PackingProblem problem) {
    BranchAndBound search = new BranchAndBound(problem);
    if (search.bound != null) {
      // A narrow first pass finds a good shape, against which the full pass prunes.
      search.run(BEAM);
    }
    search.run(Integer.MAX_VALUE);
    return search.best.ranks;
  }

  /** Searches level by level, keeping the {@code width} most promising nodes of each. */
  private void run(int width) {
    List<Node> level = List.of(new Node(problem.space.smallest(), 1, 0, 0, 0));
    try (Progress progress = Progress.of("Branch and bound", modes.length)) {
      for (int depth = 0; depth < modes.length; depth++) {
        List<Node> next = new ArrayList<>();
        int sieveAt = BATCH;
        for (Node node : level) {
          Progress.check();
          branch(node, depth, next);
          if (next.size() > sieveAt) {
            next = undominated(next);
            sieveAt = 2 * next.size() + BATCH;
          }
        }
        level = undominated(next);
        if (level.size() > width) {
          level.sort(Comparator.comparingDouble(node -> node.leastLoss));
          level = level.subList(0, width);
        }
        progress.step();
      }
    }
  }

  /** Tries each rank of the mode at this depth. The last two modes are finished on the spot. */
  private void branch(Node node, int depth, List<Node> next) {
    int mode = modes[depth];
    int largest =
        Math.min(objective.top(mode), problem.space.largest(mode, node.ranks, problem.budget()));
    boolean last = depth == modes.length - 1;
    for (int rank = largest; rank >= (last ? largest : objective.least(mode)); rank--) {
      long core = node.core * rank;
      long factors = node.factors + problem.space.price(mode) * rank;
      double loss = node.loss + objective.loss(mode, rank);
      double leastLoss =
          last || bound == null ? loss : loss + bound.openLoss(depth + 1, core, factors);
      if (Objective.clearlyAbove(leastLoss, best.loss)) {
        continue;
      }
      int[] ranks = node.ranks.clone();
      ranks[mode] = rank;
      Node child = new Node(ranks, core, factors, loss, leastLoss);
      if (last) {
        best = compare(child, best) < 0 ? child : best;
      } else if (depth == modes.length - 2) {
        branch(child, depth + 1, next);
      } else {
        next.add(child);
      }
    }
  }

  /** Keeps the nodes that no better node matches in both core size and cost. */
  private List<Node> undominated(List<Node> nodes) {
    nodes.sort(this::compare);
    List<Node> kept = new ArrayList<>();
    TreeMap<Long, Long> costByCore = new TreeMap<>(); // A staircase: costs fall as cores grow.
    for (Node node : nodes) {
      Progress.check();
      Map.Entry<Long, Long> below = costByCore.floorEntry(node.core);
      if (below != null && below.getValue() <= node.cost) {
        continue;
      }
      kept.add(node);
      costByCore.put(node.core, node.cost);
      Map.Entry<Long, Long> above;
      while ((above = costByCore.higherEntry(node.core)) != null && above.getValue() >= node.cost) {
        costByCore.remove(above.getKey());
      }
    }
    if (kept.size() > MOST_NODES) {
      throw new SlowSolverException(
          "The exact search has more than %s partial shapes to keep open: use the solver ip or bang-for-buck.",
          Text.count(MOST_NODES));
    }
    return kept;
  }

  /** Orders nodes of one level: the larger objective first, then as {@code cheapestFirst} does. */
  private int compare(Node a, Node b) {
    if (Objective.clearlyAbove(a.loss, b.loss) || Objective.clearlyAbove(b.loss, a.loss)) {
      return Double.compare(a.loss, b.loss);
    }
    int order = b.value().compareTo(a.value());
    order = order != 0 ? order : Long.compare(a.cost, b.cost);
    order = order != 0 ? order : Long.compare(a.core, b.core);
    return order != 0 ? order : Arrays.compare(a.ranks, b.ranks);
  }
}
