package io.github.coreshape.fit.tree;

import io.github.coreshape.base.Bisection;
import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.Climb;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.OrderedTensor;
import io.github.coreshape.network.RankPlanner;
import io.github.coreshape.network.SequentialTruncation;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Chooses ranks by their true error. The surrogate counts energy that several edges lose once for
 * each of them, so its optimum is only a start.
 *
 * <p>A trial decomposes X, or a {@link Reduction} of it, and sweeps twice. The best trial's local
 * tails are a better model of the error near it, so the packing problem is solved again on those.
 * When that proposes nothing better, each edge in turn is forced up or down while the others
 * adjust.
 */
final class RankSearch implements AutoCloseable {
  private static final int SWEEPS = 2;

  /** A trial past the allowance takes a fifth of a large fit, and must promise this share. */
  private static final double WORTH_A_LATE_TRIAL = 0.01;

  /** A tried shape. Errors too small to be swept leave no local tails. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Trial(Network network, long cost, double rre, double @Nullable [][] localTails) {}

  private final Tensor projected;
  private final double outside;
  private final OrderedTensor workspace;
  private final TreeLayout layout;
  private final boolean precise;
  private final DoubleAdder operations;
  private final Climb<Trial> climb = new Climb<>(this::decompose, Trial::rre);

  /** Searches in a reduction of X, if there is one. Costs and errors are those of X. */
  RankSearch(Tensor x, @Nullable Reduction small, TreeLayout layout, boolean precise) {
    projected = small == null ? x : small.projection();
    outside = small == null ? 0 : small.outside();
    this.layout = layout;
    this.precise = precise;
    workspace = new OrderedTensor(projected, layout);
    operations = workspace.operations;
  }

  /**
   * Returns the best trial within a budget, after about {@code allowance} operations, or as soon as
   * one reaches {@code enough}. The seed is always tried, and with no allowance nothing else is.
   */
  Trial within(long budget, int[] seed, double allowance, double enough) {
    double limit = operations.sum() + allowance;
    if (trial(seed).rre > Math.max(enough, Spectrum.GRAM_RESOLUTION) && operations.sum() < limit) {
      trial(equalRanks(budget)); // Where values tie, the surrogate sees no gain in balance.
    }
    return climb.from(
        climb.trials().stream()
            .filter(trial -> trial.cost <= budget)
            .map(trial -> Shape.of(trial.network.ranks))
            .toList(),
        best -> allowance > 0 && best.rre > enough ? firstBetter(best, budget, limit) : List.of());
  }

  private int[] equalRanks(long budget) {
    LongFunction<int[]> all =
        rank -> workspace.layout.usable(layout.edges().map(e -> (int) rank).toArray());
    return all.apply(Bisection.last(1, Integer.MAX_VALUE, r -> layout.fits(all.apply(r), budget)));
  }

  /** Returns the first shape that beats the best trial, of those that its local tails propose. */
  private List<Shape> firstBetter(Trial best, long budget, double limit) {
    double[][] tails = best.localTails;
    if (tails == null) {
      return List.of();
    }
    int[] ranks = best.network.ranks;
    RankPlanner model = new RankPlanner(layout, tails, operations);
    int[] proposed = model.within(budget, ranks);
    double promise = model.loss(ranks) - model.loss(proposed);
    // The allowance of a large tensor may end with the seed, which can leave 14% more error.
    if ((operations.sum() < limit || promise > WORTH_A_LATE_TRIAL * best.rre)
        && trial(proposed).rre < best.rre) {
      return List.of(Shape.of(trial(proposed).network.ranks));
    }
    List<int[]> neighbours = new ArrayList<>();
    double planningLimit = (operations.sum() + limit) / 2;
    for (int edge = 0; edge < ranks.length && operations.sum() < planningLimit; edge++) {
      int stride = 1 + ranks[edge] / 24;
      for (int rank : new int[] {ranks[edge] + stride, ranks[edge] - stride}) {
        if (rank >= 1 && rank <= model.tops[edge]) {
          neighbours.add(
              new RankPlanner(layout, forcing(tails, edge, rank), operations)
                  .within(budget, ranks));
        }
      }
    }
    neighbours.sort(Comparator.comparingDouble(model::loss));
    for (int i = 0; i < neighbours.size() && operations.sum() < limit; i++) {
      if (trial(neighbours.get(i)).rre < best.rre) {
        return List.of(Shape.of(trial(neighbours.get(i)).network.ranks));
      }
    }
    return List.of();
  }

  /** Ends one edge's tails at a rank, and makes every lower rank lose all. */
  private static double[][] forcing(double[][] tails, int edge, int rank) {
    double[][] forced = tails.clone();
    forced[edge] = new double[rank + 1];
    Arrays.setAll(forced[edge], r -> rank - r);
    return forced;
  }

  /** Tries ranks, lowered to what the workspace has room for. */
  Trial trial(int[] asked) {
    Progress.check();
    return climb.at(Shape.of(workspace.layout.usable(asked)));
  }

  private Trial decompose(Shape shape) {
    Network network = SequentialTruncation.run(workspace, shape.toArray(), precise);
    AlternatingSweep sweep = new AlternatingSweep(workspace, network);
    boolean swept = sweep.run(SWEEPS, TreeSearch.ALLOWANCE / 16);
    double rre = outside + (1 - outside) * network.rreOfProjection(projected);
    return new Trial(network, layout.cost(network.ranks), rre, swept ? sweep.localTails() : null);
  }

  @Override
  public void close() {
    climb.trials().forEach(trial -> trial.network.close());
    workspace.close();
  }
}
