package io.github.coreshape.tree;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.PackingResult;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.RankSearch.Trial;
import io.github.coreshape.tree.TreeSpectra.Cut;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.Solver;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** One fit of one tensor in one layout: choose the ranks, decompose, refine, and bound. */
final class FormatFitter {
  /** The operations that a search may take, and as many again for refining its winner. */
  static final double ALLOWANCE = 4e10;

  private static final int MOST_SWEEPS = 20;
  private static final int SECOND_CHANCES = 6;
  private static final int SHORT_SIDE = 2048;

  private final TreeSpectra spectra;
  private final Tensor x;
  private final String format;
  private final TreeLayout layout;
  private final double allowance;
  private final Effort effort = new Effort();
  private final long started = System.nanoTime();
  private boolean precise;
  private List<Cut> cuts = List.of();

  /** A fit that is not {@code thorough} tries few shapes, and does not refine its winner on X. */
  FormatFitter(TreeSpectra spectra, String format, boolean thorough) {
    this.spectra = spectra;
    this.format = format;
    x = spectra.x;
    layout = Formats.layout(format, x.dims());
    allowance = thorough ? ALLOWANCE : 0;
  }

  Fit within(long budget, Solver solver, double epsilon) {
    layout.checkBudget(budget);
    loadFor(budget);
    int[] optimum = planner(false).within(budget);
    boolean cutsAny = layout.edges().anyMatch(edge -> optimum[edge] < layout.side(edge));
    if (cutsAny && planner(false).loss(optimum) < Spectrum.GRAM_RESOLUTION) {
      precise = true;
      loadFor(budget);
    }
    if (solver == Solver.AUTO) {
      List<int[]> seeds = seeds(budget);
      int[] largest =
          layout.edges().map(e -> seeds.stream().mapToInt(r -> r[e]).max().orElse(1)).toArray();
      try (RankSearch search = searchAround(largest)) {
        Trial best = search.within(budget, seeds, allowance, Spectrum.ROUNDING);
        return fit(refined(search.lift(best)), solver.toString(), budget);
      }
    }
    double[][] shares = cuts.stream().map(cut -> cut.shares).toArray(double[][]::new);
    TreePacking problem = new TreePacking(layout, shares, budget, true);
    PackingResult result =
        switch (solver) {
          case GRID -> problem.asPrinted().grid(epsilon);
          case BRUTE_FORCE -> problem.bruteForce();
          default -> problem.solve();
        };
    Fit fit = fit(decompose(result.shape().toArray()), solver.toString(), budget);
    return solver == Solver.EXACT && result.guarantee().ratio() < 1
        ? fit.withNote("There were too many shapes to try them all. " + result.guarantee())
        : fit;
  }

  Fit atShape(Shape shape) {
    int[] ranks = layout.ranks(shape);
    Network network = decompose(ranks);
    loadFor(network.parameters());
    Fit fit = fit(network, Fit.GIVEN_SHAPE, network.parameters());
    return Arrays.equals(ranks, network.ranks)
        ? fit
        : fit.withNote(
            "No tensor can use all of the ranks %s, so they were lowered to %s, which loses nothing."
                .formatted(shape, fit.shape()));
  }

  /**
   * Starts from the cheapest ranks whose surrogate reaches the RRE, which Theorem 5.4 makes safe,
   * and bisects on the budget from there down to what the tails rule out.
   */
  Fit reaching(double maxRre) {
    precise = maxRre < Network.RESIDUAL_BELOW;
    // A little under the asked RRE, so that rounding cannot carry the result over it.
    double target = maxRre * (1 - 1e-9) - (precise ? maxRre / 100 : 1e-13);
    int count = 32;
    RankPlanner surrogate;
    do {
      int wanted = count;
      // The ranks are not known yet. A long side starts with a few values and gets more on demand.
      load(edge -> layout.side(edge) <= SHORT_SIDE ? SHORT_SIDE : wanted);
      surrogate = planner(false);
      count *= 4;
    } while (surrogate.loss(surrogate.tops) > target / 2);
    int[] safe = surrogate.cheapest(target);
    int[] least =
        cuts.stream()
            .mapToInt(
                cut -> (int) Math.max(1, Arrays.stream(cut.tails).filter(t -> t > maxRre).count()))
            .toArray();
    Network network;
    try (RankSearch search = searchAround(safe)) {
      network = shrink(search, search.trial(safe), layout.leastCost(least), target);
    }
    Fit fit = fit(network, Solver.AUTO.toString(), network.parameters());
    if (fit.rre() > maxRre) {
      throw new BadInputException(
          "An RRE of %s is out of reach: the least that rounding allows is about %s.",
          Text.number(maxRre), Text.number(fit.rre()));
    }
    return fit;
  }

  /** Returns the smallest network found that reaches a target, from a trial down to a floor. */
  private Network shrink(RankSearch search, Trial safe, long floor, double target) {
    Trial best = safe;
    long failed = floor - 1;
    while (best.cost() - failed > 1 + best.cost() / (allowance > 0 ? 300 : 16)) {
      long budget = (failed + best.cost()) / 2;
      Trial found = search.within(budget, seeds(budget), allowance / 5, target);
      if (found.rre() <= target) {
        best = found;
      } else {
        failed = budget;
      }
    }
    // Refining gains a little more than a trial shows, so near misses may yet get there.
    Network network = refined(search.lift(best));
    for (int round = 0; round < SECOND_CHANCES && effort.spent() < 4 * allowance; round++) {
      long budget = network.parameters() - 1;
      if (budget < floor) {
        break;
      }
      Network smaller =
          refined(search.lift(search.within(budget, seeds(budget), allowance / 5, target)));
      if (smaller.rreOfProjection(x) > target) {
        smaller.close();
        break;
      }
      network.close();
      network = smaller;
    }
    return network;
  }

  private void loadFor(long budget) {
    load(edge -> layout.affordable(edge, budget));
  }

  private void load(IntUnaryOperator counts) {
    cuts =
        layout.edges().mapToObj(e -> spectra.of(layout, e, counts.applyAsInt(e), precise)).toList();
  }

  /** Plans on the surrogate, or on the surrogate with the cut of twin edges counted once. */
  private RankPlanner planner(boolean twinsOnce) {
    double[][] tails = cuts.stream().map(cut -> cut.tails).toArray(double[][]::new);
    if (twinsOnce && layout.hasTwinEdges()) {
      int second = layout.children(layout.root)[1];
      tails[second] = new double[tails[second].length];
    }
    return new RankPlanner(layout, tails, true, effort);
  }

  /** Returns the optima of both surrogates, and the largest equal ranks unless they add nothing. */
  private List<int[]> seeds(long budget) {
    RankPlanner once = planner(true);
    int[] first = once.within(budget);
    if (allowance == 0 || once.loss(first) == 0) {
      return List.of(first);
    }
    int[] equal = layout.ones();
    for (int rank = 2; ; rank++) {
      int cap = rank;
      int[] next = layout.usable(Arrays.stream(once.tops).map(top -> Math.min(top, cap)).toArray());
      if (Arrays.equals(next, equal) || !layout.fits(next, budget)) {
        return List.of(first, planner(false).within(budget, first), equal);
      }
      equal = next;
    }
  }

  private RankSearch searchAround(int[] ranks) {
    // Where nothing is cut, or tiny errors count, the search works on X itself.
    OrderedTensor workspace =
        precise || planner(false).loss(ranks) < Network.RESIDUAL_BELOW
            ? new OrderedTensor(x, layout)
            : OrderedTensor.around(spectra, layout, ranks);
    boolean whole = layout.edges().allMatch(edge -> ranks[edge] == layout.side(edge));
    return new RankSearch(workspace, layout, precise || whole, effort);
  }

  private Network decompose(int[] ranks) {
    try (OrderedTensor whole = new OrderedTensor(x, layout)) {
      Network network = SequentialTruncation.of(whole, ranks, effort);
      new AlternatingSweep(whole, network, effort).run(MOST_SWEEPS, allowance);
      return network;
    }
  }

  private Network refined(Network network) {
    if (allowance > 0) {
      try (OrderedTensor whole = new OrderedTensor(x, layout)) {
        new AlternatingSweep(whole, network, effort).run(MOST_SWEEPS, allowance);
      }
    }
    return network;
  }

  private Fit fit(Network network, String solver, long budget) {
    return Fit.of(network.published(), format, solver, network.rreOfProjection(x))
        .withLowerBound(TreeCertificate.lowerBound(layout, cuts, budget))
        .withLabels(x.labels())
        .withSeconds((System.nanoTime() - started) / 1e9);
  }
}
