package io.github.coreshape.bound;

import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.ProvenSvd;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import java.util.ArrayList;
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
public final class Prover {
  /** The operations that a proof usually gets: a few hundredths of a second. */
  public static final double USUAL_WORK = 3e9;

  /** A bound within this factor of the error, or of what one edge proves, is left as it is. */
  private static final double TIGHT = 1.02;

  /**
   * If further certificates could raise the bound by this share, they get the usual work once more.
   * It grows as the square of that gain, so the work goes where it pays.
   */
  private static final double USUAL_GAIN = 0.025;

  /** They get this share of the first one's work too, so that a large tensor's can be repeated. */
  private static final double OF_THE_FIRST = 0.04;

  /** Only a bound that is looser than this may take more than so many times the usual work. */
  private static final double LOOSE = 1.24;

  private static final double MOST_WORK = 4;

  /** Further rounds gain about 0.1% on real tensors. */
  private static final int ROUNDS_PER_EDGE = 4;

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

  private final Tensor x;
  private final Edges edges;
  private final Losses losses;
  private final Chain chain;
  private final Map<Certificate, CappedTails> proofs = new LinkedHashMap<>();
  private final Set<List<Plan.Step>> followed = new HashSet<>();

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
  public void adopt(int edge, @Nullable ProvenSvd svd) {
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
   * @param work the usual operations
   */
  public void tighten(long budget, int[] ranks, double rre, double work) {
    int[] good = edges.usable(ranks);
    if (rre < Spectrum.ROUNDING) {
      return;
    }
    double spent = at(good) * TIGHT < rre ? serve(good, rre, Double.POSITIVE_INFINITY) : 0;
    double further = work + OF_THE_FIRST * spent;
    List<int[]> served = new ArrayList<>(List.of(good));
    int[] weakest = good;
    for (int round = 2; round <= ROUNDS_PER_EDGE * good.length; round++) {
      do {
        weakest = new WeakestShape(edges, tails(), budget, weakest).ranks();
      } while (addsLemma(weakest, rre));
      if (at(weakest) * TIGHT >= rre) {
        return;
      }
      // The weakest shape can be brought about as far as those that have their own certificates.
      double hope = served.stream().mapToDouble(this::at).min().orElseThrow();
      double gain = hope > at(weakest) ? hope / at(weakest) - 1 : 0;
      int[] next = between(good, weakest, 1 - 1.0 / round);
      double worth = work + further * Math.pow(gain / USUAL_GAIN, 2);
      double allowed = at(weakest) * LOOSE < rre ? worth : Math.min(worth, MOST_WORK * work);
      double cost = serve(next, rre, allowed - spent);
      if (cost == 0) {
        return;
      }
      served.add(next);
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
      if (estimate.proven() * rre > TIGHT * at(ranks)
          && affords(estimate.cost() / LAST_RESORT)
          && alone.add(edge)) {
        BlasThreads.off(() -> chain.follow(plan, losses(ranks), rre)).forEach(this::add);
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
    Plan best = null;
    Plan.Estimate ofBest = new Plan.Estimate(0, 0, 0);
    for (Plan drawn : Plan.draw(edges.sides(), x.order(), ranks, lost)) {
      Plan plan = drawn;
      while (!plan.steps().isEmpty() && !affords(estimate(plan, shares, rre).cost())) {
        plan = plan.shorter();
      }
      if (!plan.steps().isEmpty() && !followed.contains(plan.steps())) {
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
    followed.add(plan.steps());
    BlasThreads.off(() -> chain.follow(plan, lost, rre)).forEach(this::add);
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

  /** Adds certificates for a budget, from the optimum of the packing problem. */
  public Prover tighten(Hosvd hosvd, long budget) {
    Shape good = PackingSolvers.exact().solve(hosvd.packing(budget)).shape();
    tighten(budget, good.toArray(), hosvd.surrogateRre(good), USUAL_WORK);
    return this;
  }

  /** Returns an RRE that no Tucker decomposition of at most this many numbers is below. */
  public static double lowerBound(Hosvd hosvd, long budget) {
    ShapeSpace space = new ShapeSpace(hosvd.tensor().dims(), RankLimits.none());
    return of(hosvd.spectra(), space).tighten(hosvd, budget).within(budget);
  }
}
