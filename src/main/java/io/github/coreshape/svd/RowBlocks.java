package io.github.coreshape.svd;

import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.tensor.Panels;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/**
 * The eigenvalues of the diagonal blocks of a Gram matrix A Aᵀ, which cost far less than its own.
 *
 * @param sums the blocks' values, added up rank by rank from the largest down
 * @param error the norm of what single precision added to each block, over its trace
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record RowBlocks(double[] sums, double error) {
  /**
   * Cuts A into blocks of at least some rows.
   *
   * @param change is given each block's lower triangle, and its first row, before it is solved
   */
  static RowBlocks of(Panels a, int height, boolean single, ObjIntConsumer<Matrix> change) {
    int count = Math.max(1, a.rows() / height);
    Function<Integer, RowBlocks> solve =
        block -> {
          int first = (int) ((long) a.rows() * block / count);
          Panels rows = a.rows(first, (int) (a.rows() * (block + 1L) / count) - first);
          SingleGram formed = single ? SingleGram.of(rows) : new SingleGram(rows.gram(), 0);
          try (Matrix gram = formed.gram()) {
            change.accept(gram, first);
            try (Lapack.Eigen eigen = Lapack.eigen(gram, 0)) {
              return new RowBlocks(eigen.values(), formed.error());
            }
          }
        };
    // Each core takes whole blocks, and all cores share each of those that are left over.
    int alone = count / Cores.count() * Cores.count();
    List<RowBlocks> blocks = Cores.map(IntStream.range(0, alone).boxed().toList(), solve);
    IntStream.range(alone, count).forEach(block -> blocks.add(solve.apply(block)));
    double[] sums = new double[a.rows() / count];
    blocks.forEach(block -> Arrays.setAll(sums, i -> sums[i] + block.sums[i]));
    return new RowBlocks(sums, blocks.stream().mapToDouble(RowBlocks::error).max().orElseThrow());
  }
}
