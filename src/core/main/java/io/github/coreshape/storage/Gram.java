package io.github.coreshape.storage;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Floats;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.linalg.Scratch;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The Gram matrix A Aᵀ of some rows of an unfolding, as doubles in a lower triangle.
 *
 * <p>A sum of d products is off by at most d roundoffs of the sum of their sizes, in whatever order
 * BLAS adds them (Higham, 2002, Section 3.1). So the error below assumes nothing about its
 * blocking.
 *
 * @param error a bound on the Frobenius norm of the rounding errors, over ‖A‖²
 * @param scale the power of two that the entries were multiplied by
 */
public record Gram(Matrix matrix, double error, double scale) implements AutoCloseable {
  /** The rounding of one operation in double precision. */
  public static final double ROUNDOFF = 0x1p-53;

  /** The columns of one call in single precision. Fewer would err less, but run slower. */
  private static final int SINGLE_WIDTH = 256;

  /** The calls that are added up in single precision, before their sum goes on in double. */
  private static final int SINGLE_CALLS = 4;

  /**
   * Its error: each entry is rounded on the way in, and two more roundoffs cover underflow and the
   * sums that are made in double.
   */
  public static final double SINGLE_ERROR = (SINGLE_WIDTH + SINGLE_CALLS + 4) * 0x1p-24;

  /** Forms it in double precision. */
  public static Gram of(Panels a) {
    return new Gram(a.gram(), ROUNDOFF * a.gramRoundings(), a.scale());
  }

  /**
   * Forms it for each block of the rows of an unfolding, or of its transpose. The same pass takes
   * the norm and the mean of X, if a fit still lacks them.
   *
   * @param single whether single precision will do, which runs at twice the rate
   */
  public static List<Gram> ofBlocks(
      NdArray x, int mode, boolean transposed, int blocks, boolean single) {
    if (!x.isSparse() && (single || x.awaitsNormAndMean())) {
      NormAndMean.Sum seen = new NormAndMean.Sum();
      List<Gram> grams =
          Panels.of(x, mode, transposed, 1).blocks(blocks).stream()
              .map(a -> measuring(a, single, seen))
              .toList();
      NormAndMean measured = seen.of(x.size());
      // Only now is it known whether the products have kept clear of overflow and underflow.
      if (NormAndMean.isSafe(measured.norm())) {
        x.offer(measured);
        return grams;
      }
      grams.forEach(Gram::close);
    }
    return Panels.of(x, mode, transposed, scaleFor(x.norm())).blocks(blocks).stream()
        .map(Gram::of)
        .toList();
  }

  /**
   * Returns a power of two that keeps the fourth power of a norm far from overflow and underflow.
   */
  public static double scaleFor(double norm) {
    return norm == 0 || (norm > 1e-50 && norm < 1e50)
        ? 1
        : Math.scalb(1.0, -Math.getExponent(norm));
  }

  private static Gram measuring(Panels a, boolean single, NormAndMean.Sum seen) {
    int m = a.rows();
    Panels.Term term =
        (column, panel, sum, scratch) -> {
          if (!single) {
            seen.add(panel, null);
            Blas.addGram(panel, sum);
            return;
          }
          // Matrices of doubles serve as room for twice as many floats.
          int width = SINGLE_CALLS * SINGLE_WIDTH;
          Matrix floats = scratch.matrix(Scratch.Use.RESULT, m, width / 2);
          Matrix room = scratch.matrix(Scratch.Use.STAGE, m, 2 * m);
          for (int done = 0; done < panel.columns(); done += width) {
            Matrix piece = panel.columns(done, Math.min(width, panel.columns() - done));
            seen.add(piece, floats.block());
            Floats.addGram(piece, floats, SINGLE_WIDTH, room, sum);
          }
        };
    return new Gram(
        a.sumInStages(m, m, single ? m / 2.0 : m, term),
        single ? SINGLE_ERROR : ROUNDOFF * a.gramRoundings(),
        1);
  }

  /** Adds the Gram matrix of further columns to this one, and frees it. */
  public Gram plus(Gram other) {
    try (other) {
      Blas.add(Math.pow(scale / other.scale, 2), other.matrix, matrix);
      return new Gram(matrix, Math.max(error, other.error) + ROUNDOFF, scale);
    }
  }

  /** Returns ‖A‖², after scaling. */
  public double trace() {
    return IntStream.range(0, matrix.rows()).mapToDouble(i -> matrix.get(i, i)).sum();
  }

  @Override
  public void close() {
    matrix.close();
  }
}
