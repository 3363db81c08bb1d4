package io.github.coreshape.reduce;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.bound.Prover;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Slices;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.shapes.Edges;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * X projected on a few orthonormal vectors in each mode: a small tensor that stands in for X while
 * ranks and factors are sought. Each mode's vectors come strongest first, so a leading corner of
 * the projection is nearly a truncated HOSVD. A whole mode has no basis, and keeps its length.
 *
 * <pre>{@code
 * Reduction small = Reduction.of(x, space, RankGuess.within(x, space, budget), true);
 * Hooi.Result found = ...;                         // a decomposition of small.projection()
 * Hooi.Result fit = small.refine(found);           // of X, after about one more pass over it
 * small.prover().tighten(budget, ranks, fit.rre(), Prover.USUAL_WORK);   // with none
 * }</pre>
 */
public final class Reduction implements AutoCloseable {
  /** HOOI where sweeps are dear. After a gain of 0.05%, about a fifth as much is left to gain. */
  public static final Hooi QUICK = new Hooi(8, 5e-4);

  /** On fewer entries than this, a pass over X takes a few milliseconds and is not worth saving. */
  static final long LARGE = 1 << 21;

  /**
   * A mode keeps this share more than its rank. Small ranks that end in noise turn far under HOOI.
   */
  private static final double ROOM_IF_LARGE = 0.35;

  private static final double ROOM_IF_SMALL = 1.5;

  /** Known ranks that need no proof leave only HOOI to make room for. That costs 0.04% of error. */
  private static final double ROOM_TO_TURN = 0.2;

  /** The room shrinks down to this share, until the projection fits in memory. */
  private static final double LEAST_ROOM = 0.1;

  /** It is reckoned from this many ranks more, so that a small rank can move too. */
  private static final int SPARE_RANKS = 12;

  /** Shrinking a mode pays only if that leaves under this share of it. */
  private static final double WORTH_A_STEP = 0.8;

  /** All vectors of a mode up to this long cost little more than a few. */
  private static final int SHORT_MODE = 512;

  /** The weights that order a mode's vectors fall from 1 to this. */
  private static final double LEAST_WEIGHT = 0.9;

  /**
   * Whole sweeps over X follow if the first step outside gains this share of the error. Below it,
   * under 0.05% was left to gain, unless the ranks end in noise.
   */
  private static final double WORTH_SWEEPS = 0.04;

  /** They do if a value a fifth past a rank is this share of that at it. Signals gave under 0.8. */
  private static final double FLAT = 0.85;

  private final Tensor x;
  private final ShapeSpace space;
  private final RankGuess guess;
  private final @Nullable Edges proven;
  private final Precision precision;
  private final int[] guessed;

  /** One of these two gave the bases. */
  private final @Nullable Shrinking shrinking;

  private final @Nullable ModeSpectra spectra;
  private final Map<Integer, Tensor> bases = new HashMap<>();
  private final Map<Integer, Spectrum> inside = new HashMap<>();
  private final Tensor projection;
  private final double outside;

  /**
   * Shrinks X if it can. A small or sparse tensor, an error near rounding and a lack of memory take
   * the singular vectors of X itself.
   *
   * @param room the share of spare vectors; with none, the guess gives the very lengths
   * @param proven the format for which a proof may follow
   * @param known the singular vectors, if they are at hand
   */
  private Reduction(
      Tensor x,
      ShapeSpace space,
      RankGuess guess,
      double room,
      @Nullable Edges proven,
      Precision precision,
      @Nullable ModeSpectra known) {
    this.x = x;
    this.space = space;
    this.guess = guess;
    this.proven = proven;
    this.precision = precision;
    boolean shrinks = known == null && precision == Precision.DOUBLE && isWorthShrinking(x);
    List<Spectrum> sampled =
        shrinks && (proven != null || !guess.known()) ? guess.sampled(x, space) : List.of();
    int[] likely = shrinks ? guess.ranks(sampled, space) : guess.first();
    shrinking = shrinks ? shrinking(likely, room, sampled) : null;
    if (shrinking == null) {
      spectra = known != null ? known : spectra(lengths(likely, room));
      guessed = settled(spectra, room);
      Map<Integer, Tensor> vectors =
          spectra.factors(space, lengths(guessed, fittingRoom(guessed, room)));
      projection = ordered(ModeProducts.project(x, vectors), vectors);
      vectors.values().forEach(Tensor::close);
    } else {
      spectra = null;
      guessed = likely;
      projection = ordered(shrinking.projection(), shrinking.bases);
    }
    double lost = Spectrum.lostShare(projection, x);
    outside = lost < Spectrum.RESIDUAL_BELOW ? new Tucker(projection, bases).rre(x) : lost;
  }

  /**
   * Leaves room around the ranks of a guess.
   *
   * @param proving whether the {@link #prover} will be used; if not, the reduction is quicker
   */
  public static Reduction of(Tensor x, ShapeSpace space, RankGuess guess, boolean proving) {
    double room = guess.known() && !proving && x.size() >= LARGE ? ROOM_TO_TURN : usualRoom(x);
    return new Reduction(x, space, guess, room, proving ? space : null, Precision.DOUBLE, null);
  }

  /**
   * Keeps this many vectors of each mode that is not whole, or all that it has.
   *
   * @param proven the format of a proof that may go on {@link #under} this reduction
   */
  public static Reduction keeping(Tensor x, ShapeSpace space, int[] lengths, Edges proven) {
    ShapeSpace free = new ShapeSpace(x.dims(), RankLimits.none());
    for (int mode = 0; mode < space.order(); mode++) {
      free = space.isWhole(mode) ? free.withWhole(mode) : free;
    }
    return new Reduction(x, free, RankGuess.given(lengths), 0, proven, Precision.DOUBLE, null);
  }

  /** Does the same for Tucker decompositions. */
  public static Reduction keeping(Tensor x, ShapeSpace space, int[] lengths) {
    return keeping(x, space, lengths, space);
  }

  private @Nullable Shrinking shrinking(int[] ranks, double room, List<Spectrum> sampled) {
    int[] lengths = lengths(ranks, room);
    int[] cut = modes().filter(n -> !space.isWhole(n)).toArray();
    if (room > 0) {
      for (int n : cut) {
        lengths[n] = worthAStep(proven == null ? lengths[n] : forAProof(ranks[n]), x.dim(n));
      }
    }
    double rre =
        sampled.isEmpty()
            ? 0
            : Arrays.stream(cut).mapToDouble(n -> sampled.get(n).tail(ranks[n])).sum();
    return fits(x, lengths)
        ? Shrinking.of(x, proven == null ? space : proven, proven != null, lengths, rre)
        : null;
  }

  private ModeSpectra spectra(int[] lengths) {
    return new ModeSpectra(
        x, n -> space.isWhole(n) ? 1 : x.dim(n) <= SHORT_MODE ? SHORT_MODE : lengths[n], precision);
  }

  /**
   * Does what {@link Prover#tighten} does, for a fit of any format that was found without a
   * reduction. A large X is first shrunk in each mode that an edge cuts off, so that certificates
   * are cheap.
   */
  public static void tighten(Prover prover, long budget, int[] ranks, double rre, double work) {
    Tensor x = prover.tensor();
    int[] lengths = new int[x.order()];
    for (int mode = 0; mode < lengths.length; mode++) {
      OptionalInt edge = prover.edges().cuttingOff(mode, x.order());
      lengths[mode] =
          worthAStep(edge.isEmpty() ? x.dim(mode) : forAProof(ranks[edge.getAsInt()]), x.dim(mode));
    }
    boolean shrinks =
        !prover.isReduced()
            && isWorthShrinking(x)
            && rre >= Spectrum.RESIDUAL_BELOW
            && fits(x, lengths);
    try (Shrinking shrunk = shrinks ? Shrinking.of(x, prover.edges(), true, lengths, rre) : null) {
      (shrunk == null ? prover : prover.from(shrunk.rest)).tighten(budget, ranks, rre, work);
    }
  }

  private static double usualRoom(Tensor x) {
    return x.size() < LARGE ? ROOM_IF_SMALL : ROOM_IF_LARGE;
  }

  private IntStream modes() {
    return IntStream.range(0, x.order());
  }

  /** Blocks pass on dense rows, which would dwarf a tensor that stores few of its entries. */
  private static boolean isWorthShrinking(Tensor x) {
    return x.size() >= LARGE && x.storedEntries() == x.size();
  }

  private static int worthAStep(double length, long full) {
    return (int) (length < WORTH_A_STEP * full ? length : full);
  }

  /**
   * A proof must rule out shapes far from the best too, so it needs more rows past a small rank.
   */
  private static double forAProof(int rank) {
    return 1.25 * rank + 11;
  }

  private static double withRoom(int rank, double room) {
    return rank + room * (rank + SPARE_RANKS);
  }

  private int[] lengths(int[] ranks, double room) {
    return modes()
        .map(
            n ->
                (int)
                    (space.isWhole(n)
                        ? x.dim(n)
                        : Math.min(x.dim(n), (long) withRoom(ranks[n], room))))
        .toArray();
  }

  private static boolean fits(Tensor x, int[] lengths) {
    return ShapeSpace.coreCost(lengths) <= Tensors.array(x).allowance() / 2;
  }

  private double fittingRoom(int[] ranks, double most) {
    return most <= LEAST_ROOM || fits(x, lengths(ranks, most))
        ? most
        : fittingRoom(ranks, 0.8 * most);
  }

  /** Returns the guess from the true spectra, once they reach well past it. */
  private int[] settled(ModeSpectra spectra, double room) {
    int[] ranks = guess.ranks(modes().mapToObj(spectra::spectrum).toList(), space);
    int[] wanted = lengths(ranks, fittingRoom(ranks, room));
    boolean extended = false;
    for (int n = 0; n < ranks.length; n++) {
      int side = ModeSpectra.side(x, n);
      if (!space.isWhole(n) && spectra.known(n) < Math.min(wanted[n], side)) {
        spectra.extend(n, Math.min(wanted[n] + wanted[n] / 4, side));
        extended = true;
      }
    }
    return extended ? settled(spectra, room) : ranks;
  }

  /**
   * Turns each mode of a projection so that its strongest vectors come first, and frees it. Where
   * values tie, as in 0/1 data, the HOSVD would pair the modes' vectors at random, and HOOI would
   * start at a saddle. So each mode sees those before it under slowly falling weights, and follows
   * their order.
   */
  private Tensor ordered(Tensor box, Map<Integer, Tensor> unturned) {
    List<Integer> modes =
        modes()
            .filter(n -> !space.isWhole(n))
            .boxed()
            .sorted(Comparator.comparing(n -> -box.dim(n)))
            .toList();
    if (precision == Precision.QR) { // Turning would blur what lies near rounding.
      unturned.forEach((mode, basis) -> bases.put(mode, basis.copy()));
      return box;
    }
    try (box;
        Temporaries made = new Temporaries()) {
      Tensor seen = made.add(box.copy());
      for (int mode : modes.subList(Math.min(1, modes.size()), modes.size())) {
        Slices.scale(seen, mode, falling(box.dim(mode), 1));
      }
      for (int mode : modes) {
        LeftSvd svd = LeftSvd.of(seen, mode, (int) box.dim(mode), precision);
        Tensor turn = made.add(svd.vectors());
        Tensor basis = unturned.get(mode);
        bases.put(mode, basis == null ? turn.copy() : ModeProducts.project(basis, Map.of(1, turn)));
        inside.put(mode, svd.spectrum());
        try (Tensor before = seen;
            Tensor weighted = turn.copy()) {
          Slices.scale(weighted, 1, falling(box.dim(mode), 1));
          seen =
              made.add(
                  ModeProducts.project(inside.size() == 1 ? box : before, Map.of(mode, weighted)));
        }
      }
      Tensor turned = seen.copy();
      modes.forEach(mode -> Slices.scale(turned, mode, falling(box.dim(mode), -1)));
      return turned;
    }
  }

  private static double[] falling(long count, int power) {
    return LongStream.range(0, count)
        .mapToDouble(i -> Math.pow(1 - (1 - LEAST_WEIGHT) * (double) i / (double) count, power))
        .toArray();
  }

  /** Returns X. */
  public Tensor tensor() {
    return x;
  }

  /** Returns the shapes that X allows. */
  public ShapeSpace space() {
    return space;
  }

  /** Tells whether a pass over X takes only a few milliseconds. */
  public boolean isSmall() {
    return x.size() < LARGE;
  }

  /** Returns the least RRE that this reduction can tell from 0. */
  public double resolution() {
    return precision == Precision.QR ? 0 : Spectrum.GRAM_RESOLUTION;
  }

  /** Returns X ×ₙ Qₙᵀ, as row-major doubles. It is closed with this reduction. */
  public Tensor projection() {
    return projection;
  }

  /** Returns the orthonormal bases Qₙ by mode. They are closed with this reduction. */
  public Map<Integer, Tensor> bases() {
    return bases;
  }

  /** Returns the share of ‖X‖² that the projection lacks. */
  public double outside() {
    return outside;
  }

  /** Returns the true singular values and vectors, if the reduction was made from them. */
  public Optional<ModeSpectra> spectra() {
    return Optional.ofNullable(spectra);
  }

  /**
   * Returns about the share of ‖X‖² that cutting one mode alone to a rank loses; rather more than
   * less.
   */
  public double tail(int mode, int rank) {
    if (space.isWhole(mode) || rank >= x.dim(mode)) {
      return 0;
    } else if (spectra != null) {
      return spectra.spectrum(mode).tail(rank);
    }
    double share = projection.dim(mode) < x.dim(mode) ? 1 : 1 - (double) rank / x.dim(mode);
    return (outside < Spectrum.GRAM_NOISE ? 0 : share * outside)
        + (1 - outside) * requireNonNull(inside.get(mode)).tail(rank);
  }

  /** Returns a decomposition of the projection as a new one over the lengths of X. */
  public Tucker lift(Tucker small) {
    Map<Integer, Tensor> factors = new HashMap<>();
    bases.forEach(
        (n, q) ->
            factors.put(
                n,
                small.isWhole(n) ? q.copy() : ModeProducts.expand(small.factor(n), Map.of(0, q))));
    return new Tucker(small.core().copy(), factors);
  }

  /**
   * Lifts a decomposition of the projection, whose RRE is that on X, and lets HOOI take in what
   * lies outside.
   */
  public Hooi.Result refine(Hooi.Result small) {
    Map<Integer, Tensor> factors = new HashMap<>(lift(small.tucker()).factors());
    if (shrinking != null && small.rre() >= Spectrum.RESIDUAL_BELOW) {
      Tensor core = shrinking.sweep(factors);
      double rre = Spectrum.lostShare(core, x);
      boolean inNoise = endsInNoise(small.tucker().shape()) && !Tensors.array(x).isStreamed();
      if (small.rre() - rre < (inNoise ? QUICK.tolerance() : WORTH_SWEEPS) * rre) {
        return new Hooi.Result(new Tucker(core, factors), List.of(small.rre(), rre));
      }
    }
    return (isSmall() ? Hooi.standard() : QUICK).refine(x, factors, 0);
  }

  /**
   * Tells whether what some rank leaves out is about as good as what it keeps, which slows HOOI.
   */
  public boolean endsInNoise(Shape shape) {
    return modes()
        .filter(n -> projection.dim(n) < x.dim(n))
        .anyMatch(n -> value(n, shape.rank(n) * 6 / 5 + 1) > FLAT * value(n, shape.rank(n)));
  }

  /** Returns about a mode's squared singular value at a place, or the last in the projection. */
  private double value(int mode, int place) {
    int known = (int) Math.min(place, projection.dim(mode));
    return tail(mode, known - 1) - tail(mode, known);
  }

  /** Starts a proof for Tucker decompositions, which may be used until this reduction is closed. */
  public Prover prover() {
    return spectra != null ? Prover.of(spectra, space) : under(new Prover(x, space, this::tail));
  }

  /** Lets a proof go on from what shrinking has left, if X was shrunk for it. */
  public Prover under(Prover prover) {
    return proven != null && shrinking != null ? prover.from(shrinking.rest) : prover;
  }

  /** Tells whether some rank is so near the projection's edge that it might be better past it. */
  public boolean isCramped(int[] ranks) {
    return modes().anyMatch(mode -> isCramped(mode, ranks));
  }

  private boolean isCramped(int mode, int[] ranks) {
    double room = fittingRoom(guessed, usualRoom(x)) / 4;
    return ranks[mode] < space.most(mode)
        && tail(mode, ranks[mode]) > 0
        && Math.min((double) x.dim(mode), withRoom(ranks[mode], room)) > projection.dim(mode);
  }

  /** Closes this reduction, and returns one with room around ranks that it cramped. */
  public Reduction grown(int[] ranks) {
    IntUnaryOperator needed = n -> isCramped(n, ranks) ? (int) projection.dim(n) + 1 : ranks[n];
    int[] more = modes().map(n -> Math.max(guessed[n], needed.applyAsInt(n))).toArray();
    close();
    return new Reduction(x, space, RankGuess.given(more), usualRoom(x), proven, precision, spectra);
  }

  /** Closes this reduction, and returns one for the same goal that sees errors down to rounding. */
  public Reduction precise() {
    close();
    return new Reduction(x, space, guess, usualRoom(x), proven, Precision.QR, null);
  }

  @Override
  public void close() {
    projection.close();
    bases.values().forEach(Tensor::close);
    if (shrinking != null) {
      shrinking.close();
    }
  }
}
