package io.github.coreshape.fit.project;

import io.github.coreshape.base.Progress;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.storage.Boxes;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The matrix B whose columns are the basic slices of a {@link ModeFactor}, rebuilt a panel at a
 * time, and a matrix W for which Q = B W has orthonormal columns.
 */
public final class BasisPanels {
  /** A singular value of B below this share of the largest is rounding, and gets no weight. */
  private static final double ROUNDING = 1e-12;

  /** Takes a panel of Bᵀ, and the box of the other modes that its columns run over. */
  interface Visitor {
    void visit(Matrix panel, long[] from, long[] lengths);
  }

  final int mode;
  final int rank;

  /** The columns of W, one for each independent direction of B. */
  final double[][] whitener;

  private final Decomposition basis;
  private final long panelEntries;

  BasisPanels(Decomposition basis, int mode, long panelEntries) {
    this.basis = basis;
    this.mode = mode;
    this.panelEntries = panelEntries;
    rank = (int) basis.dims()[mode];
    whitener = BlasThreads.off(this::whiten);
  }

  /**
   * Returns U W Wᵀ, the transposed pseudo-inverse. That is U itself unless U was rounded to fit a
   * file.
   */
  public static Tensor dual(Tensor u) {
    double[][] w = new BasisPanels(new Tucker(u, Map.of()), 1, u.size()).whitener;
    double[][] inverseGram = new double[(int) u.dim(1)][];
    Arrays.setAll(inverseGram, j -> Columns.mixture(w, k -> w[k][j], inverseGram.length));
    return Columns.toTensor(Columns.product(u.array().matrix(), inverseGram));
  }

  /** Visits panels so narrow that this many slices, cut alike, make no larger one. */
  void forEach(int slices, Visitor visitor) {
    Boxes.forEach(
        ModeFactor.replaced(basis.dims(), mode, 1),
        Math.max(1, panelEntries / Math.max(slices, rank)),
        (from, lengths) -> {
          Progress.check();
          try (Tensor box = basis.box(from, ModeFactor.replaced(lengths, mode, rank));
              Tensor panel = box.unfold(mode)) {
            visitor.visit(panel.array().matrix(), from, lengths);
          }
        });
  }

  /** Returns W = V Σ⁻¹, from the SVD of the triangle in B's QR decomposition. */
  private double[][] whiten() {
    try (Matrix triangle = Matrix.zeros(rank, rank)) {
      forEach(1, (panel, from, lengths) -> Lapack.appendRows(triangle, panel.transposed()));
      double unit =
          Arrays.stream(triangle.toArray())
              .flatMapToDouble(Arrays::stream)
              .map(Math::abs)
              .reduce(Double.MIN_NORMAL, Math::max);
      Blas.copy(triangle, 1 / unit, triangle);
      Lapack.Eigen svd = Lapack.eigenOfSquare(triangle, rank);
      double[][] v = Columns.taken(svd.vectors());
      double[] sigma = Arrays.stream(svd.values()).map(Math::sqrt).toArray();
      return IntStream.range(0, rank)
          .filter(k -> sigma[k] > ROUNDING * sigma[0])
          .mapToObj(k -> Columns.scaled(1 / sigma[k] / unit, v[k]))
          .toArray(double[][]::new);
    }
  }
}
