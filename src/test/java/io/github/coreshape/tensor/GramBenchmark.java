package io.github.coreshape.tensor;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Matrix;

/** Times a mode's Gram matrix beside one call of dsyrk that does as much work. */
public final class GramBenchmark {
  private GramBenchmark() {}

  /** Returns both times, the best of four. The plain call runs on OpenBLAS's own threads. */
  public static double[] oursAndPlain(Tensor x, int mode) {
    int rows = (int) x.dim(mode);
    Matrix flat = Matrix.of(x.block(), 0, rows, (int) (x.size() / rows));
    double[] best = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
    for (int run = 0; run < 4; run++) {
      long start = System.nanoTime();
      Panels.of(x, mode, 1).gram().close();
      best[0] = Math.min(best[0], (System.nanoTime() - start) / 1e9);
    }
    for (int run = 0; run < 4; run++) {
      try (Matrix gram = Matrix.zeros(rows, rows)) {
        long start = System.nanoTime();
        Blas.addGram(flat, gram);
        best[1] = Math.min(best[1], (System.nanoTime() - start) / 1e9);
      }
    }
    return best;
  }
}
