package io.github.coreshape.storage;

import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.linalg.Scratch;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Mode products for a sparse tensor: all modes at once, with no intermediate tensor.
 *
 * <p>Sorted entries form a tree, whose nodes at depth d are the parts of X with the first d indices
 * fixed. The product of a node is Σᵢ aᵢ ⊗ (the product of its child i), where aᵢ is column i of
 * that mode's matrix, and the sum has a term only for each child with entries. That sum is one
 * matrix product. The modes are rotated so that any of them can lead, and the cores share the
 * slices of that one.
 */
final class SparseProducts {
  /** A node of fewer multiplications than this is summed in Java, sooner than BLAS is called. */
  private static final int WORTH_BLAS = 1 << 11;

  /** Children go to BLAS this many at a time, which gives it its full rate. */
  private static final int BATCH = 128;

  /** Fewer go if their products would have more entries than this. */
  private static final int BATCH_ENTRIES = 1 << 20;

  /** Slices are dealt in this many shares for each core, as they may differ much in their work. */
  private static final int SHARES = 16;

  private final EntryList entries;
  private final int order;

  /** By depth: the columns of the mode's matrix, or null if it has none. */
  private final double[] @Nullable [][] matrices;

  /** By depth: the mode's length in the result. */
  private final int[] ranks;

  /** By depth: the entries of a node's product. */
  private final long[] widths;

  private SparseProducts(NdArray x, Map<Integer, Matrix> byMode, int lead) {
    order = x.order();
    int[] modes = Dims.rotation(lead, order);
    entries = x.sparse().inOrder(modes);
    matrices = new double[order][][];
    ranks = new int[order];

    widths = new long[order + 1];

    widths[order] = 1;
    for (int depth = order - 1; depth >= 0; depth--) {
      Matrix matrix = byMode.get(modes[depth]);
      matrices[depth] = matrix == null ? null : matrix.transposed().toArray();
      ranks[depth] = matrix == null ? (int) x.dim(modes[depth]) : matrix.rows();

      widths[depth] = widths[depth + 1] * ranks[depth];
    }
  }

  /** Returns X ×ₙ Aₙ over the given modes, a dense tensor of these lengths. */
  static NdArray of(NdArray x, Map<Integer, Matrix> matrices) {
    long[] dims = DenseProducts.dims(x, matrices);
    // The lead's length is the one that does not multiply the work for each entry. A mode with no
    // matrix is best after one that has, which then comes last.
    int order = x.order();
    Comparator<Integer> byMerit =
        Comparator.<Integer, Boolean>comparing(n -> !matrices.containsKey(n))
            .thenComparing(n -> matrices.containsKey((n + order - 1) % order))
            .thenComparingLong(n -> dims[n])
            .thenComparing(Comparator.reverseOrder());
    int lead = IntStream.range(0, order).boxed().max(byMerit).orElseThrow();
    return slab(x, matrices, lead, 0, dims[lead]);
  }

  /** Does the same for some indices of a mode with no matrix. */
  static NdArray slab(NdArray x, Map<Integer, Matrix> matrices, int lead, long first, long count) {
    long[] dims = DenseProducts.dims(x, matrices);
    dims[lead] = count;
    Ledger.require(
        (double) Dims.size(dims) * Double.BYTES,
        "The product of a sparse tensor is dense, and at " + Text.dims(dims) + " it");
    NdArray result = NdArray.owning(Block.zeros(Dims.size(dims)), dims);
    SparseProducts products = new SparseProducts(x, matrices, lead);
    if (matrices.containsKey(lead)) {
      products.addUp(Unfolding.of(result, lead, 1));
    } else {
      products.bySlices(Unfolding.of(result, lead, 1), first);
    }
    return result;
  }

  /** Gives each core a fixed share of the entries, and adds up their products. */
  private void addUp(Unfolding result) {
    int[] cuts = entries.shares(0, entries.count(), parts(entries.count()), 1);
    Function<Integer, double[]> ofShare =
        share -> {
          try (Walk walk = new Walk(cuts[share], cuts[share + 1])) {
            double[] product = new double[Math.toIntExact(widths[0])];
            walk.node(0, product, 0);
            return product;
          }
        };
    List<double[]> products =
        Cores.map(IntStream.range(0, cuts.length - 1).boxed().toList(), ofShare);
    double[] total = products.remove(0);
    products.forEach(product -> addMultiple(1, product, 0, total, 0, total.length));
    int width = (int) widths[1];
    for (int row = 0; row < ranks[0]; row++) {
      write(Arrays.copyOfRange(total, row * width, (row + 1) * width), result, row);
    }
  }

  private void bySlices(Unfolding result, long first) {
    int from = entries.firstFrom(first);
    int to = entries.firstFrom(first + result.rows());
    int parts = parts(to - from);
    int[] cuts = entries.shares(from, to, parts == 1 ? 1 : SHARES * parts, 1);
    Cores.deal(
        parts,
        cuts.length - 1,
        (part, share) -> {
          try (Walk walk = new Walk(cuts[(int) share], cuts[(int) share + 1])) {
            double[] product = new double[Math.toIntExact(widths[1])];
            while (walk.at < walk.end) {
              long slice = entries.index(walk.at, 0);
              walk.node(1, product, 0);
              write(product, result, slice - first);
            }
          }
        });
  }

  private int parts(int count) {
    return Cores.parts(count, 2.0 * count * (double) widths[1]);
  }

  /**
   * Writes one slice of the rotated product to the result, in which the modes are in their order.
   */
  private static void write(double[] product, Unfolding result, long row) {
    Block block = result.x().block();
    int slices = (int) result.slices();
    if (slices == 1) {
      block.put(row * result.run(), product, product.length);
      return;
    }
    for (int slice = 0; slice < slices; slice++) {
      long position = ((long) slice * result.rows() + row) * result.run();
      for (int i = 0; i < result.run(); i++) {
        block.set(position + i, product[i * slices + slice]);
      }
    }
  }

  /** One core's way through a run of the entries. */
  private final class Walk implements AutoCloseable {
    private final int end;
    private int at;
    private final @Nullable Sum[] sums = new Sum[order];

    Walk(int from, int to) {
      at = from;
      end = to;
    }

    /** Takes the entries of the next node at a depth, and writes its product. */
    void node(int depth, double[] product, int offset) {
      Arrays.fill(product, offset, offset + (int) widths[depth], 0);
      double[][] matrix = matrices[depth];

      Sum sum = matrix == null || depth == order - 1 ? null : sum(depth);
      for (int first = at; at < end && (at == first || entries.continues(at, depth)); ) {
        int child = entries.index(at, depth);
        if (depth < order - 1) {

          if (sum == null) {
            node(depth + 1, product, offset + child * (int) widths[depth + 1]);
          } else {
            int term = sum.next(Objects.requireNonNull(matrix)[child]);
            node(depth + 1, sum.right, term * sum.width);
          }
        } else if (matrix == null) {
          product[offset + child] = entries.value(at++);
        } else {
          addMultiple(entries.value(at++), matrix[child], 0, product, offset, ranks[depth]);
        }
      }
      if (sum != null) {
        sum.finish(product, offset);
      }
    }

    private Sum sum(int depth) {
      Sum sum = sums[depth];
      if (sum == null) {
        sum = new Sum(ranks[depth], (int) widths[depth + 1]);
        sums[depth] = sum;
      }
      return sum;
    }

    @Override
    public void close() {
      Arrays.stream(sums).filter(Objects::nonNull).forEach(sum -> sum.scratch.close());
    }
  }

  /** A sum of outer products, Σ leftᵢ ⊗ rightᵢ, whose terms are gathered in batches. */
  private static final class Sum {
    private final int rank;
    private final int width;
    private final double[] left;
    private final double[] right;
    private final Scratch scratch = new Scratch();
    private int terms;
    private boolean started;

    Sum(int rank, int width) {
      this.rank = rank;
      this.width = width;
      int batch = Math.max(1, Math.min(BATCH, BATCH_ENTRIES / width));
      left = new double[batch * rank];
      right = new double[batch * width];
    }

    /** Starts a term with a column of a matrix, and returns its row in {@link #right}. */
    int next(double[] column) {
      if (terms * rank == left.length) {
        multiply();
      }
      System.arraycopy(column, 0, left, terms * rank, rank);
      return terms++;
    }

    private Matrix multiply() {
      Progress.check();
      Matrix a = scratch.matrix(Scratch.Use.STAGE, left.length / rank, rank).rows(0, terms);
      Matrix b = scratch.matrix(Scratch.Use.PANEL, left.length / rank, width).rows(0, terms);
      Matrix total = scratch.matrix(Scratch.Use.RESULT, rank, width);
      a.block().put(0, left, terms * rank);
      b.block().put(0, right, terms * width);
      Blas.multiply(a.transposed(), b, started ? 1 : 0, total);
      started = true;
      terms = 0;
      return total;
    }

    /** Writes the sum over zeros, and starts anew. */
    void finish(double[] product, int offset) {
      if (started || (long) terms * rank * width >= WORTH_BLAS) {
        multiply().block().get(0, product, offset, rank * width);
      }
      for (int i = 0; i < terms * rank; i++) {
        addMultiple(left[i], right, i / rank * width, product, offset + i % rank * width, width);
      }
      terms = 0;
      started = false;
    }
  }

  private static void addMultiple(
      double factor, double[] x, int from, double[] y, int to, int count) {
    for (int i = 0; i < count; i++) {
      y[to + i] += factor * x[from + i];
    }
  }
}
