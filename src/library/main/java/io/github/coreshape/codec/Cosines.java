package io.github.coreshape.codec;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The orthonormal cosine transform (DCT-II) of the columns of a matrix, which leaves few large
 * numbers of a smooth column. A long column goes in blocks, with the coefficients by frequency.
 */
public final class Cosines {

  /**
   * A block is transformed by a square matrix, which at this side takes 2 MB. Files depend on it.
   */
  private static final int LONGEST_BLOCK = 512;

  private Cosines() {}

  /** Returns the coefficients of a row-major matrix. */
  public static Tensor analyse(Tensor columns) {
    return transform(columns, false);
  }

  /** Undoes {@link #analyse}. */
  static Tensor synthesise(Tensor coefficients) {
    return transform(coefficients, true);
  }

  private static Tensor transform(Tensor given, boolean back) {
    Tensor result = Tensors.empty(given.dims());
    Matrix samples = Tensors.matrix(back ? result : given);
    Matrix coefficients = Tensors.matrix(back ? given : result);
    int blocks = (samples.rows() - 1) / LONGEST_BLOCK + 1;
    int longer = samples.rows() % blocks;
    int least = samples.rows() / blocks;
    try (Matrix ofShort = waves(least);
        Matrix ofLong = waves(longer == 0 ? 1 : least + 1)) {
      Cores.split(
          Cores.parts(blocks, 2.0 * least * (double) result.size()),
          blocks,
          (part, item) -> {
            int block = (int) item;
            Matrix waves = block < longer ? ofLong : ofShort;
            Matrix run = samples.rows(block * least + Math.min(block, longer), waves.rows());
            Matrix spaced =
                new Matrix(
                    coefficients.block(),
                    coefficients.rows(block, 1).offset(),
                    waves.rows(),
                    samples.columns(),
                    Math.multiplyExact(blocks, samples.columns()),
                    false);
            Blas.multiply(
                back ? waves.transposed() : waves, back ? spaced : run, 0, back ? run : spaced);
          });
    }
    return result;
  }

  /** Returns the matrix with a frequency in each row. */
  private static Matrix waves(int length) {
    double[] circle = new double[4 * length];
    Arrays.setAll(
        circle, i -> Math.sqrt(2.0 / length) * StrictMath.cos(Math.PI * i / (2 * length)));
    double[][] waves = new double[length][length];
    Arrays.fill(waves[0], Math.sqrt(1.0 / length));
    IntStream.range(1, length)
        .forEach(f -> Arrays.setAll(waves[f], i -> circle[(2 * i + 1) * f % circle.length]));
    return Columns.toMatrix(waves).transposed();
  }
}
