package io.github.coreshape.bound;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.Bisection;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.shapes.Edges;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.svd.Eigenpairs;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Proves lower bounds for the decompositions of one tensor in one format. A certificate is tight
 * only near the ranks that chose its thresholds. So each round finds the shape for which the least
 * is proven so far, and adds a certificate for that one.
 */
public final class Prover {
  /** The operations that the rounds of a proof usually get: a few hundredths of a second. */
  public static final double USUAL_WORK = 3e9;

  /** A bound within this factor of what could be proven is left as it is. */
  private static final double TIGHT = 1.02;

  /** One that is looser than this is worth certificates on X itself. */
  private static final double LOOSE = 1.24;

  /** Further rounds gain about 0.1% on real tensors. */
  private static final int ROUNDS_PER_EDGE = 8;

  /** The rounds take at most this many times the usual work and that of the first. */
  private static final double MOST_WORK = 4;

  /** Other orders and thresholds are given up after so many tries in a row that gain under 0.3%. */
  private static final int PATIENCE = 3;

  private static final double A_GAIN = 1.003;

  /** They go on while the fit's own shape is this far from proven, as the bound may end loose. */
  private static final double NEARLY_LOOSE = 1.2;

  /** A step may take a tenth of a second, and so many more operations for each stored entry. */
  private static final double CHEAP = 1e10;

  private static final double FOR_AN_ENTRY = 2e4;

  /** After a reduction it may take a second, and a few times what that did. */
  private static final double AFTER_A_REDUCTION = 1500;

  /** Blocks that are to save a loose bound may cost this many times as much. */
  private static final double LAST_RESORT = 10;

  /** What a step costs however small it is, and what it costs to read an entry. */
  private static final double STEP = 1e7;

  private static final double READ = 60;

  /** A first step takes at least so many vectors, so that it serves other ranks too. */
  private static final int SHARED_VECTORS = 128;

  /** Estimates, which only steer the choice of certificates. */
  public interface Losses {
    /**
     * Returns about the share of ‖X‖² that one edge alone loses at a rank; rather more than less.
     */
    double at(int edge, int rank);
  }

  private final Edges edges;
  private final Losses losses;
  private final Remainder whole;
  private final List<CappedTails> proofs = new ArrayList<>();

  /** The edges whose own tails are proven. */
  private final Set<Integer> alone = new HashSet<>();

  private final Map<List<Object>, Shrink> firsts = new HashMap<>();
  private Remainder start;
  private double affordable;
  private boolean cutShort;

  /** Starts with no certificate. */
  public Prover(Tensor x, Edges edges, Losses losses) {
    this.edges = edges;
    this.losses = losses;
    whole = Remainder.of(x, edges.sides().size());
    start = whole;
    affordable = CHEAP + FOR_AN_ENTRY * (double) x.storedEntries();
  }

  /** Starts the proof for Tucker decompositions from what the HOSVD has computed already. */
  public static Prover of(ModeSpectra spectra, ShapeSpace space) {
    Tensor x = spectra.tensor();
    Prover prover =
        new Prover(x, space, (n, rank) -> space.isWhole(n) ? 0 : spectra.spectrum(n).tail(rank));
    List<Integer> iterated = new ArrayList<>();
    for (int mode = 0; mode < space.order(); mode++) {
      prover.adopt(mode, spectra.spectrum(mode));
      if (!prover.alone.contains(mode) && !space.isWhole(mode) && Tensors.array(x).skipsZeros()) {
        iterated.add(mode);
      }
    }
    prover.proofs.addAll(Cores.map(iterated, n -> prover.byFrobenius(n, spectra.spectrum(n))));
    return prover;
  }

  private CappedTails byFrobenius(int mode, Spectrum found) {
    Panels a = Panels.scaled(Tensors.array(tensor()), mode);
    double[] tails = FrobeniusTails.of(a, found.shares(), affordable);
    return whole.charged().with(mode, tails).as(Certificate.NONE.then(Set.of(mode), 1), 0);
  }

  /** Makes the certificates on what a reduction has left of X. */
  public Prover from(Remainder reduced) {
    start = reduced;
    affordable = Math.min(affordable, 10 * CHEAP + AFTER_A_REDUCTION * (double) whole.y().size());
    return this;
  }

  /** Tells whether certificates start from a reduction. */
  public boolean isReduced() {
    return !start.equals(whole);
  }

  /** Returns X. */
  public Tensor tensor() {
    return whole.x();
  }

  /** Returns the format. */
  public Edges edges() {
    return edges;
  }

  /** Adds Lemma A.3 for an edge whose singular values are at hand, if a proof may rest on them. */
  public void adopt(int edge, Spectrum spectrum) {
    if (Double.isFinite(spectrum.rounding().ofGram()) && alone.add(edge)) {
      Certificate lemma = Certificate.NONE.then(edges.sides().get(edge), 1);
      proofs.add(whole.charged().charging(edge, spectrum, 1, 1).as(lemma, 0));
    }
  }

  /**
   * Adds certificates for the weakest shapes within a budget.
   *
   * @param ranks a good shape within the budget
   * @param rre about its error
   * @param work the usual operations
   */
  public void tighten(long budget, int[] ranks, double rre, double work) {
    if (rre < Spectrum.ROUNDING) {
      return;
    }
    int[] weakest = rounds(start, budget, edges.usable(ranks), rre, work);
    boolean loose = at(weakest) * LOOSE < rre;
    if (isReduced() && loose) {
      weakest = rounds(whole, budget, weakest, rre, work);
    }
    // Where a fit keeps little of X, a bound near its error may still leave twice as much open.
    boolean worthAny = !isReduced() || loose || 1 - at(weakest) > 2 * (1 - rre);
    double quick = Tensors.array(tensor()).isStreamed() ? 0 : 2 * READ * (double) whole.y().size();
    while (addsLemma(weakest, rre, worthAny ? affordable : quick)) {
      weakest = weakest(budget, weakest);
    }
  }

  /**
   * Serves some ranks and then the weakest shapes, and returns the one that is left. Once that is
   * as far as those with their own certificates, only other orders and thresholds can gain. After a
   * reduction they gain too little.
   */
  private int[] rounds(Remainder from, long budget, int[] ranks, double rre, double work) {
    int[] weakest = ranks;
    double spent = 0;
    double first = 0;
    double served = Double.POSITIVE_INFINITY;
    double reached = 0;
    for (int round = 0, tries = 0, inVain = 0; round < ROUNDS_PER_EDGE * ranks.length; round++) {
      boolean stalled = at(weakest) * TIGHT >= served;
      if (at(weakest) * TIGHT < rre) {
        tries += stalled ? 1 : 0;
        spent += serve(from, weakest, rre, stalled ? tries : 0);
        first = round == 0 ? spent : first;
        served = stalled ? at(weakest) : Math.min(served, at(weakest));
      }
      weakest = weakest(budget, weakest);
      inVain = stalled && at(weakest) < A_GAIN * reached ? inVain + 1 : 0;
      reached = inVain == 0 ? at(weakest) : reached;
      boolean hopeful = (inVain < PATIENCE && spent < work) || at(ranks) * NEARLY_LOOSE < rre;
      if (at(weakest) * TIGHT >= (from.equals(whole) && hopeful ? rre : Math.min(rre, served))
          || spent > first + MOST_WORK * (work + first)) {
        break;
      }
    }
    return weakest;
  }

  private int[] weakest(long budget, int[] before) {
    return new WeakestShape(edges, proofs, budget, before).ranks();
  }

  /**
   * Adds Lemma A.3 for an edge that alone may prove more at some ranks, if there is one. Where
   * spectra are flat, little is passed on, and nothing beats that. A side that is too dear is cut
   * into blocks, which prove less, and so only if the bound would else be loose.
   */
  private boolean addsLemma(int[] ranks, double rre, double most) {
    for (int edge = 0; edge < ranks.length; edge++) {
      Set<Integer> side = edges.sides().get(edge);
      double promise = alone.contains(edge) ? 0 : Math.min(rre, losses.at(edge, ranks[edge]));
      boolean cheap = cost(whole, side, 1) <= most;
      cutShort |= !cheap && most >= affordable && promise > TIGHT * at(ranks);
      int blocks = cheap ? 1 : blocks(side, ranks[edge], most);
      if (blocks > 0 && promise > (cheap ? TIGHT : LOOSE) * at(ranks) && alone.add(edge)) {
        try (Temporaries made = new Temporaries()) {
          Remainder ready = requireNonNull(whole.readyFor(side, false, made));
          return proofs.add(new Shrink(ready, edge, side, blocks, 0, rre).last());
        }
      }
    }
    return false;
  }

  /** Returns the fewest blocks that can be paid for, or 0 if those are not higher than a rank. */
  private int blocks(Set<Integer> side, int rank, double most) {
    double length = Math.min(whole.rows(side), whole.columns(side));
    return IntStream.iterate(2, count -> length / count > 2 * rank, count -> count + 1 + count / 4)
        .filter(count -> cost(whole, side, count) <= LAST_RESORT * most)
        .findFirst()
        .orElse(0);
  }

  /** Returns the operations of a step, which are endless if memory lacks four Gram matrices. */
  private static double cost(Remainder y, Set<Integer> side, int blocks) {
    double height = Math.min(y.rows(side), y.columns(side)) / blocks;
    double stored = (double) y.y().x().storedEntries();
    double entries = y.y().pending().isEmpty() ? stored : Math.max(stored, (double) y.y().size());
    return 4.0 * Double.BYTES * blocks * height * height > Memory.limit()
        ? Double.POSITIVE_INFINITY
        : (height + READ) * entries + blocks * (STEP + Eigenpairs.cost(height, 0));
  }

  /** Adds a certificate that is tight near some ranks, at about this RRE, after so many tries. */
  public void serve(int[] ranks, double rre, int tries) {
    serve(start, ranks, rre, tries);
  }

  /**
   * The first try takes the edges that shrink Y the most first, and the next those that lose the
   * most. Further ones vary that order and the thresholds at random.
   */
  private double serve(Remainder from, int[] ranks, double rre, int tries) {
    SplittableRandom random = new SplittableRandom(tries);
    DoubleSupplier varied = () -> tries < 2 ? 1 : Math.exp(random.nextGaussian());
    double[] lost =
        IntStream.range(0, ranks.length)
            .mapToDouble(e -> losses.at(e, ranks[e]) * varied.getAsDouble())
            .toArray();
    double spent = 0;
    CappedTails proof = null;
    Set<Integer> left = new TreeSet<>(IntStream.range(0, ranks.length).boxed().toList());
    try (Temporaries made = new Temporaries()) {
      for (Remainder y = from; y != null && Double.isFinite(1 / y.x().norm()); ) {
        List<Step> open = open(y, left, ranks);
        Remainder now = y;
        Step step =
            next(y, open, s -> tries == 0 ? ranks[s.edge] / now.rows(s.side) : -lost[s.edge]);
        Remainder ready =
            step == null ? null : y.readyFor(step.side, rre >= Spectrum.RESIDUAL_BELOW, made);
        if (step == null || ready == null) {
          break;
        }
        spent += cost(y, step.side, 1);
        left.remove(step.edge);
        int rank = ranks[step.edge];
        // Most of what a reduced tensor's edges lose has been charged already.
        double later = from.equals(whole) ? left.stream().mapToDouble(e -> lost[e]).sum() : 0;
        boolean last = open.stream().allMatch(other -> other.edge == step.edge);
        int vectors = last ? 0 : Threshold.vectors(rank);
        Shrink shrink =
            ready.equals(from) && !last
                ? first(from, step, vectors, rre)
                : new Shrink(ready, step.edge, step.side, 1, vectors, rre);
        proof = shrink.last();
        y = last ? null : shrink.near(rank, later, made);
      }
    }
    if (proof != null && proof.proven(ranks) >= at(ranks)) {
      proofs.add(proof);
    }
    return spent;
  }

  /** Takes a first step, which is the dearest, once for all certificates that start with it. */
  private Shrink first(Remainder from, Step step, int least, double rre) {
    int vectors = Math.max(SHARED_VECTORS, 2 * Integer.highestOneBit(least));
    return firsts.computeIfAbsent(
        List.of(from, step, vectors),
        unused -> new Shrink(from, step.edge, step.side, 1, vectors, rre));
  }

  /** An edge, and the modes on the side of it that becomes one axis. */
  private record Step(int edge, Set<Integer> side) {
    boolean isInside(Step other) {
      return side.size() < other.side.size() && other.side.containsAll(side);
    }
  }

  /** Returns the sides that are made of whole axes of Y, of the edges that may lose something. */
  private List<Step> open(Remainder y, Set<Integer> left, int[] ranks) {
    List<Step> steps = new ArrayList<>();
    for (int edge : left) {
      Set<Integer> other = new HashSet<>(IntStream.range(0, y.x().order()).boxed().toList());
      other.removeAll(edges.sides().get(edge));
      for (Set<Integer> side : List.of(edges.sides().get(edge), other)) {
        if (y.axes().stream().allMatch(a -> side.containsAll(a) || Collections.disjoint(side, a))
            && ranks[edge] < Math.min(y.rows(side), y.columns(side))
            && losses.at(edge, ranks[edge]) > 0) {
          steps.add(new Step(edge, side));
        }
      }
    }
    return steps;
  }

  /**
   * Returns the first affordable step, among those with no open edge inside their side. Of an
   * edge's two sides, the one with fewer modes is taken if both are free.
   */
  private @Nullable Step next(Remainder y, List<Step> open, ToDoubleFunction<Step> place) {
    List<Step> free =
        open.stream()
            .filter(step -> open.stream().noneMatch(inner -> inner.isInside(step)))
            .toList();
    Optional<Step> best =
        free.stream()
            .filter(
                step ->
                    free.stream()
                        .noneMatch(o -> o.edge == step.edge && o.side.size() < step.side.size()))
            .filter(step -> cost(y, step.side, 1) <= affordable)
            .min(Comparator.comparingDouble(place));
    cutShort |= best.isEmpty() && !free.isEmpty() && !isReduced();
    return best.orElse(null);
  }

  /** Tells whether a bound is short of an RRE, and further certificates were too dear. */
  public boolean wasCutShort(double bound, double rre) {
    return cutShort && bound * TIGHT < rre;
  }

  /** Returns the certificates so far. */
  public List<Certificate> certificates() {
    return proofs.stream().map(CappedTails::certificate).distinct().toList();
  }

  /** Returns an RRE that no decomposition at these ranks is below, by the certificates so far. */
  public double at(int[] ranks) {
    return WeakestShape.proven(proofs, ranks);
  }

  /** Returns an RRE that no decomposition within a budget is below, by the certificates so far. */
  public double within(long budget) {
    return new WeakestShape(edges, proofs, budget, edges.smallest()).bound();
  }

  /** Tells whether every decomposition of a format within a budget is proven above an RRE. */
  public boolean rulesOut(double rre, Edges format, long budget) {
    return new WeakestShape(format, proofs, budget, format.smallest()).rulesOut(rre);
  }

  /** Returns a count of numbers that no decomposition reaches an RRE with fewer than. */
  public long fewestNumbers(double rre, long enough) {
    long tooFew = edges.leastCost(edges.smallest()) - 1;
    return Bisection.last(tooFew, enough, budget -> rulesOut(rre, edges, budget)) + 1;
  }
}
