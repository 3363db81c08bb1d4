package io.github.coreshape.reduce;

import io.github.coreshape.linalg.Cores;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.storage.Gram;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.svd.Eigenpairs;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The ranks that a goal seems to need, given each mode's spectrum or an estimate of it. A guess
 * only sizes a {@link Reduction}, so a bad one costs time alone.
 *
 * @param first what is known before a look at X
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record RankGuess(int[] first, Function<List<Spectrum>, int[]> from) {
  /** The rank that a search for an error expects, until the spectra say otherwise. */
  private static final int USUAL_RANK = 24;

  /** A sample has this many fibers for each rank, and some more. */
  private static final int FIBERS_FOR_A_RANK = 3;

  private static final int SPARE_FIBERS = 64;
  private static final int SHORT_MODE = 256;

  /** Takes ranks that are known. */
  public static RankGuess given(int[] ranks) {
    return new RankGuess(ranks, spectra -> ranks);
  }

  /** Takes the optimum of the packing problem, without the ranks that no core can use. */
  public static RankGuess within(ShapeSpace space, long budget) {
    return new RankGuess(
        filled(space, space.smallest(), budget),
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

  /**
   * No rank can be below the one at which its mode's tail alone reaches the RRE (Lemma A.3). The
   * modes share the error, though much of what they lose is the same, and in noise nearly all.
   */
  public static RankGuess reaching(ShapeSpace space, double maxRre) {
    IntUnaryOperator usual = n -> Math.max(space.least(n), Math.min(USUAL_RANK, space.most(n)));
    return new RankGuess(
        IntStream.range(0, space.order()).map(usual).toArray(),
        spectra ->
            IntStream.range(0, space.order())
                .map(
                    n ->
                        Math.min(
                            2 * rankFor(spectra.get(n), maxRre),
                            rankFor(spectra.get(n), maxRre / Math.sqrt(space.order()))))
                .toArray());
  }

  private static int rankFor(Spectrum spectrum, double tail) {
    return 1
        + (int)
            IntStream.range(1, spectrum.shares().length)
                .filter(r -> spectrum.tail(r) > tail)
                .count();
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
    for (int rank =
            modes.stream().mapToInt(n -> space.isWhole(n) ? 1 : first[n]).max().orElseThrow();
        ;
        rank *= 2) {
      int fibers = FIBERS_FOR_A_RANK * rank + SPARE_FIBERS;
      List<Spectrum> spectra =
          Cores.map(modes, mode -> sampled(x, mode, Math.max(fibers, enough(x.dim(mode)))));
      int[] ranks = ranks(spectra, space);
      if (modes.stream().allMatch(n -> space.isWhole(n) || 3 * ranks[n] <= 2 * fibers)) {
        return spectra;
      }
    }
  }

  /** Few fibers make a tail look small. A short mode can afford more, as its eigenproblem stays. */
  private static int enough(long length) {
    return length <= SHORT_MODE ? FIBERS_FOR_A_RANK * (int) length : 0;
  }

  private static Spectrum sampled(Tensor x, int mode, int fibers) {
    try (Tensor sample = Tensor.of(Panels.of(x.array(), mode, 1).sample(fibers, 1, 0))) {
      if (!Double.isFinite(sample.norm())) {
        x.checkFinite();
      }
      try (Eigenpairs pairs =
          Eigenpairs.of(
              Gram.ofBlocks(sample.array(), 0, sample.dim(0) > fibers, 1, false).get(0), 0)) {
        return pairs.spectrum();
      }
    }
  }
}
