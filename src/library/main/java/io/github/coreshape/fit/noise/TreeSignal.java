package io.github.coreshape.fit.noise;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.fit.Gauge;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.network.RankPlanner;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.network.TreeSpectra;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Result;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TreeNetwork;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The train or tree whose ranks stand above the noise. It is sought in the whitened tensor's
 * projection on roomy bases around a {@link Signal}. Each round cuts every edge where its singular
 * values stop being worth their {@link Price}, and lowers the ranks halfway to those cuts.
 */
public final class TreeSignal {
  /** The bases hold twice the signal's Tucker ranks, and this many vectors more. */
  private static final int SPARE_VECTORS = 6;

  /** The search starts at this rank, and again at twice the last while it ends near its start. */
  private static final int FIRST_RANK = 8;

  /** A network's ranks, and as shares of ‖Z‖² its loss and what each lower rank of an edge adds. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Trial(int[] ranks, double loss, double[][] tails, double score) {
    int highest() {
      return Arrays.stream(ranks).max().orElse(0);
    }
  }

  private final NoiseEstimate estimate;
  private final Sweep roomy;
  private final TreeLayout layout;
  private final BiFunction<Tensor, int[], Network> decompose;
  private final Price price;

  /** Searches a complete tensor, and takes what decomposes a small one at given ranks. */
  public TreeSignal(Tensor x, TreeLayout layout, BiFunction<Tensor, int[], Network> decompose) {
    this.decompose = decompose;
    this.layout = layout;
    Signal signal = new Signal(x);
    estimate = signal.estimate;
    int[] box = signal.each(n -> 2 * estimate.ranks()[n] + SPARE_VECTORS);
    roomy = estimate.sweep().next(estimate.z(), box);
    price = estimate.price();
  }

  /** Returns the network of the signal that a budget allows. */
  public Result within(long budget) {
    Trial best = best();
    int[] ranks =
        layout.fits(best.ranks, budget)
            ? best.ranks
            : new RankPlanner(layout, best.tails, new DoubleAdder()).within(budget);
    Network lifted = decompose.apply(roomy.core(), ranks).lift(roomy.unwhitened(roomy.box()));
    NetworkView view = Gauge.orthonormal(TreeNetwork.viewOf(lifted), roomy.z().unit);
    Result fit = Result.of(view, Signal.SOLVER, view.rre(roomy.z().x));
    List<List<Double>> heights = layout.edges().mapToObj(edge -> heights(best, edge)).toList();
    fit = estimate.addedTo(fit, freedom(ranks), heights);
    return Arrays.equals(ranks, best.ranks) ? fit : Signal.limited(fit, Shape.of(best.ranks));
  }

  private Trial best() {
    Trial best = shrunk(FIRST_RANK);
    for (int most = FIRST_RANK; best.highest() > most * 3 / 4; most *= 2) {
      Trial larger = shrunk(2 * most);
      best = larger.score < best.score ? larger : best;
    }
    return best;
  }

  /** Starts with one rank on all edges, and lowers the ranks until each is worth its price. */
  private Trial shrunk(int most) {
    for (Trial next = trial(layout.edges().map(edge -> most).toArray()); ; ) {
      Trial last = next;
      int[] halfway = layout.edges().map(e -> (last.ranks[e] + cut(last, e)) / 2).toArray();
      boolean stuck = Arrays.equals(halfway, last.ranks);
      // Components of noise prop each other up across edges, so the highest ranks fall together.
      int top = Math.max(1, last.highest() - (stuck ? 1 : 0));
      next = trial(Arrays.stream(halfway).map(rank -> Math.min(rank, top)).toArray());
      if (stuck && !(next.score < last.score)) {
        return last.score < price.score(1, 0) ? last : trial(layout.smallest());
      }
    }
  }

  private Trial trial(int[] asked) {
    TreeLayout small = layout.withDims(roomy.core().dims());
    int[] ranks = small.usable(asked);
    try (Tensor fitted = decompose.apply(roomy.core(), ranks).view().reconstruct()) {
      TreeSpectra spectra = new TreeSpectra(fitted);
      double kept = Math.pow(fitted.norm() / roomy.z().norm(), 2);
      double[][] tails = new double[ranks.length][];
      for (int edge = 0; edge < ranks.length; edge++) {
        Spectrum cut = spectra.of(small, edge, ranks[edge], false);
        tails[edge] =
            IntStream.rangeClosed(0, ranks[edge]).mapToDouble(r -> kept * cut.tail(r)).toArray();
      }
      double loss = Math.max(0, 1 - kept);
      return new Trial(ranks, loss, tails, price.score(loss, freedom(ranks)));
    }
  }

  /** Returns an edge's rank of least score, while the other edges keep theirs. */
  private int cut(Trial trial, int edge) {
    IntToDoubleFunction score =
        r -> price.score(trial.loss + trial.tails[edge][r], freedom(with(trial.ranks, edge, r)));
    return Columns.largest(1, trial.ranks[edge] + 1, r -> 1 / score.applyAsDouble(r));
  }

  /** Returns each value of an edge over what noise gives: about 2 variances a degree of freedom. */
  private List<Double> heights(Trial best, int edge) {
    double freedom = freedom(best.ranks);
    double ofLast = freedom - freedom(with(best.ranks, edge, best.ranks[edge] - 1));
    double level = 2 * best.loss / Math.max(1, price.entries - freedom) * Math.max(1, ofLast);
    double[] tails = best.tails[edge];
    return IntStream.range(1, tails.length)
        .mapToObj(k -> (tails[k - 1] - tails[k]) / level)
        .toList();
  }

  private int[] with(int[] ranks, int edge, int rank) {
    return layout.usable(layout.edges().map(e -> e == edge ? rank : ranks[e]).toArray());
  }

  /** Counts the numbers of a network, less those that only turn one node against the next. */
  private double freedom(int[] ranks) {
    long[] lengths = Arrays.stream(price.lengths).mapToLong(Math::round).toArray();
    TreeLayout noisy = layout.withDims(lengths);
    int[] usable = noisy.usable(ranks);
    return (double) noisy.cost(usable)
        - Arrays.stream(usable).mapToDouble(r -> (double) r * r).sum();
  }
}
