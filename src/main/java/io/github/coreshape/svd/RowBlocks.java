package io.github.coreshape.svd;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Panels;
import java.util.ArrayList;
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
    int[] cuts =
        IntStream.rangeClosed(0, count).map(i -> (int) ((long) a.rows() * i / count)).toArray();
    List<RowBlocks> blocks =
        a.isScattered(height) ? together(a, cuts, change) : oneByOne(a, cuts, single, change);
    double[] sums = new double[a.rows() / count];
    blocks.forEach(block -> Arrays.setAll(sums, i -> sums[i] + block.sums[i]));
    return new RowBlocks(sums, blocks.stream().mapToDouble(RowBlocks::error).max().orElseThrow());
  }

  private static List<RowBlocks> oneByOne(
      Panels a, int[] cuts, boolean single, ObjIntConsumer<Matrix> change) {
    Function<Integer, RowBlocks> solve =
        block -> {
          Panels rows = a.rows(cuts[block], cuts[block + 1] - cuts[block]);
          SingleGram formed = single ? SingleGram.of(rows) : new SingleGram(rows.gram(), 0);
          return solved(formed, cuts[block], change);
        };
    // Each core takes whole blocks, and all cores share each of those that are left over.
    int alone = (cuts.length - 1) / Cores.count() * Cores.count();
    List<RowBlocks> blocks = Cores.map(IntStream.range(0, alone).boxed().toList(), solve);
    IntStream.range(alone, cuts.length - 1).forEach(block -> blocks.add(solve.apply(block)));
    return blocks;
  }

  /** Forms as many blocks in one pass as memory allows, since each pass reads the whole file. */
  private static List<RowBlocks> together(Panels a, int[] cuts, ObjIntConsumer<Matrix> change) {
    long room = Memory.limit() / 8 / Double.BYTES;
    int step = (int) Math.max(1, Math.min(cuts.length, room / cuts[1] / cuts[1]));
    List<RowBlocks> blocks = new ArrayList<>();
    for (int from = 0; from + 1 < cuts.length; from += step) {
      int first = cuts[from];
      int[] some =
          Arrays.stream(cuts).skip(from).limit(step + 1L).map(cut -> cut - first).toArray();
      try (Matrix grams = a.rows(first, some[some.length - 1]).grams(some)) {
        for (int i = 0; i + 1 < some.length; i++) {
          int side = some[i + 1] - some[i];
          Matrix gram = Matrix.zeros(side, side);
          Blas.copy(grams.columns(some[i], side).rows(0, side), gram);
          blocks.add(solved(new SingleGram(gram, 0), first + some[i], change));
        }
      }
    }
    return blocks;
  }

  private static RowBlocks solved(SingleGram formed, int first, ObjIntConsumer<Matrix> change) {
    try (Matrix gram = formed.gram()) {
      change.accept(gram, first);
      try (Lapack.Eigen eigen = Lapack.eigen(gram, 0)) {
        return new RowBlocks(eigen.values(), formed.error());
      }
    }
  }
}
