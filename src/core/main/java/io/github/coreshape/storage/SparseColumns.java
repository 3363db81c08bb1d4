package io.github.coreshape.storage;

import io.github.coreshape.base.Progress;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Matrix;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The matrix A of {@link Panels} for a sparse tensor: its stored entries, column after column. A
 * pass skips the empty columns, which are nearly all.
 *
 * @param entries sorted so that each column is a node at this depth
 * @param scale a factor on every entry
 */
record SparseColumns(EntryList entries, int depth, int rows, double scale) {
  /** Takes an unfolding or its transpose. */
  static SparseColumns of(Unfolding unfolding, boolean transposed) {
    NdArray x = unfolding.x();
    int mode = unfolding.mode();
    // Of an unfolding itself only A Aᵀ is taken, so its columns may come in any order.
    int[] order =
        transposed
            ? Dims.modesFirst(new int[] {mode}, x.order())
            : Dims.rotation(mode + 1, x.order());
    long rows = transposed ? unfolding.columns() : unfolding.rows();
    return new SparseColumns(
        x.sparse().inOrder(order), transposed ? 1 : x.order() - 1, (int) rows, unfolding.scale());
  }

  /** Work on the entries of one column, between two places. */
  private interface Column {
    void visit(int from, int to);
  }

  private void forEachColumn(int from, int end, Column visitor) {
    for (int to; from < end; from = to) {
      for (to = from + 1; to < end && entries.continues(to, depth); ) {
        to++;
      }
      visitor.visit(from, to);
      if (from >> 16 != to >> 16) {
        Progress.check();
      }
    }
  }

  private int row(int at) {
    return (int) entries.position(at, depth);
  }

  private double value(int at) {
    return scale * entries.value(at);
  }

  /** Returns the Gram matrix of some rows. Each core adds up columns of its own in the result. */
  Matrix gram(int firstRow, int count) {
    Matrix gram = Matrix.zeros(count, count);
    int parts = Cores.parts(count, 16.0 * entries.count());
    Cores.split(
        parts,
        parts,
        (part, unused) ->
            forEachColumn(
                0,
                entries.count(),
                (from, to) -> {
                  for (int a = from; a < to; a++) {
                    int i = row(a) - firstRow;
                    for (int b = a;
                        i >= 0 && i % parts == part && b < to && row(b) < firstRow + count;
                        b++) {
                      int j = row(b) - firstRow;
                      gram.set(j, i, gram.get(j, i) + value(a) * value(b));
                    }
                  }
                }));
    return gram;
  }

  /** Does what {@link Panels#offDiagonal} does, row by row, in at most so many products. */
  double offDiagonal(double[] diagonal, double most) {
    int[] starts = new int[rows + 1];
    double products = 0;
    for (int at = 0, above = 0; at < entries.count(); at++) {
      diagonal[row(at)] += value(at) * value(at);
      above = entries.continues(at, depth) ? above + 1 : 0;
      products += above;
      starts[row(at)] += Math.min(1, above);
    }
    if (products > most) {
      return Double.POSITIVE_INFINITY;
    }
    // By rows, the places of the entries that have others above them in their column.
    Arrays.parallelPrefix(starts, Integer::sum);
    int[] places = new int[starts[rows]];
    IntStream.range(0, entries.count())
        .filter(at -> entries.continues(at, depth))
        .forEach(at -> places[--starts[row(at)]] = at);
    double[] sums = new double[rows];
    int[] seenBy = new int[rows];
    int[] seen = new int[rows];
    double squares = 0;
    for (int row = 0; row < rows; row++) {
      int count = 0;
      for (int i = starts[row]; i < starts[row + 1]; i++) {
        for (int at = places[i]; entries.continues(at, depth); at--) {
          int other = row(at - 1);
          if (seenBy[other] != row) {
            seenBy[other] = row;
            seen[count++] = other;
            sums[other] = 0;
          }
          sums[other] += value(places[i]) * value(at - 1);
        }
      }
      squares += 2 * Arrays.stream(seen, 0, count).mapToDouble(i -> sums[i] * sums[i]).sum();
      Progress.check();
    }
    return squares;
  }

  /** Returns A Aᵀ Q. A column with one entry, as most are, only adds to the diagonal of A Aᵀ. */
  Matrix gramTimes(Matrix q) {
    int width = q.columns();
    double[][] ofQ = q.toArray();
    return sum(
        width,
        (first, end, total) -> {
          double[] diagonal = new double[rows];
          double[] half = new double[width];
          forEachColumn(
              first,
              end,
              (from, to) -> {
                if (to - from == 1) {
                  diagonal[row(from)] += value(from) * value(from);
                } else {
                  gather(from, to, ofQ, half);
                  scatter(from, to, half, total);
                }
              });
          for (int row = 0; row < rows; row++) {
            addMultiple(diagonal[row], ofQ[row], total[row]);
          }
        });
  }

  /** Returns A B, for the transpose of an unfolding. */
  Matrix times(Matrix b) {
    return sum(
        b.columns(),
        (first, end, total) ->
            forEachColumn(
                first,
                end,
                (from, to) ->
                    scatter(from, to, b.rows(entries.index(from, 0), 1).toArray()[0], total)));
  }

  /** Writes Aᵀ B over zeros, for the transpose of an unfolding. */
  void transposeTimes(Matrix b, Matrix into) {
    double[][] ofB = b.toArray();
    int[] cuts = shares(b.columns());
    Cores.split(
        cuts.length - 1,
        cuts.length - 1,
        (part, unused) -> {
          double[] half = new double[b.columns()];
          forEachColumn(
              cuts[part],
              cuts[part + 1],
              (from, to) -> {
                gather(from, to, ofB, half);
                for (int i = 0; i < half.length; i++) {
                  into.set(entries.index(from, 0), i, half[i]);
                }
              });
        });
  }

  /** Writes aᵀ B for a column a. */
  private void gather(int from, int to, double[][] b, double[] half) {
    Arrays.fill(half, 0);
    for (int at = from; at < to; at++) {
      int row = row(at);
      addMultiple(value(at), b[row], half);
    }
  }

  /** Adds a halfᵀ for a column a. */
  private void scatter(int from, int to, double[] half, double[][] total) {
    for (int at = from; at < to; at++) {
      int row = row(at);
      addMultiple(value(at), half, total[row]);
    }
  }

  /** Adds the terms of the columns between two places to a matrix. */
  private interface Terms {
    void add(int first, int end, double[][] total);
  }

  /**
   * Gives each core a fixed share of the columns, and returns their sum as a column-major matrix.
   */
  private Matrix sum(int width, Terms terms) {
    int[] cuts = shares(width);
    double[][][] totals = new double[cuts.length - 1][rows][width];
    Cores.split(
        totals.length,
        totals.length,
        (part, unused) -> terms.add(cuts[part], cuts[part + 1], totals[part]));
    Matrix result = Matrix.zeros(rows, width);
    for (int row = 0; row < rows; row++) {
      for (int part = 1; part < totals.length; part++) {
        addMultiple(1, totals[part][row], totals[0][row]);
      }
      for (int column = 0; column < width; column++) {
        result.set(row, column, totals[0][row][column]);
      }
    }
    return result;
  }

  /** The JIT vectorises this loop only because each row is an array of its own. */
  private static void addMultiple(double factor, double[] x, double[] y) {
    for (int i = 0; i < y.length; i++) {
      y[i] += factor * x[i];
    }
  }

  /** A core's own sum has a row for each of A, so it needs at least as many entries to pay. */
  private int[] shares(int width) {
    int parts = Cores.parts(entries.count() / rows, 4.0 * width * entries.count());
    return entries.shares(0, entries.count(), parts, depth);
  }
}
