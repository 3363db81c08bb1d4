package io.github.coreshape.reduce;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;

/**
 * The product that CP asks of a tensor: an unfolding X₍ₙ₎ times the Khatri–Rao product of the other
 * modes' factors, for each mode in turn.
 *
 * <p>X is read as a matrix whose rows run over its first modes. One product with that matrix serves
 * all those modes, and one with its transpose serves the others (Phan, Tichavský and Cichocki,
 * 2013). So a sweep reads X twice, whatever its order.
 */
public final class Mttkrp {
  private Mttkrp() {}

  /**
   * Hands over each mode's product, by columns. The visitor may replace that mode's factor, and
   * later products then take the new one.
   *
   * @param x a tensor of two or more modes
   * @param factors by mode, component and index
   */
  public static void sweep(Tensor x, double[][][] factors, ObjIntConsumer<double[][]> visitor) {
    List<Integer> order = Arrays.stream(Tensors.array(x).modesAsStored()).boxed().toList();
    Tensor stored = Tensors.asStored(x);
    int cut = Columns.squarestCut(stored.dims());
    List<List<Integer>> halves = List.of(order.subList(0, cut), order.subList(cut, order.size()));
    long rows = Dims.size(Arrays.copyOf(stored.dims(), cut));
    Tensor matrix = Tensors.viewAs(stored, rows, x.size() / rows);
    int rank = factors[0].length;
    for (int side = 0; side < 2; side++) {
      List<Integer> modes = halves.get(side);
      double[][] partial;
      try (Matrix others = Columns.khatriRao(of(factors, halves.get(1 - side)), rank)) {
        partial = Columns.taken(Panels.of(Tensors.array(matrix), side).unfoldingTimes(others));
      }
      for (int place = 0; place < modes.size(); place++) {
        List<double[][]> before = of(factors, modes.subList(0, place));
        List<double[][]> after = of(factors, modes.subList(place + 1, modes.size()));
        double[][] product = new double[rank][];
        for (int k = 0; k < rank; k++) {
          product[k] =
              between(Columns.kronecker(before, k), partial[k], Columns.kronecker(after, k));
        }
        visitor.accept(product, modes.get(place));
      }
    }
  }

  private static List<double[][]> of(double[][][] factors, List<Integer> modes) {
    return modes.stream().map(n -> factors[n]).toList();
  }

  /** Sums an array of three axes against a vector in its first and in its last. */
  private static double[] between(double[] first, double[] array, double[] last) {
    double[] slice = first.length == 1 ? array : new double[array.length / first.length];
    for (int a = 0; first.length > 1 && a < first.length; a++) {
      for (int i = 0; i < slice.length; i++) {
        slice[i] += first[a] * array[a * slice.length + i];
      }
    }
    double[] sums = new double[slice.length / last.length];
    for (int i = 0; i < sums.length; i++) {
      double sum = 0;
      for (int b = 0; b < last.length; b++) {
        sum += slice[i * last.length + b] * last[b];
      }
      sums[i] = first.length == 1 ? first[0] * sum : sum;
    }
    return sums;
  }
}
