package io.github.coreshape.svd;

import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Lapack.Eigen;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.tensor.Panels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * For each way to a spectrum: by rank, a share of ‖A‖² that the true tail is not below, whatever
 * the rounding. The proofs are in docs/algorithms.md.
 */
final class ProvenTails {
  private ProvenTails() {}

  /** Returns um(K + 32m), for the unit roundoff u and a matrix of m × K. */
  private static double rounding(Panels a) {
    return 0x1p-53 * a.rows() * (a.columns() + 32.0 * a.rows());
  }

  /** For a Gram matrix whose error, beyond that of double precision, has at most this norm. */
  static IntToDoubleFunction ofGram(Panels a, Spectrum spectrum, double error) {
    return rank ->
        Math.max(0, spectrum.leastTail(rank, error) - error * Math.sqrt(rank) - 4 * rounding(a));
  }

  static IntToDoubleFunction ofQr(Panels a, Spectrum spectrum) {
    return rank -> Math.pow(Math.max(0, Math.sqrt(spectrum.leastTail(rank, 0)) - rounding(a)), 2);
  }

  /** Blocks this high keep about 11/12 of a flat tail. */
  static int blockHeight(int count) {
    return Math.max(128, 12 * count);
  }

  /**
   * Krylov iteration may miss a value, so its tails prove nothing. But a matrix of rank r has rank
   * at most r in each block of rows, so the tail of A is at least the sum of its blocks' tails.
   * They take one pass over A, which is made when the first is asked for.
   */
  static IntToDoubleFunction ofBlocks(Panels a, double trace, int count, boolean single) {
    return new IntToDoubleFunction() {
      private double @Nullable [] tails;

      @Override
      public double applyAsDouble(int rank) {
        if (tails == null) {
          tails = tailsOfBlocks(a, Math.max(1, a.rows() / blockHeight(count)), single);
        }
        double tail = rank < tails.length && trace > 0 ? tails[rank] / trace : 0;
        return Math.max(0, tail - 4 * rounding(a));
      }
    };
  }

  private static double[] tailsOfBlocks(Panels a, int count, boolean single) {
    List<Panels> blocks = new ArrayList<>();
    for (long block = 0; block < count; block++) {
      int first = (int) (a.rows() * block / count);
      blocks.add(a.rows(first, (int) (a.rows() * (block + 1) / count) - first));
    }
    double[] tails = new double[a.rows() / count + 1];
    for (double[] ofBlock : Cores.map(blocks, block -> tails(block, tails.length, single))) {
      Arrays.setAll(tails, rank -> tails[rank] + ofBlock[rank]);
    }
    return tails;
  }

  /** Returns the first tails of one block, less what single precision may have added to them. */
  private static double[] tails(Panels block, int count, boolean single) {
    SingleGram formed = single ? SingleGram.of(block) : new SingleGram(block.gram(), 0);
    try (Matrix gram = formed.gram()) {
      double trace = IntStream.range(0, gram.rows()).mapToDouble(i -> gram.get(i, i)).sum();
      try (Eigen eigen = Lapack.eigen(gram, 0)) {
        // The trace is itself off by the error, and the head by at most √r times it.
        double error = formed.error() < 1 ? formed.error() * trace / (1 - formed.error()) : trace;
        double[] tails = new double[count];
        double tail = trace;
        for (int rank = 0; rank < Math.min(count, gram.rows()); tail -= eigen.values()[rank++]) {
          tails[rank] = Math.max(0, tail - error * (1 + Math.sqrt(rank)));
        }
        return tails;
      }
    }
  }
}
