package io.github.coreshape.fit.missing;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.linalg.Scratch;
import java.nio.DoubleBuffer;
import java.util.Arrays;

/**
 * The sum over one edge of a network, for only those pairs of a group g and a key k that some entry
 * needs: out[(g, k), s] = Σᵣ A[g, s, r] · B[k, r].
 *
 * <p>A group stands for the indices that are fixed already, and a key for the indices below the
 * edge. The pairs are numbered by group, then by key.
 */
final class SampledProduct {
  /** With one pair in this many needed, BLAS on all pairs beats a loop over the needed ones. */
  private static final int DENSE_FROM = 8;

  /** The doubles in a panel of products, which stays in the cache. */
  private static final int PANEL = 1 << 14;

  private final int groups;
  private final int keys;
  private final int[] firstPair;
  private final int[] keyOfPair;
  private final boolean dense;

  /** Finds the pairs of the entries, and replaces each entry's group by the number of its pair. */
  SampledProduct(int[] groupOfEntry, int groups, int[] keyOfEntry, int keys) {
    this.groups = groups;
    this.keys = keys;
    long[] needed = new long[(int) ((long) groups * keys / Long.SIZE) + 1];
    for (int entry = 0; entry < groupOfEntry.length; entry++) {
      int cell = groupOfEntry[entry] * keys + keyOfEntry[entry];
      needed[cell / Long.SIZE] |= 1L << cell;
      groupOfEntry[entry] = cell;
    }
    int[] before = new int[needed.length + 1];
    for (int word = 0; word < needed.length; word++) {
      before[word + 1] = before[word] + Long.bitCount(needed[word]);
    }
    keyOfPair = new int[before[needed.length]];
    for (int entry = 0; entry < groupOfEntry.length; entry++) {
      groupOfEntry[entry] = countBelow(groupOfEntry[entry], needed, before);
      keyOfPair[groupOfEntry[entry]] = keyOfEntry[entry];
    }
    firstPair = new int[groups + 1];
    Arrays.setAll(firstPair, group -> countBelow(group * keys, needed, before));
    dense = (long) pairs() * DENSE_FROM >= (long) groups * keys;
  }

  private static int countBelow(int cell, long[] needed, int[] before) {
    return before[cell / Long.SIZE] + Long.bitCount(needed[cell / Long.SIZE] & ((1L << cell) - 1));
  }

  int pairs() {
    return keyOfPair.length;
  }

  /** Returns the length of {@code out} for an A with so many rows (g, s). */
  long length(int rows) {
    return (long) pairs() * (rows / groups);
  }

  /** Computes {@code out}. The lengths of the arrays give the ranges of r and s. */
  void forward(double[] a, double[] b, double[] out) {
    Pass pass = new Pass(a, b);
    pass.run((part, panel, scratch) -> pass.forward(part, panel, scratch, out));
  }

  /** From the derivatives of some number by {@code out}, sets those by A and returns those by B. */
  double[] backward(double[] a, double[] b, double[] byOut, double[] byA) {
    Pass pass = new Pass(a, b);
    double[][] byB = new double[pass.parts][b.length];
    pass.run((part, panel, scratch) -> pass.backward(part, panel, scratch, byOut, byA, byB[part]));
    return Columns.mixture(byB, part -> 1);
  }

  /** One pass over the rows (g, s) of A, in panels that the cores share. */
  private final class Pass {
    final double[] a;
    final double[] b;
    final int rank;
    final int rows;
    final int rest;
    final int height;
    final int parts;

    /** If the pairs are dense: B for BLAS, and each core's panel of products with all keys. */
    final Matrix right;

    final double[][] cells;

    Pass(double[] a, double[] b) {
      this.a = a;
      this.b = b;
      rank = b.length / keys;
      rows = a.length / rank;
      rest = rows / groups;
      height = Math.min(rows, Math.max(rank, PANEL / (dense ? keys : 1 + pairs() / groups)));
      parts = Cores.parts((rows + height - 1) / height, 2.0 * pairs() * rest * rank);
      cells = new double[parts][dense ? height * keys : 0];
      right = Matrix.empty(keys, rank);
    }

    void run(Scratch.Work work) {
      try (right) {
        entries(right).put(b);
        Scratch.split(parts, (rows + height - 1) / height, work);
      }
    }

    void forward(int part, long panel, Scratch scratch, double[] out) {
      double[] all = cells[part];
      int first = first(panel);
      if (dense) {
        Matrix left = left(panel, scratch);
        Matrix products = scratch.matrix(Scratch.Use.RESULT, left.rows(), keys);
        Blas.multiply(left, right.transposed(), 0, products);
        products.block().get(0, all, left.rows() * keys);
      }
      for (int row = first; row < first(panel + 1); row++) {
        int s = row % rest;
        int end = firstPair[row / rest + 1];
        for (int pair = firstPair[row / rest]; pair < end; pair++) {
          int key = keyOfPair[pair];
          out[pair * rest + s] = dense ? all[(row - first) * keys + key] : product(row, key);
        }
      }
    }

    double product(int row, int key) {
      double sum = 0;
      for (int r = 0; r < rank; r++) {
        sum += a[row * rank + r] * b[key * rank + r];
      }
      return sum;
    }

    void backward(
        int part, long panel, Scratch scratch, double[] byOut, double[] byA, double[] byB) {
      double[] all = cells[part];
      int first = first(panel);
      Arrays.fill(all, 0);
      Arrays.fill(byA, first * rank, first(panel + 1) * rank, 0);
      for (int row = first; row < first(panel + 1); row++) {
        int s = row % rest;
        int end = firstPair[row / rest + 1];
        for (int pair = firstPair[row / rest]; pair < end; pair++) {
          int key = keyOfPair[pair];
          double weight = byOut[pair * rest + s];
          if (dense) {
            all[(row - first) * keys + key] = weight;
          } else {
            for (int r = 0; r < rank; r++) {
              byA[row * rank + r] += weight * b[key * rank + r];
              byB[key * rank + r] += weight * a[row * rank + r];
            }
          }
        }
      }
      if (dense) {
        Matrix left = left(panel, scratch);
        Matrix weights = scratch.matrix(Scratch.Use.RESULT, left.rows(), keys);
        Matrix sum = scratch.matrix(Scratch.Use.STAGE, keys, rank);
        weights.block().put(0, all, left.rows() * keys);
        entries(sum).put(byB);
        Blas.multiply(weights.transposed(), left, 1, sum);
        entries(sum).get(byB);
        Blas.multiply(weights, right, 0, left);
        entries(left).get(byA, first * rank, left.rows() * rank);
      }
    }

    int first(long panel) {
      return (int) Math.min(rows, panel * height);
    }

    Matrix left(long panel, Scratch scratch) {
      Matrix left = scratch.matrix(Scratch.Use.PANEL, first(panel + 1) - first(panel), rank);
      entries(left).put(a, first(panel) * rank, left.rows() * rank);
      return left;
    }
  }

  private static DoubleBuffer entries(Matrix matrix) {
    int bytes = matrix.rows() * matrix.columns() * Double.BYTES;
    return matrix.block().bytes(0, bytes).asDoubleBuffer();
  }
}
