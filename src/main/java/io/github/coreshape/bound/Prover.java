package io.github.coreshape.bound;

import io.github.coreshape.base.Internal;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.ShortSide;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Proves lower bounds for the decompositions of one tensor in one format. A certificate is tight
 * only near the ranks that chose its thresholds. So each round finds the shape for which the least
 * is proven so far, and adds a certificate for that one.
 */
@Internal
public final class Prover {
  /** Operations that a proof may always spend: a few hundredths of a second. */
  public static final double USUAL_WORK = 3e9;

  /**
   * A threshold falls with its edge's share of the loss to come, to one of these powers. Each is
   * best on some real tensors, by up to 3%, so the certificates take them in turn.
   */
  private static final double[] LOWERING = {0.55, 0.3, 0.45, 0.7};

  /** No more is proven once the bound is within this factor of the error. */
  private static final double TIGHT = 1.01;

  /** While it is not within this factor, the proof may take this many times its usual work. */
  private static final double LOOSE = 1.2;

  private static final double WORK_IF_LOOSE = 6;

  /** Past this factor, also this many times the work of a large tensor's first certificate. */
  private static final double TOO_LOOSE = 1.24;

  private static final double FIRST_IF_TOO_LOOSE = 3;

  /** An edge whose own tail would raise the bound by this factor is proven at any cost. */
  private static final double WORTH_ANY_COST = 1.02;

  /** After this many rounds real tensors gain about 1% more, so only a loose bound goes on. */
  private static final int USUAL_ROUNDS = 6;

  /** It ends after this many for each edge, when it gains under 1% more. */
  private static final int ROUNDS_PER_EDGE = 3;

  /** A sparse tensor's certificate may take 0.2 s, and for each entry what the fit does. */
  private static final double SPARSE_WORK = 1e10;

  private static final double SPARSE_WORK_PER_ENTRY = 2e4;

  /** A long edge in low blocks may take this many times as much, or the bound would be near 0. */
  private static final double LAST_RESORT = 10;

  /** Estimates, which only steer the choice of certificates. */
  public interface Losses {
    /** Returns about the share of ‖X‖² that one edge alone loses at a rank. */
    double at(int edge, int rank);
  }

  private record Try(List<Plan.Step> steps, double lowering) {}

  private final Tensor x;
  private final Edges edges;
  private final Losses losses;
  private final Chain chain;
  private final Map<Certificate, CappedTails> proofs = new LinkedHashMap<>();
  private final Set<Try> followed = new HashSet<>();

  /** The edges whose own tails are proven. */
  private final Set<Integer> alone = new HashSet<>();

  private boolean cutShort;

  /** Starts with no certificate. */
  public Prover(Tensor x, Edges edges, Losses losses) {
    this.x = x;
    this.edges = edges;
    this.losses = losses;
    chain = new Chain(x, edges.sides().size());
  }

  /** Starts the proof for Tucker decompositions from what the HOSVD has computed already. */
  public static Prover of(ModeSpectra spectra, ShapeSpace space) {
    Prover prover =
        new Prover(
            spectra.tensor(),
            Edges.of(space),
            (mode, rank) -> space.isWhole(mode) ? 0 : spectra.spectrum(mode).tail(rank));
    for (int mode = 0; mode < space.order(); mode++) {
      prover.adopt(mode, spectra.proven(mode));
    }
    return prover;
  }

  /** Adds Lemma A.3 for an edge whose singular values are at hand, if they are. */
  public void adopt(int edge, @Nullable ShortSide svd) {
    if (svd != null && x.norm() > 0) {
      alone.add(edge);
      add(chain.adopt(edge, edges.sides().get(edge), svd));
    }
  }

  private void add(Chain.Proof proof) {
    proofs.put(proof.certificate(), proof.tails());
  }

  /**
   * Adds certificates for the weakest shapes within a budget.
   *
   * @param ranks a good shape within the budget
   * @param rre about its error
   * @param work the operations that may always be spent
   */
  public void tighten(long budget, int[] ranks, double rre, double work) {
    int[] good = edges.usable(ranks);
    if (rre < Spectrum.ROUNDING) {
      return;
    }
    double spent = at(good) * TIGHT < rre ? serve(good, rre, Double.POSITIVE_INFINITY) : 0;
    double ifTooLoose = Math.max(WORK_IF_LOOSE * work, FIRST_IF_TOO_LOOSE * spent);
    int[] weakest = good;
    for (int round = 2; round <= Math.max(USUAL_ROUNDS, ROUNDS_PER_EDGE * good.length); round++) {
      do {
        weakest = new WeakestShape(edges, tails(), budget, weakest).ranks();
      } while (addsLemma(weakest, rre));
      double gap = rre / at(weakest);
      boolean loose = gap > LOOSE;
      double left = (gap > TOO_LOOSE ? ifTooLoose : loose ? WORK_IF_LOOSE * work : work) - spent;
      if (gap <= TIGHT || (round > USUAL_ROUNDS && !loose)) {
        return;
      }
      double cost = serve(between(good, weakest, 1 - 1.0 / round), rre, left);
      if (cost == 0) {
        return;
      }
      spent += cost;
    }
  }

  /**
   * Adds Lemma A.3 for an edge that alone seems to prove more at some ranks, if there is one. Where
   * spectra are flat, little is passed on, and nothing beats that.
   */
  private boolean addsLemma(int[] ranks, double rre) {
    double[] shares = Arrays.stream(losses(ranks)).map(loss -> Math.min(1, loss / rre)).toArray();
    for (int edge = 0; edge < ranks.length; edge++) {
      Set<Integer> side = edges.sides().get(edge);
      Plan high = Plan.alone(edge, side, ranks[edge]);
      Plan plan =
          affords(estimate(high, shares, rre).cost()) ? high : Plan.aloneInLowBlocks(edge, side);
      Plan.Estimate estimate = estimate(plan, shares, rre);
      if (estimate.proven() * rre > WORTH_ANY_COST * at(ranks)
          && affords(estimate.cost() / LAST_RESORT)
          && alone.add(edge)) {
        BlasThreads.off(() -> chain.follow(plan, new double[] {1}, rre)).forEach(this::add);
        return true;
      }
    }
    return false;
  }

  /**
   * A sparse tensor passes on a dense one, and its eigenproblems do not shrink with its entries.
   */
  private boolean affords(double cost) {
    boolean tooDear =
        x.isSparse() && cost > SPARSE_WORK + SPARSE_WORK_PER_ENTRY * (double) x.storedEntries();
    cutShort |= tooDear;
    return !tooDear;
  }

  /** The first weakest shapes are far out, and a certificate part of the way there serves more. */
  private static int[] between(int[] from, int[] to, double share) {
    int[] ranks = new int[from.length];
    Arrays.setAll(
        ranks, e -> (int) Math.round(from[e] * Math.pow((double) to[e] / from[e], share)));
    return ranks;
  }

  /**
   * Adds a certificate that is tight near some ranks, unless that would take more than some
   * operations. Returns those that it took.
   */
  public double serve(int[] ranks, double mostRre, double mostWork) {
    double[] lost = losses(ranks);
    double rre = Math.min(mostRre, Arrays.stream(lost).sum());
    double[] shares = Arrays.stream(lost).map(loss -> loss == 0 ? 0 : loss / rre).toArray();
    double lowering = LOWERING[followed.size() % LOWERING.length];
    Plan best = null;
    Plan.Estimate ofBest = new Plan.Estimate(0, 0, 0);
    for (Plan drawn : Plan.draw(edges.sides(), x.order(), ranks, lost)) {
      Plan plan = drawn;
      while (!plan.steps().isEmpty() && !affords(estimate(plan, shares, rre).cost())) {
        plan = plan.shorter();
      }
      if (!plan.steps().isEmpty() && !followed.contains(new Try(plan.steps(), lowering))) {
        Plan.Estimate estimate = estimate(plan, shares, rre);
        if (estimate.cost() <= mostWork && estimate.worth() > ofBest.worth()) {
          best = plan;
          ofBest = estimate;
        }
      }
    }
    if (best == null || x.norm() == 0) {
      return 0;
    }
    Plan plan = best;
    followed.add(new Try(plan.steps(), lowering));
    BlasThreads.off(() -> chain.follow(plan, heights(plan, lost, lowering), rre))
        .forEach(this::add);
    return 1 + ofBest.cost();
  }

  private double[] losses(int[] ranks) {
    return IntStream.range(0, ranks.length).mapToDouble(e -> losses.at(e, ranks[e])).toArray();
  }

  private Plan.Estimate estimate(Plan plan, double[] shares, double rre) {
    Plan.Step first = plan.steps().get(0);
    return plan.estimate(
        x, shares, Precision.forBound(rre, first.rank()).time(), chain.knows(first, rre));
  }

  /**
   * A lower threshold charges its edge less, and passes more on. So it is the lower, the more of
   * the loss is still to come.
   */
  private static double[] heights(Plan plan, double[] lost, double lowering) {
    double[] heights = new double[plan.steps().size()];
    double toCome = 0;
    for (int at = heights.length - 1; at >= 0; at--) {
      double own = lost[plan.steps().get(at).edge()];
      toCome += own;
      heights[at] = toCome == 0 ? 1 : Math.pow(own / toCome, lowering);
    }
    return heights;
  }

  private List<CappedTails> tails() {
    return List.copyOf(proofs.values());
  }

  /**
   * Tells whether a bound is short of an RRE, and certificates that might prove more were too dear.
   */
  public boolean wasCutShort(double bound, double rre) {
    return cutShort && bound * TIGHT < rre;
  }

  /** Returns the certificates so far. */
  public List<Certificate> certificates() {
    return List.copyOf(proofs.keySet());
  }

  /** Returns an RRE that no decomposition at these ranks is below, by the certificates so far. */
  public double at(int[] ranks) {
    return WeakestShape.proven(proofs.values(), ranks);
  }

  /** Returns an RRE that no decomposition within a budget is below, by the certificates so far. */
  public double within(long budget) {
    return new WeakestShape(edges, tails(), budget, edges.smallest()).bound();
  }

  /**
   * Tells whether they prove every decomposition within a budget to be above an RRE, in a format.
   */
  public boolean rulesOut(double rre, Edges format, long budget) {
    return new WeakestShape(format, tails(), budget, format.smallest()).rulesOut(rre);
  }

  /** Returns a count of numbers that no decomposition reaches an RRE with fewer than. */
  public long fewestNumbers(double rre, long enough) {
    long tooFew = edges.leastCost(edges.smallest()) - 1;
    for (long open = enough; open - tooFew > 1; ) {
      long budget = (tooFew + open) / 2;
      if (rulesOut(rre, edges, budget)) {
        tooFew = budget;
      } else {
        open = budget;
      }
    }
    return tooFew + 1;
  }
}
