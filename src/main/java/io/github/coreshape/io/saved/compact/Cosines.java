package io.github.coreshape.io.saved.compact;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;

/**
 * The orthonormal cosine transform (DCT-II) of the columns of a matrix, which leaves few large
 * numbers of a smooth column. A long column goes in blocks, with the coefficients by frequency.
 */
final class Cosines {
  private static final int LONGEST_BLOCK = 512;

  private Cosines() {}

  /** Returns the coefficients of a row-major matrix. */
  static Tensor analyse(Tensor columns) {
    return transform(columns, false);
  }

  /** Undoes {@link #analyse}. */
  static Tensor synthesise(Tensor coefficients) {
    return transform(coefficients, true);
  }

  private static Tensor transform(Tensor given, boolean back) {
    Tensor result = Tensor.empty(given.dims());
    Matrix samples = (back ? result : given).matrix();
    Matrix coefficients = (back ? given : result).matrix();
    int blocks = (samples.rows() - 1) / LONGEST_BLOCK + 1;
    for (int block = 0, start = 0; block < blocks; ) {
      int longer = samples.rows() % blocks;
      int length = samples.rows() / blocks + (block < longer ? 1 : 0);
      try (Matrix waves = waves(length)) {
        for (int end = block < longer ? longer : blocks; block < end; block++, start += length) {
          Matrix ofBlock =
              new Matrix(
                  coefficients.block(),
                  coefficients.rows(block, 1).offset(),
                  length,
                  samples.columns(),
                  Math.multiplyExact(blocks, samples.columns()),
                  false);
          if (back) {
            Blas.multiply(waves.transposed(), ofBlock, 0, samples.rows(start, length));
          } else {
            Blas.multiply(waves, samples.rows(start, length), 0, ofBlock);
          }
        }
      }
    }
    return result;
  }

  /** Returns the matrix with a frequency in each row. */
  private static Matrix waves(int length) {
    double[] circle = new double[4 * length];
    Arrays.setAll(circle, i -> Math.sqrt(2.0 / length) * Math.cos(Math.PI * i / (2 * length)));
    double[] all = new double[length * length];
    Arrays.fill(all, 0, length, Math.sqrt(1.0 / length));
    for (int frequency = 1; frequency < length; frequency++) {
      for (int i = 0; i < length; i++) {
        all[frequency * length + i] = circle[(2 * i + 1) * frequency % circle.length];
      }
    }
    Matrix waves = Matrix.empty(length, length);
    waves.block().put(0, all, all.length);
    return waves;
  }
}
