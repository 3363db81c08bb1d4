package io.github.coreshape.fit.nonnegative;

import static java.util.Comparator.comparingLong;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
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
 */
public final class Hals {
  /**
   * A and B cost more than a sweep, so each pair serves several (Gillis and Glineur, 2012). More
   * than this many gain too little for their time.
   */
  private static final int SWEEPS = 5;

  private final double[] z;

  /** The rows of each Aₙ. The identity has none. */
  private final double[][][] grams;

  /** For the block of Z that is being swept at each depth: minus its gradient at the start. */
  private final double[][] pulls;

  /** What the block's changes so far have taken off that pull, whole and by slice. */
  private final double[][] eased;

  private final double[][][] easedBySlice;

  private Hals(double[] z, long[] dims, double[][][] grams, double[] pull) {
    this.z = z;
    this.grams = grams;
    pulls = new double[grams.length][];
    eased = new double[grams.length][];
    easedBySlice = new double[grams.length - 1][][];
    for (int mode = 0, size = z.length; mode < grams.length; mode++) {
      int slices = (int) dims[mode];
      pulls[mode] = mode == 0 ? pull : new double[size];
      eased[mode] = new double[size];
      size /= slices;
      if (mode < easedBySlice.length) {
        easedBySlice[mode] = new double[slices][size];
      }
    }
  }

  /** Returns a better Z, with no negative entry where the start has some. */
  static Tensor improve(Tensor start, Map<Integer, Tensor> grams, Tensor b) {
    // The longest mode goes last, where the inner loops run.
    List<Integer> modes =
        IntStream.range(0, start.order()).boxed().sorted(comparingLong(start::dim)).toList();
    int[] order = modes.stream().mapToInt(mode -> mode).toArray();
    double[][][] rows =
        modes.stream()
            .map(mode -> grams.containsKey(mode) ? Columns.of(grams.get(mode)) : new double[0][])
            .toArray(double[][][]::new);
    try (Temporaries kept = new Temporaries()) {
      double[] pull = kept.add(b.permute(order)).toArray();
      Columns.add(
          -1, kept.add(kept.add(ModeProducts.expand(start, grams)).permute(order)).toArray(), pull);
      Tensor turned = kept.add(start.permute(order));
      return kept.add(
              Tensor.of(
                  new Hals(turned.toArray(), turned.dims(), rows, pull).sweeps(), turned.dims()))
          .permute(IntStream.range(0, order.length).map(modes::indexOf).toArray());
    }
  }

  /** Returns a better factor U ≥ 0, by columns, for the normal equations U A = B. */
  public static double[][] improve(double[][] start, double[][] a, double[][] b) {
    double[][] u = start.clone();
    for (int step = 0; step < SWEEPS * u.length; step++) {
      int k = step % u.length;
      double inverse = inverseDiagonal(a, k);
      double[] column = Columns.mixture(u, j -> (j == k ? 1 : 0) - a[k][j] * inverse, b[k].length);
      for (int i = 0; i < column.length; i++) {
        column[i] = Math.max(0, column[i] + inverse * b[k][i]);
      }
      u[k] = column;
    }
    return u;
  }

  private double[] sweeps() {
    for (int sweep = 0; sweep < SWEEPS && sweep(0, 0); sweep++) {
      Columns.add(-1, eased[0], pulls[0]);
    }
    return z;
  }

  /** The step of HALS, for each entry of a fibre: z ← max(0, z + pull / Aₖₖ). */
  private boolean sweepFibre(int first, double[][] gram, double[] pull, double[] eased) {
    boolean changed = false;
    Arrays.fill(eased, 0);
    for (int k = 0; k < pull.length; k++) {
      double step = Math.max(-z[first + k], (pull[k] - eased[k]) * inverseDiagonal(gram, k));
      z[first + k] += step;
      changed |= step != 0;
      if (gram.length == 0) {
        eased[k] = step;
      } else {
        Columns.add(step, gram[k], eased);
      }
    }
    return changed;
  }

  /** Sweeps the block that runs over this mode and the later ones, and tells if it changed. */
  private boolean sweep(int mode, int first) {
    double[][] gram = grams[mode];
    if (mode == grams.length - 1) {
      return sweepFibre(first, gram, pulls[mode], eased[mode]);
    }
    double[][] bySlice = easedBySlice[mode];
    double[] pull = pulls[mode];
    double[] inner = pulls[mode + 1];
    boolean changed = false;
    for (int k = 0; k < bySlice.length; k++) {
      double inverse = inverseDiagonal(gram, k);
      for (int i = 0; i < inner.length; i++) {
        inner[i] = (pull[k * inner.length + i] - bySlice[k][i]) * inverse;
      }
      if (sweep(mode + 1, first + k * inner.length)) {
        changed = true;
        if (gram.length == 0) {
          Columns.add(1, eased[mode + 1], bySlice[k]);
        }
        for (int j = 0; j < gram.length; j++) {
          Columns.add(gram[k][j], eased[mode + 1], bySlice[j]);
        }
      }
    }
    for (int k = 0; k < bySlice.length; k++) {
      System.arraycopy(bySlice[k], 0, eased[mode], k * inner.length, inner.length);
      Arrays.fill(bySlice[k], 0);
    }
    return changed;
  }

  /** An entry whose Aₖₖ is 0 has no effect, and stays as it is. */
  private static double inverseDiagonal(double[][] gram, int k) {
    return gram.length == 0 ? 1 : gram[k][k] > Spectrum.ROUNDING ? 1 / gram[k][k] : 0;
  }
}
