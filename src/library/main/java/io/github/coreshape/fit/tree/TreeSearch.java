package io.github.coreshape.fit.tree;

import io.github.coreshape.bound.Prover;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Search;
import io.github.coreshape.fit.tree.RankSearch.Trial;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.OrderedTensor;
import io.github.coreshape.network.RankPlanner;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.network.TreeSpectra;
import io.github.coreshape.packing.PackingResult;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.result.LowerBound;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TreeNetwork;
import io.github.coreshape.tree.TreePacking;
import io.github.coreshape.tucker.Solver;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** One fit of one tensor in one layout: choose the ranks, decompose, refine, and bound. */
public final class TreeSearch implements Search {
  /**
   * The operations that a search may take, and as many again for refining its winner: about a
   * second on two cores.
   */
  static final double ALLOWANCE = 4e10;

  /** The proof of the bound gets this share. */
  private static final double SHARE_OF_THE_PROOF = 0.3;

  /** A search for an error makes several searches for a budget, so each gets this share. */
  private static final double SHARE_OF_A_STEP = 0.2;

  /** Its bisection ends within the size over this: for a thorough search, and for a first look. */
  private static final int FINE = 300;

  private static final int COARSE = 16;

  /** As many sweeps as the paper gives HOOI. */
  private static final int MOST_SWEEPS = 20;

  /** It takes all singular values of a side up to this long, and at first this many of a longer. */
  private static final int SHORT_SIDE = 2048;

  private static final int FIRST_VALUES = 32;

  /** A projection keeps so many vectors more, which let a small rank move too. */
  private static final int SPARE_VECTORS = 6;

  /** One that keeps more of a mode than this saves less than it costs. */
  private static final double WORTH_PROJECTING = 0.75;

  private final TreeSpectra spectra;
  private final Tensor x;
  private final TreeFormat format;
  private final TreeLayout layout;
  private final double allowance;
  private final long started = System.nanoTime();
  private boolean precise;
  private List<Spectrum> cuts = List.of();

  /** A fit that is not {@code thorough} tries few shapes, and does not refine its winner on X. */
  public TreeSearch(TreeSpectra spectra, TreeFormat format, boolean thorough) {
    this.spectra = spectra;
    this.format = format;
    x = spectra.x;
    layout = format.layout();
    allowance = thorough ? ALLOWANCE : 0;
  }

  @Override
  public Result within(long budget) {
    Solver solver = format.options().solver();
    layout.checkBudget(budget);
    loadFor(budget);
    int[] likely = planner(true).within(budget);
    precise = !isWhole(likely) && planner(false).loss(likely) < Spectrum.GRAM_RESOLUTION;
    loadFor(budget);
    if (solver == Solver.AUTO) {
      int[] seed = precise ? planner(true).within(budget) : likely;
      return searched(
          seed,
          search -> search.within(budget, seed, allowance, Spectrum.ROUNDING),
          OptionalLong.of(budget),
          OptionalDouble.empty());
    }
    double[][] shares = cuts.stream().map(Spectrum::shares).toArray(double[][]::new);
    TreePacking problem = new TreePacking(layout, shares, budget, true);
    PackingResult result =
        switch (solver) {
          case GRID -> problem.asPrinted().grid(format.options().epsilon());
          case BRUTE_FORCE -> problem.bruteForce();
          default -> problem.solve();
        };
    Result fit =
        fit(
            decompose(result.shape().toArray()),
            null,
            solver.toString(),
            budget,
            OptionalDouble.empty());
    return solver == Solver.EXACT && result.guarantee().ratio() < 1
        ? fit.withNote("There were too many shapes to try them all. " + result.guarantee())
        : fit;
  }

  @Override
  public Result atShape(Shape shape) {
    int[] ranks = layout.ranks(shape);
    Network network = decompose(ranks);
    loadFor(layout.cost(network.ranks));
    Result fit =
        fit(network, null, Origin.GIVEN_SHAPE, layout.cost(network.ranks), OptionalDouble.empty());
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
  @Override
  public Result reaching(double maxRre) {
    precise = maxRre < Spectrum.RESIDUAL_BELOW;
    double target = Goal.target(maxRre);
    int count = FIRST_VALUES;
    RankPlanner surrogate;
    do {
      int wanted = count;
      // The ranks are not known yet. A long side starts with a few values and gets more on demand.
      load(edge -> layout.side(edge) <= SHORT_SIDE ? SHORT_SIDE : wanted);
      surrogate = planner(false);
      count *= 4;
    } while (surrogate.loss(surrogate.tops) > target / 2);
    int[] safe = surrogate.cheapest(target);
    int[] least = cuts.stream().mapToInt(cut -> cut.rankFor(maxRre)).toArray();
    return searched(
        safe,
        search -> bisect(search, search.trial(safe), layout.leastCost(least), target),
        OptionalLong.empty(),
        OptionalDouble.of(maxRre));
  }

  /** Returns the smallest trial that reaches the target, from one that does. */
  private Trial bisect(RankSearch search, Trial enough, long floor, double target) {
    Trial best = enough;
    long failed = floor - 1;
    while (best.cost() - failed > 1 + best.cost() / (allowance > 0 ? FINE : COARSE)) {
      long budget = (failed + best.cost()) / 2;
      Trial found =
          search.within(budget, planner(true).within(budget), SHARE_OF_A_STEP * allowance, target);
      if (found.rre() <= target) {
        best = found;
      } else {
        failed = budget;
      }
    }
    return best;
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
    double[][] tails = cuts.stream().map(Spectrum::tails).toArray(double[][]::new);
    if (twinsOnce && layout.twinEdge() >= 0) {
      Arrays.fill(tails[layout.twinEdge()], 0);
    }
    return new RankPlanner(layout, tails, new DoubleAdder());
  }

  /**
   * Searches around some ranks in a reduction of X, refines the winner on X, and proves its bound.
   */
  private Result searched(
      int[] ranks, Function<RankSearch, Trial> winner, OptionalLong budget, OptionalDouble maxRre) {
    try (Reduction small = reduction(ranks)) {
      Network network;
      try (RankSearch search = new RankSearch(x, small, layout, precise || isWhole(ranks))) {
        network = winner.apply(search).network().lift(small == null ? Map.of() : small.bases());
      }
      int[] found = network.ranks;
      // A reduction's vectors are only near the singular vectors, on which Theorem 5.4 rests.
      if (small != null
          && network.rreOfProjection(x)
              > layout.edges().mapToDouble(e -> cuts.get(e).tail(found[e])).sum()) {
        network.close();
        network = decompose(found);
      } else if (allowance > 0) {
        try (OrderedTensor whole = new OrderedTensor(x, layout)) {
          new AlternatingSweep(whole, network).run(MOST_SWEEPS, allowance);
        }
      }
      return fit(
          network,
          small,
          Solver.AUTO.toString(),
          budget.orElse(layout.cost(network.ranks)),
          maxRre);
    }
  }

  private boolean isWhole(int[] ranks) {
    return layout.edges().allMatch(edge -> ranks[edge] == layout.side(edge));
  }

  /**
   * Keeps half again as many vectors as its rank of each mode that an edge cuts off. No rank limits
   * another mode, such as one inside a train, so that stays whole. Where nothing is cut, or tiny
   * errors count, there is no reduction.
   */
  private @Nullable Reduction reduction(int[] ranks) {
    int[] lengths = new int[x.order()];
    ShapeSpace space = new ShapeSpace(x.dims(), RankLimits.none());
    for (int mode = 0; mode < lengths.length; mode++) {
      int edge = layout.cuttingOff(mode, x.order()).orElse(-1);
      long room = edge < 0 ? 0 : Math.min(layout.side(edge), ranks[edge] * 3L / 2 + SPARE_VECTORS);
      boolean projects = room > 1 && room < WORTH_PROJECTING * x.dim(mode);
      lengths[mode] = (int) (projects ? room : x.dim(mode));
      space = projects ? space : space.withWhole(mode);
    }
    boolean tiny = precise || planner(false).loss(ranks) < Spectrum.RESIDUAL_BELOW;
    return tiny || ShapeSpace.coreCost(lengths) == x.size()
        ? null
        : Reduction.keeping(x, space, lengths, layout);
  }

  private Network decompose(int[] ranks) {
    return AlternatingSweep.decompose(x, layout, ranks, MOST_SWEEPS, allowance);
  }

  private Result fit(
      Network network,
      @Nullable Reduction small,
      String solver,
      long budget,
      OptionalDouble maxRre) {
    Result fit = Result.of(TreeNetwork.viewOf(network), solver, network.rreOfProjection(x));
    fit = fit.with(fit.origin().from(x));
    if (format.options().bound()) {
      Prover prover = small == null ? prover() : small.under(prover());
      if (allowance > 0) {
        Reduction.tighten(prover, budget, network.ranks, fit.rre(), SHARE_OF_THE_PROOF * allowance);
      }
      fit = fit.with(LowerBound.of(fit, prover, budget, maxRre));
      // The names tt and ht stand for one tree each, and other orders of the modes give others.
      if (x.order() > 2 && !layout.name.contains("(")) {
        fit = fit.withScope(scope -> scope.provided("in this order of the modes"));
      }
    }
    return fit.with(fit.origin().startedAt(started));
  }

  /** Starts the proof for networks of a layout, from the values of its edges. */
  private Prover prover() {
    int twin = layout.twinEdge();
    Prover prover =
        new Prover(x, layout, (edge, rank) -> edge == twin ? 0 : cuts.get(edge).tail(rank));
    layout.edges().filter(e -> layout.side(e) > 1).forEach(e -> prover.adopt(e, cuts.get(e)));
    return prover;
  }
}
