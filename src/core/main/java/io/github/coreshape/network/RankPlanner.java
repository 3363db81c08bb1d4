package io.github.coreshape.network;

import io.github.coreshape.network.ParetoProgram.Plan;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * The practical solver: {@link ParetoProgram} from coarse to fine. Each pass offers every edge a
 * short ladder of ranks around the best so far, and the rungs close in until they are 1 apart. A
 * pass takes time linear in the number of nodes, where the grid's is exponential.
 */
public final class RankPlanner {
  private static final int RUNGS = 4;
  private static final int MOST_REPEATS = 12;
  private static final long STEPS_OF_A_PASS = 20_000_000;
  private static final long STEPS_OF_A_PROOF = 60_000_000;
  private static final double OPERATIONS_OF_A_STEP = 200;

  /** Above the rounding in a sum of losses. */
  private static final double SLACK = 1 + 1e-12;

  final TreeLayout layout;
  final double[][] tails;
  final boolean usableOnly;
  private final DoubleAdder operations;

  /** The largest rank of each edge. */
  public final int[] tops;

  /** Takes the loss of each edge at ranks 0, 1, …, which does not rise, and counts its work. */
  public RankPlanner(TreeLayout layout, double[][] tails, DoubleAdder operations) {
    this(layout, tails, true, operations);
  }

  /** Does the same, and may let in ranks that no tensor can use. */
  public RankPlanner(
      TreeLayout layout, double[][] tails, boolean usableOnly, DoubleAdder operations) {
    this.layout = layout;
    this.tails = tails;
    this.usableOnly = usableOnly;
    this.operations = operations;
    int[] lengths = Arrays.stream(tails).mapToInt(ofEdge -> ofEdge.length - 1).toArray();
    tops = usableOnly ? layout.usable(lengths) : lengths;
  }

  public double loss(int[] ranks) {
    double loss = 0;
    for (int edge = 0; edge < ranks.length; edge++) {
      loss += tails[edge][ranks[edge]];
    }
    return loss;
  }

  /** Returns ranks of little loss within a budget. */
  public int[] within(long budget) {
    return within(budget, layout.smallest());
  }

  /** Does the same from a start, which it first lowers until it is allowed. */
  public int[] within(long budget, int[] near) {
    int[] start = layout.usable(layout.edges().map(e -> Math.min(near[e], tops[e])).toArray());
    while (!layout.fits(start, budget)) {
      start = layout.usable(Arrays.stream(start).map(r -> Math.max(1, r - 1 - r / 16)).toArray());
    }
    return refine(start, (best, program) -> leastLoss(program, budget, best));
  }

  /** Returns cheap ranks within a loss, which the tops must reach. */
  public int[] cheapest(double mostLoss) {
    return refine(
        tops,
        (best, program) -> {
          List<Plan> front = program.run(layout.cost(best) - 1, mostLoss);
          return front.isEmpty() ? best : front.get(0).writeTo(layout.smallest());
        });
  }

  /** Returns the optimum, by a pass over all ranks that could beat good ones, if that ends soon. */
  public Optional<int[]> proven(long budget, int[] good) {
    double mostLoss = loss(good) * SLACK;
    int[][] choices = new int[layout.root][];
    Arrays.setAll(
        choices,
        e -> IntStream.rangeClosed(1, tops[e]).filter(r -> tails[e][r] <= mostLoss).toArray());
    ParetoProgram program = new ParetoProgram(this, choices, Integer.MAX_VALUE, STEPS_OF_A_PROOF);
    int[] best = leastLoss(program, budget, good);
    return program.gaveUp() ? Optional.empty() : Optional.of(best);
  }

  private int[] leastLoss(ParetoProgram program, long budget, int[] best) {
    List<Plan> front = program.run(budget, loss(best) * SLACK);
    if (front.isEmpty()) {
      return best;
    }
    int[] found = front.get(front.size() - 1).writeTo(layout.smallest());
    int order = Double.compare(loss(found), loss(best));
    return order < 0 || (order == 0 && layout.cost(found) < layout.cost(best)) ? found : best;
  }

  /** Takes a pass that improves on the best ranks so far, given a program around them. */
  private int[] refine(int[] start, BiFunction<int[], ParetoProgram, int[]> pass) {
    int[] best = start;
    for (double ratio = 2; ; ratio = Math.sqrt(ratio)) {
      best = repeat(best, pass, ratio, RUNGS);
      if ((ratio - 1) * Arrays.stream(best).max().orElse(0) <= 1) {
        return repeat(repeat(best, pass, 1, RUNGS), pass, 1, 1);
      }
    }
  }

  private int[] repeat(
      int[] start, BiFunction<int[], ParetoProgram, int[]> pass, double ratio, int rungs) {
    int[] best = start;
    for (int round = 0; round < MOST_REPEATS; round++) {
      int[] centre = best;
      int[][] choices = new int[layout.root][];
      Arrays.setAll(choices, edge -> ladder(centre[edge], tops[edge], ratio, rungs));
      // Fewer choices leave time for wider fronts.
      int width = 400 / (2 * rungs + 1);
      ParetoProgram program = new ParetoProgram(this, choices, width, STEPS_OF_A_PASS);
      best = pass.apply(centre, program);
      operations.add(OPERATIONS_OF_A_STEP * program.steps());
      if (Arrays.equals(best, centre)) {
        break;
      }
    }
    return best;
  }

  /** Returns centre · ratioᵏ for k = −rungs, …, rungs, at least 1 apart and from 1 to the top. */
  private static int[] ladder(int centre, int top, double ratio, int rungs) {
    return IntStream.rangeClosed(-rungs, rungs)
        .map(
            k -> {
              long scaled = Math.round(centre * Math.pow(ratio, k));
              long rank = k < 0 ? Math.min(scaled, centre + k) : Math.max(scaled, centre + k);
              return (int) Math.max(1, Math.min(top, rank));
            })
        .distinct()
        .toArray();
  }
}
