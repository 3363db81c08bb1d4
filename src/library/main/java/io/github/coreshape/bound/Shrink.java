package io.github.coreshape.bound;

import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Projected;
import io.github.coreshape.multilinear.Slices;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Gram;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.svd.Eigenpairs;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The step of {@link CappedTails}, which is that of Frequent Directions (Liberty, KDD 2013). It
 * takes the SVD of each block of rows of an unfolding, and passes on a few leading rows, each with
 * its squared singular value lowered by the first that is dropped.
 *
 * <p>So the new unfolding is M times the old, where a block of M is √(1 − t/w) Uᵀ.
 */
public final class Shrink implements AutoCloseable {
  /** A row whose value ties with the threshold still passes this share, so that M can be undone. */
  private static final double LEAST_PASSED = 1e-3;

  /** Single precision may take this share of what is to be proven. */
  private static final double MOST_ALLOWANCE = 0.025;

  /** It is no quicker on a Gram matrix of fewer operations than this. */
  private static final double WORTH_SINGLE = 5e8;

  private final Remainder from;
  private final int edge;
  private final Set<Integer> side;
  private final int axis;

  /** Whether the vectors are the right ones, of an unfolding with more rows than columns. */
  private final boolean tall;

  private final List<Eigenpairs> blocks;

  /** For each block, Mᵀ. */
  private final List<Tensor> maps = new ArrayList<>();

  /**
   * Takes the singular values of a remainder that is {@link Remainder#readyFor} a side.
   *
   * @param vectors the most rows of a block that may be passed on
   * @param rre about what is to be proven, which decides the precision; below 1e-9 there is one
   *     block
   */
  public Shrink(Remainder from, int edge, Set<Integer> side, int count, int vectors, double rre) {
    this.from = from;
    this.edge = edge;
    this.side = side;
    axis = from.axis(side);
    tall = (count == 1 || vectors == 0) && from.rows(side) > from.columns(side);
    int values = vectors == 0 ? 0 : vectors + 1;
    Projected y = from.y();
    if (count == 1
        && rre < Spectrum.RESIDUAL_BELOW
        && y.pending().isEmpty()
        && Precision.QR.serves(y.x())) {
      blocks = List.of(Eigenpairs.precise(y.x(), axis, values));
      return;
    }
    boolean single =
        !tall
            && from.rows(side) / count * (double) y.size() > WORTH_SINGLE
            && Gram.SINGLE_ERROR * (2 + Math.sqrt(2.0 * vectors)) < MOST_ALLOWANCE * rre;
    List<Gram> grams = new ArrayList<>();
    if (y.pending().isEmpty()) {
      grams.addAll(Gram.ofBlocks(Tensors.array(y.x()), axis, tall, count, single));
    } else {
      y.forEachSlab(
          y.slabMode(axis).orElseThrow(),
          slab -> {
            Gram term = Gram.ofBlocks(slab, axis, false, 1, single).get(0);
            grams.add(grams.isEmpty() ? term : grams.remove(0).plus(term));
          });
    }
    from.x().checkFinite();
    blocks = Cores.map(grams, gram -> Eigenpairs.of(gram, values));
  }

  /** Returns a block's values, as shares of ‖X‖², and after them zeros up to a count. */
  private double[] values(Eigenpairs block, int count) {
    double[] w =
        Arrays.stream(block.spectrum().shares()).map(share -> share * weight(block)).toArray();
    return Arrays.copyOf(w, Math.max(count, w.length));
  }

  private double weight(Eigenpairs block) {
    return block.norm() == 0 ? 0 : Math.pow(block.norm() / from.unit(), 2);
  }

  /**
   * Ends a certificate here, with the whole tails. Its checker takes the blocks as one, and reaches
   * more.
   */
  CappedTails last() {
    CappedTails charged = from.charged();
    for (Eigenpairs block : blocks) {
      charged = charged.charging(edge, block.spectrum(), weight(block), 1);
    }
    return charged.as(charged.certificate().then(side, 1), 0);
  }

  /**
   * Passes on what makes a certificate about the tightest at a rank, or returns null if that is
   * nothing.
   *
   * @param later the sum of the later edges' own tails
   */
  @Nullable Remainder near(int rank, double later, Temporaries made) {
    Eigenpairs whole = blocks.get(0);
    int vectors = whole.vectors().columns();
    double[] w = values(whole, Math.max(rank, vectors) + 1);
    int most = vectors < whole.spectrum().length() ? vectors - 1 : vectors;
    int kept = Threshold.passedOn(w, rank, later, most);
    while (kept > 0 && passed(w[kept - 1], w[kept]) == LEAST_PASSED) {
      kept--;
    }
    return kept == 0 ? null : keeping(kept, from.charged().certificate().then(side, w[kept]), made);
  }

  /** Passes on so many rows of each block of one mode. */
  public Remainder keeping(int kept, Temporaries made) {
    Certificate.Blocks step = new Certificate.Blocks(side.iterator().next(), blocks.size(), kept);
    return keeping(kept, from.charged().certificate().then(step), made);
  }

  private Remainder keeping(int kept, Certificate longer, Temporaries made) {
    CappedTails charged = from.charged();
    double raised = 0;
    maps.clear();
    for (Eigenpairs block : blocks) {
      double[] w = values(block, kept + 1);
      double[] passed = new double[kept];
      for (int i = 0; i < kept; i++) {
        double share = passed(w[i], w[kept]);
        raised += share == LEAST_PASSED ? share * share * w[i] : 0;
        passed[i] = share / from.unit();
      }
      maps.add(made.add(scaled(block.vectors(), passed)));
      charged = charged.charging(edge, block.spectrum(), weight(block), w[kept]);
    }
    // The vectors are orthonormal only up to LAPACK's rounding, and each entry of a product
    // is a sum over one block. The product is made up to twice.
    int height = blocks.get(0).spectrum().length();
    double moved = 2 * height * (Eigenpairs.LAPACK_ROUNDING + Gram.ROUNDOFF * Math.sqrt(kept));
    return passOn(kept, charged.as(longer, moved + Math.sqrt(raised)), made);
  }

  /** Copies columns, each times its factor. Those that are lacking are 0. */
  private static Tensor scaled(Matrix columns, double[] factors) {
    Tensor copy = TensorBuilder.scratch(columns.rows(), factors.length).build();
    int found = Math.min(factors.length, columns.columns());
    Blas.copy(columns.columns(0, found), Tensors.matrix(copy).columns(0, found));
    Slices.scale(copy, 1, factors);
    return copy;
  }

  /** Makes the product, with the shrunk axis first. One that is too large is left pending. */
  private Remainder passOn(int kept, CappedTails charged, Temporaries made) {
    Projected y = from.y();
    double size = (double) blocks.size() * kept * from.columns(side);
    if (!tall
        && blocks.size() == 1
        && (size > from.room() || !y.pending().isEmpty() || y.x().storedEntries() < y.size())) {
      Projected next = y.on(Map.of(axis, maps.get(0)));
      return new Remainder(
          from.x(),
          size > from.room() ? next : Projected.of(made.add(next.multiply())),
          from.axes(),
          charged);
    }
    Remainder next = from.shortened(axis, (long) blocks.size() * kept, charged, made);
    Matrix columns = next.fibers();
    if (tall) { // Uᵀ Y is √w Vᵀ.
      double[] roots =
          Arrays.stream(values(blocks.get(0), kept), 0, kept)
              .map(w -> Math.sqrt(w) * from.unit())
              .toArray();
      Blas.copy(Tensors.matrix(made.add(scaled(Tensors.matrix(maps.get(0)), roots))), columns);
    } else {
      List<Panels> rows = Panels.of(Tensors.array(y.x()), axis, false, 1).blocks(blocks.size());
      for (int b = 0; b < rows.size(); b++) {
        rows.get(b).transposeTimes(Tensors.matrix(maps.get(b)), columns.columns(b * kept, kept));
      }
    }
    return next;
  }

  /** Returns Mᵀ Z as a new matrix, once rows have been passed on. */
  public Matrix pullBack(Matrix z) {
    int kept = z.rows() / blocks.size();
    Matrix result = Matrix.zeros((int) from.rows(side), z.columns());
    for (int b = 0, row = 0; b < blocks.size(); b++) {
      try (Matrix left = tall ? leftMap() : null) {
        Matrix map = left == null ? Tensors.matrix(maps.get(b)) : left;
        Blas.multiply(map, z.rows(b * kept, kept), 0, result.rows(row, map.rows()));
        row += map.rows();
      }
    }
    return result;
  }

  /**
   * Carries the map of a tall unfolding over to its left vectors, which are Y V made orthonormal.
   */
  private Matrix leftMap() {
    Matrix right = Tensors.matrix(maps.get(0));
    Matrix left = Matrix.zeros((int) from.rows(side), right.columns());
    try (Matrix images = Panels.of(Tensors.array(from.y().x()), axis).unfoldingTimes(right)) {
      Blas.copy(images, left);
      Lapack.orthonormalize(left);
      double[] w = values(blocks.get(0), left.columns() + 1);
      for (int i = 0; i < left.columns(); i++) {
        double sign = Blas.dot(left.columns(i, 1), images.columns(i, 1)) < 0 ? -1 : 1;
        Blas.copy(
            left.columns(i, 1),
            sign * passed(w[i], w[left.columns()]) / from.unit(),
            left.columns(i, 1));
      }
    }
    return left;
  }

  /** Returns the factor on a row of the value w under the threshold t. */
  private static double passed(double w, double t) {
    return w == 0 ? LEAST_PASSED : Math.max(LEAST_PASSED, Math.sqrt(1 - t / w));
  }

  @Override
  public void close() {
    blocks.forEach(Eigenpairs::close);
  }
}
