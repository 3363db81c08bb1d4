package io.github.coreshape.fit.missing;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.linalg.Scratch;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The sum over one edge of a network, for only those pairs of rows that some entry needs: C[(g, k),
 * s] = Σᵣ A[g, s, r] · B[k, r]. The pairs are numbered by g, then by k.
 */
final class SampledProduct extends SampledTerm {
  /** With one pair in this many needed, BLAS on all pairs beats a loop over the needed ones. */
  private static final int DENSE_FROM = 8;

  /** The doubles in a panel of products, which stays in the cache. */
  private static final int PANEL = 1 << 14;

  private final SampledTerm a;
  private final SampledTerm b;
  private final int[] firstPair;
  private final int[] keyOfPair;
  private final boolean dense;

  /** The ranges of r and of s, and the lines (g, s) of A that make a panel. */
  private int rank;

  private int rest;
  private int height;

  /** For each core, the products of a panel with all rows of B, if the pairs are dense. */
  private double[][] cells = {};

  /** Takes each entry's rows in A and B, and replaces the former by the number of its pair. */
  SampledProduct(SampledTerm a, int[] rowOfEntry, SampledTerm b, int[] keyOfEntry) {
    this.a = a;
    this.b = b;
    long[] needed = new long[a.rows * b.rows / Long.SIZE + 1];
    Arrays.setAll(rowOfEntry, entry -> rowOfEntry[entry] * b.rows + keyOfEntry[entry]);
    Arrays.stream(rowOfEntry).forEach(cell -> needed[cell / Long.SIZE] |= 1L << cell);
    int[] before = new int[needed.length + 1];
    for (int word = 0; word < needed.length; word++) {
      before[word + 1] = before[word] + Long.bitCount(needed[word]);
    }
    IntUnaryOperator pairsBelow =
        cell ->
            before[cell / Long.SIZE] + Long.bitCount(needed[cell / Long.SIZE] & ((1L << cell) - 1));
    rows = before[needed.length];
    keyOfPair = new int[rows];
    for (int entry = 0; entry < rowOfEntry.length; entry++) {
      rowOfEntry[entry] = pairsBelow.applyAsInt(rowOfEntry[entry]);
      keyOfPair[rowOfEntry[entry]] = keyOfEntry[entry];
    }
    firstPair = IntStream.rangeClosed(0, a.rows).map(g -> g * b.rows).map(pairsBelow).toArray();
    dense = (long) rows * DENSE_FROM >= (long) a.rows * b.rows;
  }

  @Override
  void forward() {
    a.forward();
    b.forward();
    rank = b.values.length / b.rows;
    rest = a.values.length / rank / a.rows;
    height = Math.min(a.rows * rest, Math.max(rank, PANEL / (dense ? b.rows : 1 + rows / a.rows)));
    values = sized(values, Math.multiplyExact(rows, rest));
    cells =
        new double[Cores.parts(panels(), 2.0 * values.length * rank)][dense ? height * b.rows : 0];
    Scratch.split(
        cells.length, panels(), (part, panel, scratch) -> forward(cells[part], panel, scratch));
  }

  private void forward(double[] all, long panel, Scratch scratch) {
    int first = (int) panel * height;
    int lines = Math.min(height, a.rows * rest - first);
    if (dense) {
      Matrix left = staged(a.values, first, scratch.matrix(Scratch.Use.PANEL, lines, rank));
      Matrix right = staged(b.values, 0, scratch.matrix(Scratch.Use.STAGE, b.rows, rank));
      Matrix products = scratch.matrix(Scratch.Use.RESULT, lines, b.rows);
      Blas.multiply(left, right.transposed(), 0, products);
      products.block().get(0, all, lines * b.rows);
    }
    for (int line = first; line < first + lines; line++) {
      int s = line % rest;
      for (int pair = firstPair[line / rest], end = firstPair[line / rest + 1];
          pair < end;
          pair++) {
        int key = keyOfPair[pair];
        values[pair * rest + s] = dense ? all[(line - first) * b.rows + key] : product(line, key);
      }
    }
  }

  private double product(int line, int key) {
    double sum = 0;
    for (int r = 0; r < rank; r++) {
      sum += a.values[line * rank + r] * b.values[key * rank + r];
    }
    return sum;
  }

  @Override
  void backward() {
    a.derivatives = sized(a.derivatives, a.values.length);
    double[][] byB = new double[cells.length][b.values.length];
    Scratch.split(
        cells.length,
        panels(),
        (part, panel, scratch) -> backward(cells[part], panel, scratch, byB[part]));
    b.derivatives = Columns.mixture(byB, part -> 1);
    a.backward();
    b.backward();
  }

  private void backward(double[] all, long panel, Scratch scratch, double[] byB) {
    int first = (int) panel * height;
    int lines = Math.min(height, a.rows * rest - first);
    Arrays.fill(all, 0);
    Arrays.fill(a.derivatives, first * rank, (first + lines) * rank, 0);
    for (int line = first; line < first + lines; line++) {
      int s = line % rest;
      for (int pair = firstPair[line / rest], end = firstPair[line / rest + 1];
          pair < end;
          pair++) {
        int key = keyOfPair[pair];
        double weight = derivatives[pair * rest + s];
        if (dense) {
          all[(line - first) * b.rows + key] = weight;
        } else {
          for (int r = 0; r < rank; r++) {
            a.derivatives[line * rank + r] += weight * b.values[key * rank + r];
            byB[key * rank + r] += weight * a.values[line * rank + r];
          }
        }
      }
    }
    if (dense) {
      Matrix weights = staged(all, 0, scratch.matrix(Scratch.Use.RESULT, lines, b.rows));
      Matrix left = staged(a.values, first, scratch.matrix(Scratch.Use.PANEL, lines, rank));
      Matrix right = staged(byB, 0, scratch.matrix(Scratch.Use.STAGE, b.rows, rank));
      Blas.multiply(weights.transposed(), left, 1, right);
      right.block().get(0, byB, byB.length);
      Blas.multiply(weights, staged(b.values, 0, right), 0, left);
      left.block().get(0, a.derivatives, first * rank, lines * rank);
    }
  }

  private int panels() {
    return (a.rows * rest + height - 1) / height;
  }

  /** Fills a matrix from an array of such rows, starting at one of them. */
  private static Matrix staged(double[] entries, int first, Matrix into) {
    int count = into.rows() * into.columns();
    DoubleBuffer buffer = into.block().bytes(0, count * Double.BYTES).asDoubleBuffer();
    buffer.put(entries, first * into.columns(), count);
    return into;
  }

  private static double[] sized(double[] buffer, int length) {
    return buffer.length == length ? buffer : new double[length];
  }
}
