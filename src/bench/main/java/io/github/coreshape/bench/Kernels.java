package io.github.coreshape.bench;

import static org.bytedeco.openblas.global.openblas.CblasLower;
import static org.bytedeco.openblas.global.openblas.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas.CblasRowMajor;
import static org.bytedeco.openblas.global.openblas.CblasTrans;
import static org.bytedeco.openblas.global.openblas.cblas_dgemm;
import static org.bytedeco.openblas.global.openblas.cblas_dsyrk;

import io.github.coreshape.TensorFiles;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Prints the rate of the passes over a tensor, as a share of one plain call of BLAS that does as
 * much.
 */
final class Kernels {
  private static final int RANK = 24;
  private static final int RUNS = 6;

  private Kernels() {}

  public static void main(String[] args) {
    Tensor x = TensorFiles.read(args[0]);
    List<String> shares = new ArrayList<>();
    for (int n = 0; n < x.order(); n++) {
      int mode = n;
      int rows = (int) x.dim(mode);
      int columns = (int) (x.size() / rows);
      int rank = Math.min(RANK, rows / 2);
      Matrix flat = Tensors.matrix(Tensors.viewAs(x, rows, columns));
      Tensor factor = Tensor.of(new double[rows * rank], rows, rank);
      Matrix gram = Matrix.zeros(rows, rows);
      double[] ours = {
        Bench.best(RUNS, () -> Panels.of(Tensors.array(x), mode).gram().close()),
        Bench.best(RUNS, () -> ModeProducts.project(x, Map.of(mode, factor)).close())
      };
      double[] plain = {
        Bench.best(
            RUNS,
            () ->
                cblas_dsyrk(
                    CblasRowMajor,
                    CblasLower,
                    CblasNoTrans,
                    rows,
                    columns,
                    1,
                    flat.pointer(),
                    columns,
                    0,
                    gram.pointer(),
                    rows)),
        Bench.best(
            RUNS,
            () -> {
              try (Matrix product = Matrix.empty(rank, columns)) {
                cblas_dgemm(
                    CblasRowMajor,
                    CblasTrans,
                    CblasNoTrans,
                    rank,
                    columns,
                    rows,
                    1,
                    Tensors.matrix(factor).pointer(),
                    rank,
                    flat.pointer(),
                    columns,
                    0,
                    product.pointer(),
                    columns);
              }
            })
      };
      shares.add(
          Math.round(100 * plain[0] / ours[0])
              + "%, "
              + Math.round(100 * plain[1] / ours[1])
              + "%");
    }
    System.out.println(String.join(" | ", shares));
  }
}
