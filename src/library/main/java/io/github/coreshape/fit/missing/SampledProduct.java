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

  private Matrix byKey(double[] b) {
    Matrix matrix = Matrix.empty(keys, b.length / keys);
    matrix.block().put(0, b, b.length);
    return matrix;
  }

  /** Computes {@code out}. The lengths of the arrays give the ranges of r and s. */
  void forward(double[] a, double[] b, double[] out) {
    Runs runs = new Runs(a, b);
    if (!runs.dense) {
      Cores.split(runs.parts, runs.count, (part, panel) -> runs.sum(panel, out));
      return;
    }
    try (Matrix right = byKey(b)) {
      Scratch.split(
          runs.parts,
          runs.count,
          (part, panel, scratch) -> {
            Matrix left = runs.left(panel, scratch);
            Matrix products = scratch.matrix(Scratch.Use.RESULT, left.rows(), keys);
            Blas.multiply(left, right.transposed(), 0, products);
            products.block().get(0, runs.cells[part], left.rows() * keys);
            runs.pick(panel, runs.cells[part], out);
          });
    }
  }

  /** From the derivatives of some number by {@code out}, computes those by A and by B. */
  void backward(double[] a, double[] b, double[] byOut, double[] byA, double[] byB) {
    Runs runs = new Runs(a, b);
    double[][] sums = new double[runs.parts][b.length];
    if (runs.dense) {
      backwardByBlas(runs, byOut, byA, sums);
    } else {
      Arrays.fill(byA, 0);
      Cores.split(
          runs.parts, runs.count, (part, panel) -> runs.spread(panel, byOut, byA, sums[part]));
    }
    Arrays.fill(byB, 0);
    for (double[] sum : sums) {
      Columns.add(1, sum, byB);
    }
  }

  private void backwardByBlas(Runs runs, double[] byOut, double[] byA, double[][] sums) {
    try (Matrix right = byKey(runs.b);
        Matrix all = Matrix.zeros(runs.rank, runs.parts * keys).transposed()) {
      Scratch.split(
          runs.parts,
          runs.count,
          (part, panel, scratch) -> {
            Matrix left = runs.left(panel, scratch);
            Matrix products = scratch.matrix(Scratch.Use.RESULT, left.rows(), keys);
            runs.place(panel, byOut, runs.cells[part]);
            products.block().put(0, runs.cells[part], left.rows() * keys);
            Blas.multiply(products.transposed(), left, 1, all.rows(part * keys, keys));
            Blas.multiply(products, right, 0, left);
            entries(left).get(byA, runs.first(panel) * runs.rank, left.rows() * runs.rank);
          });
      for (int part = 0; part < sums.length; part++) {
        all.block().get((long) part * runs.b.length, sums[part], runs.b.length);
      }
    }
  }

  private static DoubleBuffer entries(Matrix matrix) {
    return matrix
        .block()
        .bytes(0, matrix.rows() * matrix.columns() * Double.BYTES)
        .asDoubleBuffer();
  }

  /** The rows (g, s) of A, cut into runs. */
  private final class Runs {
    final double[] a;
    final double[] b;
    final int rank;
    final int rows;
    final int rest;
    final boolean dense;
    final int height;
    final int count;
    final int parts;
    final double[][] cells;

    Runs(double[] a, double[] b) {
      this.a = a;
      this.b = b;
      rank = b.length / keys;
      rows = a.length / rank;
      rest = rows / groups;
      double work = (double) pairs() * rest * rank;
      dense = (long) pairs() * DENSE_FROM >= (long) groups * keys;
      height = Math.min(rows, Math.max(rank, PANEL / (dense ? keys : 1 + pairs() / groups)));
      count = (rows + height - 1) / height;
      parts = Cores.parts(count, 2 * work);
      cells = new double[parts][dense ? height * keys : 0];
    }

    int first(long panel) {
      return (int) Math.min(rows, panel * height);
    }

    Matrix left(long panel, Scratch scratch) {
      Matrix left = scratch.matrix(Scratch.Use.PANEL, first(panel + 1) - first(panel), rank);
      entries(left).put(a, first(panel) * rank, left.rows() * rank);
      return left;
    }

    void pick(long panel, double[] products, double[] out) {
      for (int row = first(panel), at = 0; row < first(panel + 1); row++, at += keys) {
        int s = row % rest;
        int end = firstPair[row / rest + 1];
        for (int pair = firstPair[row / rest]; pair < end; pair++) {
          out[pair * rest + s] = products[at + keyOfPair[pair]];
        }
      }
    }

    void place(long panel, double[] out, double[] products) {
      Arrays.fill(products, 0);
      for (int row = first(panel), at = 0; row < first(panel + 1); row++, at += keys) {
        int s = row % rest;
        int end = firstPair[row / rest + 1];
        for (int pair = firstPair[row / rest]; pair < end; pair++) {
          products[at + keyOfPair[pair]] = out[pair * rest + s];
        }
      }
    }

    void sum(long panel, double[] out) {
      for (int row = first(panel); row < first(panel + 1); row++) {
        int s = row % rest;
        int end = firstPair[row / rest + 1];
        for (int pair = firstPair[row / rest]; pair < end; pair++) {
          int key = keyOfPair[pair];
          double sum = 0;
          for (int r = 0; r < rank; r++) {
            sum += a[row * rank + r] * b[key * rank + r];
          }
          out[pair * rest + s] = sum;
        }
      }
    }

    void spread(long panel, double[] byOut, double[] byA, double[] byB) {
      for (int row = first(panel); row < first(panel + 1); row++) {
        int s = row % rest;
        int end = firstPair[row / rest + 1];
        for (int pair = firstPair[row / rest]; pair < end; pair++) {
          int key = keyOfPair[pair];
          double weight = byOut[pair * rest + s];
          for (int r = 0; r < rank; r++) {
            byA[row * rank + r] += weight * b[key * rank + r];
            byB[key * rank + r] += weight * a[row * rank + r];
          }
        }
      }
    }
  }
}
