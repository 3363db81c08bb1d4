package io.github.coreshape.svd;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Lapack.Eigen;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Projected;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The leading singular values of an unfolding, and the vectors of its shorter side, from a method
 * that can miss no value and whose rounding is bounded. A proof may rest on them.
 *
 * <p>They are exact for a matrix within {@code distance} · norm of the unfolding, once a matrix of
 * Frobenius norm {@code gramError} · norm² is added to its Gram matrix.
 *
 * @param vectors as columns; null if only the values were asked for, or can be had
 * @param isTall whether the unfolding has more rows than columns, so that they are the right
 *     vectors
 * @param length the length of the shorter side, and so the count of all values
 * @param norm the norm of the unfolding, whose square the spectrum's shares are of
 */
public record ProvenSvd(
    Spectrum spectrum,
    @Nullable Tensor vectors,
    boolean isTall,
    int length,
    double norm,
    double gramError,
    double distance) {
  /**
   * LAPACK's results are taken to be exact for a matrix within this many roundoffs for each row.
   */
  public static final int LAPACK_ROUNDOFFS = 32;

  /** The rounding of one operation in double precision. */
  public static final double ROUNDOFF = Gram.ROUNDOFF;

  /** A tail below this is the noise of a Gram matrix, and counts as 0. */
  static final double GRAM_NOISE = 1e-14;

  /**
   * Computes {@code count} vectors and at least as many values; or with a count of 0, all values.
   * Pending products are made slab by slab, which {@link Precision#QR} cannot do. A sparse tensor
   * that is too large for QR gets its Gram matrix.
   */
  public static ProvenSvd of(Projected y, int mode, int count, Precision precision) {
    if (y.pending().isEmpty()) {
      return start(WideForm.of(y.x(), mode), count, precision).get();
    }
    boolean tall = y.dims()[mode] > y.size() / y.dims()[mode];
    Gram[] sum = {null};
    y.forEachSlab(
        y.slabMode(mode).orElseThrow(),
        slab -> {
          WideForm form =
              new WideForm(Panels.of(slab.array(), mode, tall), Math.pow(slab.norm(), 2), 1);
          Gram term = gram(form, precision);
          sum[0] = sum[0] == null ? term : sum[0].plus(term);
        });
    return solved(requireNonNull(sum[0]), tall, 1, count);
  }

  /** Makes the pass over the tensor, and returns the rest of the work, which takes one core. */
  static Supplier<ProvenSvd> start(WideForm form, int count, Precision precision) {
    Panels a = form.panels();
    int most = Math.min(count, a.rows());
    if (precision != Precision.QR || a.isVast()) {
      Gram gram = gram(form, precision);
      return () -> solved(gram, a.isTransposed(), form.scale(), most);
    }
    Matrix triangle = a.triangle();
    return () -> {
      try (triangle;
          Eigen eigen = Lapack.eigenOfSquare(triangle, most)) {
        double trace = Arrays.stream(eigen.values()).sum();
        return new ProvenSvd(
            Spectrum.of(eigen.values(), trace, true, Spectrum.ROUNDING),
            most == 0 ? null : Factors.of(eigen.vectors()),
            a.isTransposed(),
            a.rows(),
            Math.sqrt(trace) / form.scale(),
            0,
            ROUNDOFF * a.rows() * (a.columns() + (double) LAPACK_ROUNDOFFS * a.rows()));
      }
    };
  }

  private static Gram gram(WideForm form, Precision precision) {
    boolean single = precision == Precision.SINGLE && Gram.suitsSingle(form);
    return single ? Gram.inSingle(form.panels()) : Gram.of(form.panels());
  }

  private static ProvenSvd solved(Gram gram, boolean tall, double scale, int count) {
    int length = gram.matrix().rows();
    double trace = gram.trace();
    try (gram;
        Eigen eigen = Lapack.eigen(gram.matrix(), Math.min(count, length))) {
      return new ProvenSvd(
          Spectrum.of(eigen.values(), trace, eigen.values().length == length, GRAM_NOISE),
          count == 0 ? null : Factors.of(eigen.vectors()),
          tall,
          length,
          Math.sqrt(trace) / scale,
          gram.error() + ROUNDOFF * LAPACK_ROUNDOFFS * length,
          0);
    }
  }

  /**
   * Returns values whose tails are not above the true ones, at a fraction of the cost. A matrix of
   * rank r has rank at most r in each block of rows, so its tail is at least the sum of the blocks'
   * tails. Neighbouring rows are often alike, so they go to different blocks.
   */
  public static ProvenSvd inBlocks(Tensor x, int mode, int height) {
    WideForm form = WideForm.of(x, mode);
    Panels a = form.panels().untransposed();
    int blocks = Math.max(1, a.rows() / height);
    double[] sums = new double[a.rows() / blocks + 1];
    // Each pass may read a whole file, so it forms as many blocks as memory allows.
    int atOnce =
        (int) Math.max(1, Math.min(blocks, x.array().allowance() / sums.length / sums.length));
    for (long from = 0; from < blocks; from += atOnce) {
      int count = (int) Math.min(atOnce, blocks - from);
      int first = (int) (a.rows() * from / blocks);
      int end = (int) (a.rows() * (from + count) / blocks);
      try (Matrix grams = a.rows(first, end - first).grams(count)) {
        Function<Integer, double[]> valuesOfBlock =
            block -> {
              try (Eigen eigen =
                  Lapack.eigen(grams.columns(block * grams.rows(), grams.rows()), 0)) {
                return Arrays.copyOf(eigen.values(), sums.length);
              }
            };
        Cores.map(IntStream.range(0, count).boxed().toList(), valuesOfBlock)
            .forEach(values -> Arrays.setAll(sums, i -> sums[i] + values[i]));
      }
    }
    double trace = Arrays.stream(sums).sum();
    return new ProvenSvd(
        Spectrum.of(sums, trace, true, GRAM_NOISE),
        null,
        false,
        sums.length,
        Math.sqrt(trace) / form.scale(),
        ROUNDOFF * (a.gramRoundings() + blocks + LAPACK_ROUNDOFFS * sums.length),
        0);
  }

  /** Returns the values alone, which outlive the vectors. */
  public ProvenSvd withoutVectors() {
    return new ProvenSvd(spectrum, null, isTall, length, norm, gramError, distance);
  }

  /** Returns the precision that was used. */
  public Precision precision() {
    return gramError >= Gram.SINGLE_ERROR ? Precision.SINGLE : Precision.of(distance > 0);
  }

  /**
   * Returns a share of norm² that no matrix of this rank comes nearer than, despite rounding. It is
   * 0 without proven values.
   */
  public static double leastLoss(@Nullable ProvenSvd svd, int rank) {
    if (svd == null) {
      return 0;
    }
    double tail = svd.spectrum.tail(rank) - svd.gramError * (1 + Math.sqrt(rank));
    double root = Math.max(0, Math.sqrt(Math.max(0, tail)) - svd.distance);
    return root * root * (1 - 4 * ROUNDOFF * svd.length);
  }
}
