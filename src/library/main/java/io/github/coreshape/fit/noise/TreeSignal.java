package io.github.coreshape.fit.noise;

import io.github.coreshape.network.Network;
import io.github.coreshape.network.OperationCount;
import io.github.coreshape.network.OrderedTensor;
import io.github.coreshape.network.RankPlanner;
import io.github.coreshape.network.SequentialTruncation;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.network.TreeSpectra;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.TreeArrays;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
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
  private record Trial(int[] ranks, double loss, double[][] tails) {}

  private final Signal signal;
  private final Sweep roomy;
  private final TreeLayout layout;
  private final BiConsumer<OrderedTensor, Network> refine;
  private final OperationCount effort = new OperationCount();

  /** Searches a complete tensor, and takes what improves a network at its ranks. */
  public TreeSignal(Tensor x, TreeLayout layout, BiConsumer<OrderedTensor, Network> refine) {
    this.refine = refine;
    this.layout = layout;
    signal = new Signal(x);
    roomy =
        signal.sweep.next(signal.sweep.z(), signal.each(n -> 2 * signal.ranks[n] + SPARE_VECTORS));
  }

  /** Returns the network of the signal that a budget allows. */
  public Result within(long budget) {
    int most = FIRST_RANK;
    Trial best = shrunk(most);
    while (highest(best) > most * 3 / 4) {
      most *= 2;
      Trial larger = shrunk(most);
      best = score(larger) < score(best) ? larger : best;
    }
    int[] ranks =
        layout.fits(best.ranks, budget)
            ? best.ranks
            : new RankPlanner(layout, best.tails, true, effort).within(budget);
    Tucker plain = roomy.unwhitened(network(roomy.core(), ranks).reconstruct());
    Network lifted = OrderedTensor.lift(network(plain.core(), ranks), layout, plain.factors());
    Result fit = Result.of(TreeArrays.view(lifted), Signal.SOLVER, lifted.rre(roomy.z().x));
    fit = new NoiseEstimate(signal).addedTo(fit, freedom(ranks), heights(best));
    return Arrays.equals(ranks, best.ranks) ? fit : Signal.limited(fit, Shape.of(best.ranks));
  }

  /** Starts with one rank on all edges, and lowers the ranks until each is worth its price. */
  private Trial shrunk(int most) {
    for (Trial trial = trial(layout.edges().map(edge -> most).toArray()); ; ) {
      Trial last = trial;
      int[] halfway = layout.edges().map(e -> (last.ranks[e] + cut(last, e)) / 2).toArray();
      boolean stuck = Arrays.equals(halfway, last.ranks);
      // Components of noise prop each other up across edges, so the highest ranks also fall
      // together.
      int top = Math.max(1, highest(last) - 1);
      trial =
          trial(
              stuck ? Arrays.stream(halfway).map(rank -> Math.min(rank, top)).toArray() : halfway);
      if (stuck && !(score(trial) < score(last))) {
        return score(last) < score(1, new int[halfway.length]) ? last : trial(layout.ones());
      }
    }
  }

  private static int highest(Trial trial) {
    return Arrays.stream(trial.ranks).max().orElse(0);
  }

  private double score(Trial trial) {
    return score(trial.loss, trial.ranks);
  }

  private Trial trial(int[] asked) {
    TreeLayout small = layout.withDims(roomy.core().dims());
    int[] ranks = small.usable(asked);
    try (Tensor fitted = network(roomy.core(), ranks).reconstruct();
        TreeSpectra spectra = new TreeSpectra(fitted)) {
      double kept = Math.pow(fitted.norm() / roomy.z().norm(), 2);
      double[][] tails = new double[ranks.length][];
      Arrays.setAll(
          tails,
          e ->
              Arrays.stream(spectra.of(small, e, ranks[e], false).tails)
                  .limit(ranks[e] + 1L)
                  .map(tail -> kept * tail)
                  .toArray());
      return new Trial(ranks, Math.max(0, 1 - kept), tails);
    }
  }

  private Network network(Tensor small, int[] ranks) {
    try (OrderedTensor ordered = new OrderedTensor(small, layout.withDims(small.dims()))) {
      Network network = SequentialTruncation.of(ordered, ranks, effort);
      refine.accept(ordered, network);
      return network;
    }
  }

  /** Returns an edge's rank of least score, while the other edges keep theirs. */
  private int cut(Trial trial, int edge) {
    return IntStream.rangeClosed(1, trial.ranks[edge])
        .boxed()
        .min(
            Comparator.comparingDouble(
                r -> score(trial.loss + trial.tails[edge][r], with(trial.ranks, edge, r))))
        .orElseThrow();
  }

  private double score(double loss, int[] ranks) {
    return Price.score(roomy.z().lengths).applyAsDouble(loss, freedom(ranks));
  }

  /**
   * Returns each kept value over what noise would give: about 2 variances for each degree of
   * freedom.
   */
  private List<List<Double>> heights(Trial best) {
    int[] ranks = best.ranks;
    double[][] tails = best.tails;
    double variance = best.loss / Math.max(1, roomy.z().entries() - freedom(ranks));
    IntFunction<List<Double>> ofEdge =
        edge -> {
          double level =
              2
                  * variance
                  * Math.max(1, freedom(ranks) - freedom(with(ranks, edge, ranks[edge] - 1)));
          return IntStream.range(0, ranks[edge])
              .mapToObj(k -> (tails[edge][k] - tails[edge][k + 1]) / level)
              .toList();
        };
    return layout.edges().mapToObj(ofEdge).toList();
  }

  private int[] with(int[] ranks, int edge, int rank) {
    return layout.usable(layout.edges().map(e -> e == edge ? rank : ranks[e]).toArray());
  }

  /** Counts the numbers of a network, less those that only turn one node against the next. */
  private double freedom(int[] ranks) {
    long[] lengths = Arrays.stream(roomy.z().lengths).mapToLong(Math::round).toArray();
    TreeLayout noisy = layout.withDims(lengths);
    int[] usable = noisy.usable(ranks);
    return (double) noisy.cost(usable)
        - Arrays.stream(usable).mapToDouble(r -> (double) r * r).sum();
  }
}
