package io.github.coreshape.reduce;

import io.github.coreshape.linalg.Cores;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.storage.Gram;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.svd.Eigenpairs;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The ranks that a goal seems to need, given each mode's spectrum or an estimate of it. A guess
 * only sizes a {@link Reduction}, so a bad one costs time alone.
 *
 * @param first the guess before a look at X
 * @param known whether no spectrum can change it
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record RankGuess(int[] first, boolean known, Function<List<Spectrum>, int[]> from) {
  /** The rank that a search for an error expects, until the spectra say otherwise. */
  private static final int USUAL_RANK = 24;

  /** A sample has this many fibers for each rank, and some more. */
  private static final int FIBERS_FOR_A_RANK = 3;

  private static final int SPARE_FIBERS = 64;
  private static final int SHORT_MODE = 256;

  /** Takes ranks that are known. */
  public static RankGuess given(int[] ranks) {
    return new RankGuess(ranks, true, spectra -> ranks);
  }

  /**
   * Takes the optimum of the packing problem, without the ranks that no core can use. The spectra
   * of a large sparse tensor are dear and nearly flat, and there even ranks are the better guess.
   */
  public static RankGuess within(Tensor x, ShapeSpace space, long budget) {
    int[] even = filled(space, space.smallest(), budget);
    if (x.size() >= Reduction.LARGE && x.storedEntries() < x.size()) {
      return given(even);
    }
    return new RankGuess(
        even,
        false,
        spectra -> {
          double[][] shares = spectra.stream().map(Spectrum::shares).toArray(double[][]::new);
          PackingProblem packing = PackingProblem.of(space, shares, budget);
          int[] best = PackingSolvers.exact().solve(packing).shape().toArray();
          int[] usable = space.usable(best);
          return Arrays.equals(best, usable) ? best : filled(space, usable, budget);
        });
  }

  /** Raises ranks in turn, for as long as a budget allows. */
  private static int[] filled(ShapeSpace space, int[] ranks, long budget) {
    for (boolean grew = true; grew; ) {
      grew = false;
      for (int mode = 0; mode < ranks.length; mode++) {
        if (ranks[mode] < space.largest(mode, ranks, budget)) {
          ranks[mode]++;
          grew = true;
        }
      }
    }
    return space.usable(ranks);
  }

  /** Takes ranks at which the modes' tails together are about an RRE. */
  public static RankGuess reaching(ShapeSpace space, double maxRre) {
    int[] usual = space.smallest();
    Arrays.setAll(usual, n -> Math.max(usual[n], Math.min(USUAL_RANK, space.most(n))));
    return new RankGuess(usual, false, spectra -> bangForBuck(space, spectra, maxRre));
  }

  /**
   * Starts at the ranks that Lemma A.3 asks for, and raises the one that buys the most for its
   * cost. In noise all modes lose the same, which the sum counts again and again. So it also stops
   * once all ranks have doubled, and doubles none more than twice.
   */
  private static int[] bangForBuck(ShapeSpace space, List<Spectrum> spectra, double maxRre) {
    List<Integer> free =
        IntStream.range(0, space.order())
            .filter(n -> space.least(n) < space.most(n))
            .boxed()
            .toList();
    int[] lemma = space.smallest();
    free.forEach(n -> lemma[n] = Math.min(space.most(n), spectra.get(n).rankFor(maxRre)));
    int[] ranks = lemma.clone();
    ToDoubleFunction<Integer> tail = n -> spectra.get(n).tail(ranks[n]);
    ToDoubleFunction<Integer> bang = n -> tail.applyAsDouble(n) - spectra.get(n).tail(ranks[n] + 1);
    ToDoubleFunction<Integer> buck =
        n -> space.price(n) + (double) ShapeSpace.coreCost(ranks) / ranks[n];
    while (true) {
      List<Integer> open =
          free.stream()
              .filter(
                  n ->
                      ranks[n] < Math.min(4L * lemma[n], space.most(n))
                          && bang.applyAsDouble(n) > 0)
              .toList();
      if (free.stream().mapToDouble(tail).sum() <= maxRre
          || open.stream().allMatch(n -> ranks[n] >= 2L * lemma[n])) {
        return ranks;
      }
      ranks[
          Collections.max(
              open,
              Comparator.comparingDouble(n -> bang.applyAsDouble(n) / buck.applyAsDouble(n)))]++;
    }
  }

  /** Returns the guess from some spectra, within the limits. */
  int[] ranks(List<Spectrum> spectra, ShapeSpace space) {
    int[] ranks = from.apply(spectra);
    return IntStream.range(0, ranks.length)
        .map(n -> Math.max(space.least(n), Math.min(ranks[n], space.most(n))))
        .toArray();
  }

  /**
   * Returns the spectra of a few seeded fibers of each mode, enough for the ranks that they
   * suggest.
   */
  List<Spectrum> sampled(Tensor x, ShapeSpace space) {
    List<Integer> modes = IntStream.range(0, x.order()).boxed().toList();
    int most = modes.stream().mapToInt(n -> space.isWhole(n) ? 1 : first[n]).max().orElseThrow();
    for (int rank = most; ; rank *= 2) {
      int usual = FIBERS_FOR_A_RANK * rank + SPARE_FIBERS;
      IntUnaryOperator fibers = n -> Math.max(usual, enough(x.dim(n)));
      List<Spectrum> spectra = Cores.map(modes, n -> sampled(x, n, fibers.applyAsInt(n)));
      int[] ranks = ranks(spectra, space);
      if (modes.stream()
          .allMatch(
              n -> space.isWhole(n) || FIBERS_FOR_A_RANK * ranks[n] <= fibers.applyAsInt(n))) {
        return spectra;
      }
    }
  }

  /** Few fibers make a tail look small. A short mode can afford more, as its eigenproblem stays. */
  private static int enough(long length) {
    return length <= SHORT_MODE ? FIBERS_FOR_A_RANK * (int) length : 0;
  }

  private static Spectrum sampled(Tensor x, int mode, int fibers) {
    try (Tensor sample = Tensor.of(Panels.of(Tensors.array(x), mode).sample(fibers, 1, 0))) {
      if (!Double.isFinite(sample.norm())) {
        x.checkFinite();
      }
      try (Eigenpairs pairs =
          Eigenpairs.of(
              Gram.ofBlocks(Tensors.array(sample), 0, sample.dim(0) > fibers, 1, false).get(0),
              0)) {
        return pairs.spectrum();
      }
    }
  }
}
