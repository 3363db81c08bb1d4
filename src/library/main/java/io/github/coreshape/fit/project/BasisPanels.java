package io.github.coreshape.fit.project;

import io.github.coreshape.base.Progress;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.storage.Boxes;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The matrix B whose columns are the basic slices of a {@link Mixture}, rebuilt a panel at a time,
 * and a matrix W for which Q = B W has orthonormal columns.
 */
final class BasisPanels {
  /** A singular value of B below this share of the largest is rounding, and gets no weight. */
  private static final double ROUNDING = 1e-12;

  /** Takes a panel of Bᵀ, and the box of the other modes that its columns run over. */
  interface Visitor {
    void visit(Matrix panel, long[] from, long[] lengths);
  }

  final int mode;
  final int rank;

  /** How many of the basic slices are independent. */
  final int directions;

  /** Wᵀ, which is one row of zeros if B is 0. */
  final Matrix whitener;

  private final Decomposition basis;
  private final long panelEntries;

  BasisPanels(Decomposition basis, int mode, long panelEntries) {
    this.basis = basis;
    this.mode = mode;
    this.panelEntries = panelEntries;
    rank = (int) basis.dims()[mode];
    double[] kept = Cores.map(List.of(mode), unused -> whiten()).get(0);
    directions = kept.length / rank;
    whitener =
        Tensor.of(directions == 0 ? new double[rank] : kept, Math.max(1, directions), rank)
            .array()
            .matrix();
  }

  /** Visits panels so narrow that this many slices, cut alike, make no larger one. */
  void forEach(int slices, Visitor visitor) {
    Boxes.forEach(
        Mixture.with(basis.dims(), mode, 1),
        Math.max(1, panelEntries / Math.max(slices, rank)),
        (from, lengths) -> {
          Progress.check();
          try (Tensor box = basis.box(from, Mixture.with(lengths, mode, rank));
              Tensor panel = box.unfold(mode)) {
            visitor.visit(panel.array().matrix(), from, lengths);
          }
        });
  }

  /** Returns a row of M = Σ Vᵀ, for which B = Q M. */
  double[] unwhitened(int direction) {
    double[] row = IntStream.range(0, rank).mapToDouble(j -> whitener.get(direction, j)).toArray();
    double length = Arrays.stream(row).reduce(0, Math::hypot);
    return Arrays.stream(row).map(entry -> entry / length / length).toArray();
  }

  /** Returns the rows of Wᵀ = Σ⁻¹ Vᵀ, from the SVD of the triangle in B's QR decomposition. */
  private double[] whiten() {
    try (Matrix triangle = Matrix.zeros(rank, rank)) {
      forEach(1, (panel, from, lengths) -> Lapack.appendRows(triangle, panel.transposed()));
      double[] entries = new double[rank * rank];
      triangle.block().get(0, entries, entries.length);
      double unit = Arrays.stream(entries).map(Math::abs).max().orElse(0);
      if (unit == 0) {
        return new double[0];
      }
      Blas.copy(triangle, 1 / unit, triangle);
      try (Lapack.Eigen svd = Lapack.eigenOfSquare(triangle, rank)) {
        double[] sigma = Arrays.stream(svd.values()).map(Math::sqrt).toArray();
        int kept = (int) Arrays.stream(sigma).filter(value -> value > ROUNDING * sigma[0]).count();
        return IntStream.range(0, kept * rank)
            .mapToDouble(at -> svd.vectors().get(at % rank, at / rank) / sigma[at / rank] / unit)
            .toArray();
      }
    }
  }
}
