package io.github.coreshape.svd;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Progress;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.tensor.Panels;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The lower bounds of one tensor's Tucker decompositions. It is a step of its own, after a fit. */
@Internal
public final class Proof {
  /**
   * A mode is proven again in full if a deflation may have lost more than this share of the bound.
   */
  private static final double MOST_SLACK = 1e-3;

  private final Tensor x;
  private final ShapeSpace space;
  private final Map<Integer, ProvenTails> modes = new HashMap<>();

  /** Takes the tails that were found with singular vectors. */
  public Proof(ModeSpectra spectra, ShapeSpace space) {
    this(spectra.tensor(), space);
    cutModes().forEach(mode -> modes.put(mode, spectra.provenTails(mode)));
  }

  private Proof(Tensor x, ShapeSpace space) {
    this.x = x;
    this.space = space;
  }

  /** Computes the tails alone, no more precisely than a bound like the expected one needs. */
  @SuppressWarnings("try") // The progress line only has to exist.
  public static Proof of(
      Tensor x, ShapeSpace space, long budget, LargestTail expected, Deflations shortcut) {
    Proof proof = new Proof(x, space);
    IntPredicate mayBeSingle =
        mode -> expected.bound() > SingleGram.leastBound(expected.needed().get(mode));
    try (Progress progress = Progress.of("Proving the bound", 0)) {
      Map<Integer, IntToDoubleFunction> atMost = new HashMap<>();
      shortcut
          .prove(
              mode -> Math.max(1, expected.needed().get(mode) - 1),
              mode ->
                  ProvenTails.cost(
                      Panels.of(x, mode, 1), proof.mostRank(mode, budget), mayBeSingle.test(mode)))
          .forEach(
              (mode, tails) -> {
                proof.modes.put(mode, tails.proven());
                atMost.put(mode, tails.atMost());
              });
      List<Integer> inFull =
          proof.cutModes().stream().filter(mode -> !atMost.containsKey(mode)).toList();
      // One mode's tight tails can show that another's are loose.
      do {
        proof.compute(inFull, budget, mayBeSingle);
        inFull.forEach(atMost::remove);
        inFull = proof.loose(atMost, budget, mayBeSingle);
      } while (!inFull.isEmpty());
    }
    return proof;
  }

  /** Returns the modes whose true tails, which are at most these, might give a higher bound. */
  private List<Integer> loose(
      Map<Integer, IntToDoubleFunction> atMost, long budget, IntPredicate mayBeSingle) {
    LargestTail best =
        LargestTail.ofTucker(
            space,
            budget,
            (mode, rank) -> atMost.getOrDefault(mode, tails(mode)::past).applyAsDouble(rank));
    double found = proven(budget).bound();
    List<Integer> loose = new ArrayList<>();
    for (int mode : atMost.keySet()) {
      int rank = best.needed().get(mode) - 1;
      // The other way has a margin of its own.
      double margin =
          mayBeSingle.test(mode) ? SingleGram.MOST_MARGIN * SingleGram.leastBound(rank) : 0;
      if (Math.max(found, tails(mode).past(rank))
          < best.bound() - Math.max(margin, MOST_SLACK * best.bound())) {
        loose.add(mode);
      }
    }
    return loose;
  }

  private LargestTail proven(long budget) {
    return LargestTail.ofTucker(space, budget, (mode, rank) -> tails(mode).past(rank));
  }

  private int mostRank(int mode, long budget) {
    return Math.min(ModeSpectra.side(x, mode), space.largest(mode, space.smallest(), budget));
  }

  /** Returns what no decomposition within a budget is below. */
  public synchronized LargestTail within(long budget) {
    while (true) {
      LargestTail found = proven(budget);
      List<Integer> coarse =
          cutModes().stream()
              .filter(
                  mode ->
                      tails(mode).singleMargin(found.needed().get(mode))
                          > SingleGram.MOST_MARGIN * found.bound())
              .toList();
      if (coarse.isEmpty()) {
        return found;
      }
      compute(coarse, budget, mode -> false);
    }
  }

  private ProvenTails tails(int mode) {
    return requireNonNull(modes.get(mode));
  }

  private List<Integer> cutModes() {
    return IntStream.range(0, x.order()).filter(mode -> !space.isWhole(mode)).boxed().toList();
  }

  /** Makes the passes one after another, and then solves the eigenproblems side by side. */
  private void compute(List<Integer> some, long budget, IntPredicate mayBeSingle) {
    List<Integer> largestFirst =
        some.stream().sorted(Comparator.comparing(mode -> -ModeSpectra.side(x, mode))).toList();
    List<Supplier<ProvenTails>> rest = new ArrayList<>();
    for (int mode : largestFirst) {
      WideForm form = WideForm.of(x, mode);
      int count = mostRank(mode, budget);
      boolean single =
          mayBeSingle.test(mode)
              && SingleGram.pays(form.panels(), form.trace(), count, SingleGram.LEAST_TAIL);
      rest.add(ProvenTails.start(form, count, single));
    }
    List<ProvenTails> found = Cores.map(rest, Supplier::get);
    IntStream.range(0, found.size()).forEach(i -> modes.put(largestFirst.get(i), found.get(i)));
  }
}
