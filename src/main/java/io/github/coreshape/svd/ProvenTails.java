package io.github.coreshape.svd;

import io.github.coreshape.base.Internal;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.tensor.Panels;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;

/**
 * For one unfolding A, by rank: a share of ‖A‖² that the true tail is not below, whatever the
 * rounding. The proofs are in docs/algorithms.md.
 *
 * @param tails the tails, less the margin of double precision
 * @param singleError the norm of what single precision added to a Gram matrix, over ‖A‖²
 */
@Internal
public record ProvenTails(IntToDoubleFunction tails, double singleError) {
  static final double UNIT_ROUNDOFF = 0x1p-53;

  /**
   * LAPACK's results are taken to be exact for a matrix within this many roundoffs for each row.
   */
  private static final int LAPACK_ROUNDOFFS = 32;

  /** The norm is summed in runs of at most this many entries, whose sums are compensated. */
  private static final int NORM_RUN = 1 << 20;

  /** An unfolding with a side this short always gets its whole Gram matrix. */
  private static final int SHORT_SIDE = 2048;

  /** Returns the tail past a rank. */
  public double past(int rank) {
    return Math.max(0, tails.applyAsDouble(rank) - singleMargin(rank));
  }

  /** The sum of r eigenvalues may be off by √r times the error. */
  double singleMargin(int rank) {
    return singleError * Math.sqrt(rank);
  }

  /** Makes the pass over X for ranks up to a count, and returns the rest of the work. */
  static Supplier<ProvenTails> start(WideForm form, int count, boolean single) {
    Panels a = form.panels();
    if (!takesGram(a, count)) {
      ProvenTails tails = ofBlocks(form, count, single);
      return () -> tails;
    }
    SingleGram formed = single ? SingleGram.of(a) : new SingleGram(a.gram(), 0);
    return () -> {
      try (Matrix gram = formed.gram();
          Lapack.Eigen eigen = Lapack.eigen(gram, 0)) {
        return ofGram(a, new Spectrum(form.shares(eigen.values()), 0, 0), formed.error());
      }
    };
  }

  /** Tells whether the whole Gram matrix is worth its cost, beside iteration and blocks of rows. */
  static boolean takesGram(Panels a, int count) {
    double blocks = (double) blockHeight(count) * a.rows() * a.columns();
    return a.rows() <= SHORT_SIDE
        || BlockKrylov.usualCost(a, count) >= SingleGram.COST * (BlockKrylov.gramCost(a) - blocks);
  }

  /** Returns about what {@link #start} and the rest of its work cost, in operations of BLAS. */
  static double cost(Panels a, int count, boolean single) {
    double side = takesGram(a, count) ? a.rows() : blockHeight(count);
    return side * a.rows() * ((single ? SingleGram.COST : 1) * a.columns() + 6 * side);
  }

  /** Returns what double precision may take from a tail that is ‖A‖² less r eigenvalues. */
  static double margin(double rows, double columns, double gramRoundings, int rank) {
    double ofMatrix = gramRoundings + LAPACK_ROUNDOFFS * rows;
    return UNIT_ROUNDOFF
        * (ofMatrix * Math.sqrt(Math.min(rank, rows))
            + 2 * Math.min(rows * columns, NORM_RUN)
            + rows);
  }

  static ProvenTails ofGram(Panels a, Spectrum spectrum, double singleError) {
    boolean zero = spectrum.tail(0) == 0;
    return new ProvenTails(
        rank ->
            zero || rank >= a.rows()
                ? 0
                : 1
                    - spectrum.mostHead(rank, singleError)
                    - margin(a.rows(), (double) a.columns(), a.gramRoundings(), rank),
        singleError);
  }

  static ProvenTails ofQr(Panels a, Spectrum spectrum) {
    double distance =
        UNIT_ROUNDOFF * a.rows() * (a.columns() + (double) LAPACK_ROUNDOFFS * a.rows());
    return new ProvenTails(
        rank -> Math.pow(Math.max(0, Math.sqrt(spectrum.tail(rank)) - distance), 2), 0);
  }

  /** Blocks 12 times as high as the rank keep about 11/12 of a flat tail. */
  private static int blockHeight(int count) {
    return 12 * Math.max(32, count);
  }

  /**
   * Iteration may miss a value, so its tails prove nothing. But a matrix of rank r has rank at most
   * r in each block of rows, so the tail of A is at least the sum of its blocks' tails.
   */
  static ProvenTails ofBlocks(WideForm form, int mostRank, boolean single) {
    Panels a = form.panels();
    RowBlocks blocks = RowBlocks.of(a, blockHeight(mostRank), single, (gram, first) -> {});
    // The blocks' eigenvalues add up rank by rank, as their traces add up to ‖A‖².
    return ofGram(a, new Spectrum(form.shares(blocks.sums()), 0, 0), blocks.error());
  }
}
