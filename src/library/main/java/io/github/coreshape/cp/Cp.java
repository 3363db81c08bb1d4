package io.github.coreshape.cp;

import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Slabs;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * A CP decomposition X̂ = Σₖ wₖ · u₀ₖ ∘ u₁ₖ ∘ …, a sum of R outer products: the components. Each
 * uₙₖ is column k of the factor of mode n. That of a fit is {@link #arranged}. Its arrays must be
 * left as they are.
 *
 * @param factors by mode, component and index
 * @param isNonNegative whether the factors were fitted to be at least 0
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Cp(double[] weights, double[][][] factors, boolean isNonNegative)
    implements Decomposition {
  /** How commands and files spell this format. */
  public static final String FORMAT = "cp";

  /**
   * Returns the same tensor with what it leaves open settled: lengths, order and signs. A column's
   * largest entry is positive, but in the longest mode, which usually holds the samples. As in PCA,
   * a high score there means more of the pattern that the other modes show.
   */
  public Cp arranged() {
    int longest = Columns.largest(0, factors.length, n -> factors[n][0].length);
    double[] sizes = weights();
    double[][][] units = new double[factors.length][rank()][];
    for (int k = 0; k < rank(); k++) {
      for (int n = 0; n < factors.length; n++) {
        double[] u = factors[n][k];
        double largest = u[Columns.largest(0, u.length, i -> Math.abs(u[i]))];
        double length = Math.copySign(Columns.length(u), largest);
        units[n][k] = Columns.scaled(length == 0 ? 0 : 1 / length, u);
        sizes[k] *= length;
      }
      units[longest][k] = Columns.scaled(sizes[k] < 0 ? -1 : 1, units[longest][k]);
      sizes[k] = Math.abs(sizes[k]);
    }
    List<Integer> order = Columns.descending(sizes);
    Arrays.setAll(units, n -> order.stream().map(k -> units[n][k]).toArray(double[][]::new));
    return new Cp(order.stream().mapToDouble(k -> sizes[k]).toArray(), units, isNonNegative);
  }

  /** Returns the numbers that one component of a tensor of these lengths stores. */
  public static long numbersPerComponent(long[] dims) {
    return Arrays.stream(dims).sum() + 1;
  }

  /** Counts the numbers that are not held at 0, less those that only scale a column. */
  public long freedom() {
    Stream<double[]> columns = Arrays.stream(factors).flatMap(Arrays::stream);
    long entries = columns.flatMapToDouble(Arrays::stream).filter(u -> u != 0).count();
    return entries - rank() * (factors.length - 1L);
  }

  public int rank() {
    return weights.length;
  }

  @Override
  public double[] weights() {
    return weights.clone();
  }

  /** Returns the factor of a mode, of Iₙ × R, as a new tensor. */
  public Tensor factor(int mode) {
    Dims.checkMode(mode, factors.length);
    return Columns.toTensor(factors[mode]);
  }

  /** Returns a multiple of the decomposition. */
  public Cp times(double factor) {
    return new Cp(Columns.scaled(factor, weights), factors, isNonNegative);
  }

  /** Returns the cosine between component k and one of another decomposition, as tensors. */
  public double congruence(int k, Cp other, int its) {
    double product = 1;
    for (int n = 0; n < factors.length; n++) {
      product *= Columns.dot(factors[n][k], other.factors[n][its]);
    }
    return product;
  }

  @Override
  public long[] dims() {
    return Arrays.stream(factors).mapToLong(columns -> columns[0].length).toArray();
  }

  @Override
  public Shape shape() {
    return Shape.of(rank());
  }

  @Override
  public long parameters() {
    return rank() * numbersPerComponent(dims());
  }

  /** As a matrix, the box is one Khatri–Rao product times the transpose of another. */
  @Override
  public Tensor box(long[] from, long[] lengths) {
    List<double[][]> parts = new ArrayList<>();
    parts.add(Columns.of(rank(), k -> new double[] {weights[k]}));
    for (int n = 0; n < factors.length; n++) {
      int first = (int) from[n];
      int end = first + (int) lengths[n];
      Objects.checkFromToIndex(first, end, factors[n][0].length);
      double[][] u = factors[n];
      parts.add(Columns.of(rank(), k -> Arrays.copyOfRange(u[k], first, end)));
    }
    int cut = 1 + Columns.squarestCut(lengths);
    try (Matrix left = Columns.khatriRao(parts.subList(0, cut), rank());
        Matrix right = Columns.khatriRao(parts.subList(cut, parts.size()), rank())) {
      Tensor box = Tensors.empty(lengths);
      Blas.multiply(
          left,
          right.transposed(),
          0,
          Tensors.matrix(Tensors.viewAs(box, left.rows(), right.rows())));
      return box;
    }
  }

  @Override
  public double rre(Tensor x) {
    return Slabs.rre(this, x);
  }

  @Override
  public String format() {
    return FORMAT;
  }

  @Override
  public String formatInWords() {
    return (isNonNegative ? "non-negative " : "") + "CP decomposition";
  }

  @Override
  public String toString() {
    return "CP decomposition of a " + Text.dims(dims()) + " tensor at rank " + rank();
  }
}
