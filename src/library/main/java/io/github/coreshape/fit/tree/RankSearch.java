package io.github.coreshape.fit.tree;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.Progress;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.OperationCount;
import io.github.coreshape.network.OrderedTensor;
import io.github.coreshape.network.RankPlanner;
import io.github.coreshape.network.SequentialTruncation;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Chooses ranks by their true error. The surrogate counts energy that several edges lose once for
 * each of them, so its optimum is only a start.
 *
 * <p>A trial decomposes X as projected on some bases, and sweeps twice. The best trial's local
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

  private final Map<Integer, Tensor> bases;
  private final Temporaries owned = new Temporaries();
  private final Tensor projected;
  private final OrderedTensor workspace;
  private final double outside;
  private final TreeLayout layout;
  private final boolean precise;
  private final OperationCount effort;
  private final Map<Shape, Trial> trials = new LinkedHashMap<>();

  /** Takes over orthonormal bases of any modes. Costs are those over the lengths of X. */
  RankSearch(
      Tensor x,
      Map<Integer, Tensor> bases,
      TreeLayout layout,
      boolean precise,
      OperationCount effort) {
    this.bases = bases;
    this.layout = layout;
    this.precise = precise;
    this.effort = effort;
    bases.values().forEach(owned::add);
    projected = bases.isEmpty() ? x : owned.add(ModeProducts.project(x, bases));
    workspace = new OrderedTensor(projected, layout);
    outside = Spectrum.lostShare(projected, x);
  }

  /**
   * Returns the best trial within a budget, after about {@code allowance} operations, or as soon as
   * one reaches {@code enough}. The seed is always tried, and with no allowance nothing else is.
   */
  Trial within(long budget, int[] seed, double allowance, double enough) {
    double limit = effort.spent() + allowance;
    if (trial(seed).rre > Math.max(enough, Spectrum.GRAM_RESOLUTION) && effort.spent() < limit) {
      trial(equalRanks(budget)); // Where values tie, the surrogate sees no gain in balance.
    }
    Trial best =
        trials.values().stream()
            .filter(trial -> trial.cost <= budget)
            .min(Comparator.comparingDouble(Trial::rre))
            .orElseThrow();
    while (allowance > 0 && best.rre > enough && best.localTails != null) {
      RankPlanner model = new RankPlanner(layout, best.localTails, true, effort);
      int[] proposed = model.within(budget, best.network.ranks);
      double promise = model.loss(best.network.ranks) - model.loss(proposed);
      // The allowance of a large tensor may end with the seed, which can leave 14% more error.
      if (effort.spent() >= limit && promise <= WORTH_A_LATE_TRIAL * best.rre) {
        break;
      }
      Trial next = trial(proposed);
      next = next.rre < best.rre ? next : neighbour(best, model, budget, limit);
      if (next.rre >= best.rre) {
        break;
      }
      best = next;
    }
    return best;
  }

  private int[] equalRanks(long budget) {
    int[] ranks = layout.ones();
    while (true) {
      int next = 1 + Arrays.stream(ranks).max().orElse(0);
      int[] more = workspace.layout.usable(layout.edges().map(edge -> next).toArray());
      if (Arrays.equals(more, ranks) || !layout.fits(more, budget)) {
        return ranks;
      }
      ranks = more;
    }
  }

  /** Returns the first trial near the best one that beats it, or else the best one. */
  private Trial neighbour(Trial best, RankPlanner model, long budget, double limit) {
    double[][] tails = requireNonNull(best.localTails);
    int[] ranks = best.network.ranks;
    List<int[]> neighbours = new ArrayList<>();
    double planningLimit = (effort.spent() + limit) / 2;
    for (int distance = 1; distance <= 2; distance++) {
      for (int edge = 0; edge < ranks.length && effort.spent() < planningLimit; edge++) {
        int stride = distance == 1 ? 1 + ranks[edge] / 24 : 2 + ranks[edge] / 6;
        for (int rank : new int[] {ranks[edge] + stride, ranks[edge] - stride}) {
          if (rank >= 1 && rank <= model.tops[edge]) {
            double[][] forced = forcing(tails, edge, rank);
            neighbours.add(new RankPlanner(layout, forced, true, effort).within(budget, ranks));
          }
        }
      }
    }
    return neighbours.stream()
        .sorted(Comparator.comparingDouble(model::loss))
        .takeWhile(unused -> effort.spent() < limit)
        .map(this::trial)
        .filter(trial -> trial.rre < best.rre)
        .findFirst()
        .orElse(best);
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
    int[] ranks = workspace.layout.usable(asked);
    return trials.computeIfAbsent(
        Shape.of(ranks),
        unused -> {
          Network network = SequentialTruncation.run(workspace, ranks, precise, effort);
          AlternatingSweep sweep = new AlternatingSweep(workspace, network, effort);
          boolean swept = sweep.run(SWEEPS, TreeSearch.ALLOWANCE / 16);
          double rre = outside + (1 - outside) * network.rreOfProjection(projected);
          return new Trial(network, layout.cost(ranks), rre, swept ? sweep.localTails() : null);
        });
  }

  /** Returns a trial's network over the lengths of X, which outlives this search. */
  Network lift(Trial trial) {
    return trial.network.lift(bases);
  }

  @Override
  public void close() {
    trials.values().forEach(trial -> trial.network.close());
    workspace.close();
    owned.close();
  }
}
