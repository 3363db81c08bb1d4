package io.github.coreshape.fit.nonnegative;

import static java.util.Comparator.comparingLong;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Hierarchical alternating least squares (Cichocki and Phan, 2009). It lowers
 *
 * <pre>  ½ ⟨Z, Z ×₀ A₀ ×₁ A₁ …⟩ − ⟨Z, B⟩   over Z ≥ 0</pre>
 *
 * <p>by giving each entry of Z in turn its best value for all the others. With the rest of a Tucker
 * or CP decomposition fixed, its error has this form in a factor, and in a core too. The Aₙ are
 * Gram matrices, and a mode without one has the identity.
 *
 * <p>The problem of one slice of Z has the same form with one mode less. So a sweep recurses, and
 * costs no more than one gradient.
 *
 * @param grams the rows of each Aₙ. The identity has none.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Hals(double[] z, long[] dims, double[][][] grams) {
  /**
   * A and B cost more than a sweep, so each pair serves several (Gillis and Glineur, 2012). More
   * than this many gain too little for their time.
   */
  private static final int SWEEPS = 5;

  /** Returns a better Z, with no negative entry where the start has some. */
  static Tensor improve(Tensor start, Map<Integer, Tensor> grams, Tensor b) {
    // The longest mode goes last, where the inner loops run.
    List<Integer> modes =
        IntStream.range(0, start.order()).boxed().sorted(comparingLong(start::dim)).toList();
    int[] order = modes.stream().mapToInt(mode -> mode).toArray();
    double[][][] rows = new double[order.length][0][];
    grams.forEach((mode, gram) -> rows[modes.indexOf(mode)] = Columns.of(gram));
    try (Temporaries kept = new Temporaries()) {
      Tensor turned = kept.add(start.permute(order));
      Hals hals = new Hals(turned.toArray(), turned.dims(), rows);
      double[] pull = kept.add(b.permute(order)).toArray();
      double[] eased =
          kept.add(kept.add(ModeProducts.expand(start, grams)).permute(order)).toArray();
      for (int sweep = 0; sweep < SWEEPS; sweep++) {
        Columns.add(-1, eased, pull);
        eased = hals.sweep(0, 0, pull);
      }
      int[] back = IntStream.range(0, order.length).map(modes::indexOf).toArray();
      return kept.add(Tensor.of(hals.z, hals.dims)).permute(back);
    }
  }

  /** Returns a better factor U ≥ 0, by columns, for the normal equations U A = B. */
  public static double[][] improve(double[][] start, double[][] a, double[][] b) {
    double[][] u = Columns.of(start.length, k -> start[k].clone());
    for (int step = 0; step < SWEEPS * u.length; step++) {
      int k = step % u.length;
      double inverse = inverseDiagonal(a, k);
      double[] column = u[k];
      if (inverse > 0) {
        System.arraycopy(b[k], 0, column, 0, column.length);
        IntStream.range(0, u.length).forEach(j -> Columns.add(j == k ? 0 : -a[k][j], u[j], column));
      }
      double scale = inverse > 0 ? inverse : 1;
      for (int i = 0; i < column.length; i++) {
        column[i] = Math.max(0, scale * column[i]);
      }
    }
    return u;
  }

  /**
   * Sweeps the block of Z that runs over this mode and the later ones.
   *
   * @param pull minus the gradient in the block
   * @return what its changes take off that pull
   */
  private double[] sweep(int mode, int first, double[] pull) {
    double[][] gram = grams[mode];
    if (mode == grams.length - 1) {
      return sweepFibre(first, gram, pull);
    }
    double[] inner = new double[pull.length / (int) dims[mode]];
    double[][] eased = new double[(int) dims[mode]][inner.length];
    for (int k = 0; k < eased.length; k++) {
      double inverse = inverseDiagonal(gram, k);
      for (int i = 0; i < inner.length; i++) {
        inner[i] = (pull[k * inner.length + i] - eased[k][i]) * inverse;
      }
      double[] change = sweep(mode + 1, first + k * inner.length, inner);
      if (gram.length == 0) {
        eased[k] = change;
      } else if (Columns.dot(change, change) > 0) {
        for (int j = 0; j < gram.length; j++) {
          Columns.add(gram[k][j], change, eased[j]);
        }
      }
    }
    return Columns.joined(eased);
  }

  /** The step of HALS, for each entry of a fibre: z ← max(0, z + pull / Aₖₖ). */
  private double[] sweepFibre(int first, double[][] gram, double[] pull) {
    double[] eased = new double[pull.length];
    for (int k = 0; k < pull.length; k++) {
      double step = Math.max(-z[first + k], (pull[k] - eased[k]) * inverseDiagonal(gram, k));
      z[first + k] += step;
      if (gram.length == 0) {
        eased[k] = step;
      } else {
        Columns.add(step, gram[k], eased);
      }
    }
    return eased;
  }

  /** An entry whose Aₖₖ is 0 has no effect, and stays as it is. */
  private static double inverseDiagonal(double[][] gram, int k) {
    return gram.length == 0 ? 1 : gram[k][k] > Spectrum.ROUNDING ? 1 / gram[k][k] : 0;
  }
}
