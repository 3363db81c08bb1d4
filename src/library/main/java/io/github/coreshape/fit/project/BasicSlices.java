package io.github.coreshape.fit.project;

import io.github.coreshape.base.Progress;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Slices;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Boxes;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * The slices of a decomposition along a mode, as the columns of a matrix B = Q Σ Vᵀ. It is rebuilt
 * panel by panel, and so need not fit in memory.
 */
public final class BasicSlices {
  /** A squared singular value below this share of all is rounding, and gets no weight. */
  private static final double ROUNDING = 1e-24;

  /** The entries of a panel, of which each core holds a few copies. */
  final long room = Math.min(1 << 18, Memory.limit() / 512 / Cores.count());

  final int rank;

  /** The singular values that count, from the largest down. */
  final double[] values;

  private final int mode;
  private final Tensor vectors;
  private final Decomposition slices;

  /** Finds Σ and V from the triangle of B's QR decomposition. */
  public BasicSlices(Decomposition slices, int mode) {
    this.slices = slices;
    this.mode = mode;
    rank = (int) slices.dims()[mode];
    try (Tensor transposed = TensorBuilder.scratch(rank, rank).build()) {
      Matrix triangle = Tensors.matrix(transposed).transposed();
      forEachPanel(null, 0, 0, (panel, none) -> Lapack.appendRows(triangle, panel));
      LeftSvd svd = LeftSvd.of(transposed, 0, rank, Precision.QR);
      vectors = svd.vectors();
      DoubleStream shares =
          Arrays.stream(svd.spectrum().shares()).filter(share -> share > ROUNDING);
      values = shares.map(share -> Math.sqrt(share) * transposed.norm()).toArray();
    }
  }

  /**
   * Returns the transposed pseudo-inverse Q Σ⁻¹ Vᵀ of a factor. That is the factor itself, unless
   * it was rounded to fit a file.
   */
  public static Tensor dual(Tensor factor) {
    Tensor whitener = new BasicSlices(new Tucker(factor, Map.of()), 1).scaled(sigma -> 1 / sigma);
    return factor.times(1, whitener.times(1, whitener));
  }

  /** Returns how many of the slices are independent. */
  public int directions() {
    return values.length;
  }

  /** Returns V f(Σ), with zeros for the values that do not count. */
  Tensor scaled(DoubleUnaryOperator f) {
    Tensor scaled = vectors.copy();
    Slices.scale(scaled, 1, Arrays.copyOf(Arrays.stream(values).map(f).toArray(), rank));
    return scaled;
  }

  /**
   * Visits each panel of B with the same entries of some consecutive slices of a tensor, if any.
   */
  void forEachPanel(
      @Nullable Tensor x, int first, int count, BiConsumer<Matrix, double[][]> visitor) {
    Boxes.forEach(
        inMode(slices.dims(), 1),
        Math.max(1, room / (rank + count)),
        (from, lengths) -> {
          Progress.check();
          try (Tensor box = slices.box(from, inMode(lengths, rank));
              Tensor panel = box.unfold(mode);
              Tensor given =
                  x == null ? null : x.box(inMode(from, first), inMode(lengths, count))) {
            double[][] ys = given == null ? new double[0][] : Columns.slices(given, mode);
            visitor.accept(Tensors.matrix(panel).transposed(), ys);
          }
        });
  }

  /** Returns a corner or some lengths with another value in the mode of the slices. */
  private long[] inMode(long[] box, long value) {
    long[] changed = box.clone();
    changed[mode] = value;
    return changed;
  }
}
