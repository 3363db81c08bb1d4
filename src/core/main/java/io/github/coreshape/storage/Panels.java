package io.github.coreshape.storage;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.linalg.Scratch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * A wide matrix A, cut into panels of columns: an unfolding, or its transpose if that is the wide
 * one. Every pass over a tensor is a sum or a concatenation over these panels.
 *
 * @param isTransposed whether A is the transpose of the unfolding
 */
public record Panels(Unfolding unfolding, boolean isTransposed, int firstRow, int rows) {
  /** Entries of a panel that stays in a core's cache. */
  private static final int CACHED = 1 << 17;

  /** Columns that a panel needs for BLAS to reach its full rate on a large Gram matrix. */
  private static final int FULL_RATE_WIDTH = 768;

  /** Operations on one slice that cost more than the call that makes them. */
  private static final double WORTH_A_CALL = 6e3;

  /** The most columns that one core adds into one Gram matrix: it bounds their rounding. */
  private static final int STAGE = 1 << 15;

  private static final long ONE_STAGE = Long.MAX_VALUE / Cores.count();

  /** Work on one panel, which starts at a column of A. */
  public interface Work {
    void run(int part, long column, Matrix panel, Scratch scratch);
  }

  /** Adds one panel's term to a sum. */
  public interface Term {
    void add(long column, Matrix panel, Matrix sum, Scratch scratch);
  }

  /** An operation on a sparse entry takes about as long as this many in BLAS. */
  private static final int SPARSE_SLOWDOWN = 16;

  /** Takes the wide form of an unfolding. */
  public static Panels of(NdArray x, int mode) {
    return of(x, mode, isTall(x, mode), 1);
  }

  /** Does the same, times a power of two that keeps ‖A‖² far from overflow and underflow. */
  public static Panels scaled(NdArray x, int mode) {
    return of(x, mode, isTall(x, mode), Gram.scaleFor(x.norm()));
  }

  private static boolean isTall(NdArray x, int mode) {
    return x.dim(mode) > Unfolding.of(x, mode, 1).columns();
  }

  /** Takes the unfolding or its transpose, as asked, with each entry multiplied by a scale. */
  public static Panels of(NdArray x, int mode, boolean transposed, double scale) {
    Unfolding unfolding = Unfolding.of(x, mode, scale);
    return new Panels(
        unfolding, transposed, 0, transposed ? (int) unfolding.columns() : unfolding.rows());
  }

  public long columns() {
    return isTransposed ? unfolding.rows() : unfolding.columns();
  }

  /** Returns the factor on every entry. */
  public double scale() {
    return unfolding.scale();
  }

  /** Returns ‖A‖², the trace of the Gram matrix. */
  public double trace() {
    return Math.pow(unfolding.x().norm() * scale(), 2);
  }

  /** Tells whether passes go over the stored entries of a sparse tensor, and not over panels. */
  public boolean isSparse() {
    return unfolding.x().skipsZeros();
  }

  /** Tells whether A is too large for any other pass, such as that of {@link #triangle}. */
  public boolean isVast() {
    return unfolding.x().isVast();
  }

  /** Returns the columns of a dense matrix over which a pass takes as long as over A. */
  public double denseColumns() {
    return isSparse()
        ? SPARSE_SLOWDOWN * (double) unfolding.x().storedEntries() / rows
        : (double) columns();
  }

  private SparseColumns sparse() {
    return SparseColumns.of(unfolding, isTransposed);
  }

  /** Cuts the rows into blocks. As in NumPy's array_split, the first ones may have one row more. */
  public List<Panels> blocks(int count) {
    IntUnaryOperator first =
        block -> firstRow + block * (rows / count) + Math.min(block, rows % count);
    return IntStream.range(0, count)
        .mapToObj(
            b ->
                new Panels(
                    unfolding,
                    isTransposed,
                    first.applyAsInt(b),
                    first.applyAsInt(b + 1) - first.applyAsInt(b)))
        .toList();
  }

  /**
   * Returns A Aᵀ in a lower triangle. It is added up in stages, so that however wide A is, no
   * product meets more roundings than {@link #gramRoundings}.
   */
  public Matrix gram() {
    return isSparse()
        ? sparse().gram(firstRow, rows)
        : sumInStages(rows, rows, rows, (column, panel, sum, scratch) -> Blas.addGram(panel, sum));
  }

  /**
   * Adds up a term, which takes {@code flops} for each entry of A, a stage of columns at a time.
   */
  public Matrix sumInStages(int height, int width, double flops, Term term) {
    return reduce(height, width, flops, STAGE, term, (sum, other) -> Blas.add(1, other, sum));
  }

  /**
   * Counts the terms of one core's stage, and the sums of all cores and stages, which are over half
   * full.
   */
  public double gramRoundings() {
    if (isSparse()) {
      return (double) Math.min(columns(), unfolding.x().storedEntries()); // It has no stages.
    }
    return Math.min(columns(), STAGE + Cores.count() * (2 * columns() / STAGE + 2));
  }

  /**
   * Adds the diagonal of A Aᵀ to an array, for a sparse A. Returns the sum of the squares of its
   * other entries, or infinity if that takes over so many operations.
   */
  public double offDiagonal(double[] diagonal, double most) {
    return sparse().offDiagonal(diagonal, most / SPARSE_SLOWDOWN);
  }

  /** Returns an upper triangle R with RᵀR = A Aᵀ, by QR, which does not square rounding errors. */
  public Matrix triangle() {
    return reduce(
        rows,
        rows,
        2.0 * rows,
        ONE_STAGE,
        (column, panel, r, scratch) -> {
          Matrix copy = scratch.matrix(Scratch.Use.RESULT, rows, panel.columns());
          Blas.copy(panel, copy);
          Lapack.appendRows(r, copy.transposed());
        },
        Lapack::appendRows);
  }

  /** Returns A B. */
  public Matrix times(Matrix b) {
    if (isSparse() && isTransposed) {
      return sparse().times(b);
    }
    return sum(
        rows,
        b.columns(),
        2.0 * b.columns(),
        (column, panel, sum, scratch) ->
            Blas.multiply(panel, b.rows((int) column, panel.columns()), 1, sum));
  }

  /** Writes Aᵀ B over zeros. */
  public void transposeTimes(Matrix b, Matrix into) {
    if (isSparse() && isTransposed) {
      sparse().transposeTimes(b, into);
      return;
    }
    forEach(
        2.0 * b.columns(),
        (part, column, panel, scratch) ->
            Blas.multiply(
                b.transposed(), panel, 0, into.rows((int) column, panel.columns()).transposed()));
  }

  /** Returns X₍ₙ₎ B, whether A is that unfolding or its transpose. */
  public Matrix unfoldingTimes(Matrix b) {
    if (!isTransposed) {
      return times(b);
    }
    Matrix product = Matrix.zeros(unfolding.rows(), b.columns());
    transposeTimes(b, product);
    return product;
  }

  /** Returns A Aᵀ Q, in one pass. */
  public Matrix gramTimes(Matrix q) {
    if (isSparse()) {
      return sparse().gramTimes(q);
    }
    int count = q.columns();
    try (Matrix byRows = Matrix.empty(rows, count)) {
      Blas.copy(q, byRows);
      return sum(
          rows,
          count,
          4.0 * count,
          (column, panel, sum, scratch) -> {
            Matrix half = scratch.matrix(Scratch.Use.RESULT, panel.columns(), count);
            if (panel.byColumns()) {
              Blas.multiply(panel.transposed(), byRows, 0, half);
            } else { // BLAS takes twice as long to write this product in the other layout.
              Matrix turned = scratch.matrix(Scratch.Use.STAGE, count, panel.columns());
              Blas.multiply(byRows.transposed(), panel, 0, turned);
              Blas.copy(turned.transposed(), half);
            }
            Blas.multiply(panel, half, 1, sum);
          });
    }
  }

  /** Adds up a term, which takes {@code flops} for each entry of A, in a column-major matrix. */
  private Matrix sum(int height, int width, double flops, Term term) {
    BiConsumer<Matrix, Matrix> add = (total, other) -> Blas.add(1, other, total);
    if (isByColumns()) {
      return reduce(height, width, flops, ONE_STAGE, term, add);
    }
    // BLAS is quicker where the sum has the layout of the panels.
    Term turned =
        (column, panel, sum, scratch) -> term.add(column, panel, sum.transposed(), scratch);
    try (Matrix byRows = reduce(width, height, flops, ONE_STAGE, turned, add)) {
      Matrix result = Matrix.zeros(height, width);
      Blas.copy(byRows.transposed(), result);
      return result;
    }
  }

  private boolean isByColumns() {
    return isTransposed ? unfolding.run() > 1 : unfolding.run() == 1;
  }

  /**
   * Adds up a term over at most {@code stage} columns for each core, and joins the cores' sums to
   * the total; and so on to the last column.
   */
  private Matrix reduce(
      int height,
      int width,
      double flops,
      long stage,
      Term term,
      BiConsumer<Matrix, Matrix> merge) {
    long affordable = 1 + unfolding.x().allowance() / ((long) height * width);
    boolean thin =
        Blas.suitsSmallProducts() && Math.min(height, width) <= Blas.THIN && rows > Blas.THIN;
    Cuts cuts = cuts(flops, thin ? 32 : rows > 512 ? 512 : 256, affordable, stage);
    long step = stage / cuts.width() * cuts.parts();
    List<Matrix> total = new ArrayList<>();
    for (long first = 0; first < count(cuts); first += step) {
      Matrix[] sums = new Matrix[cuts.parts()];
      Arrays.setAll(sums, part -> Matrix.zeros(height, width));
      Work adding = (part, column, panel, scratch) -> term.add(column, panel, sums[part], scratch);
      Scratch.split(
          cuts.parts(), Math.min(step, count(cuts) - first), onPanels(cuts, first, adding));
      for (Matrix sum : sums) {
        if (total.isEmpty()) {
          total.add(sum);
        } else {
          Cores.split(1, 1, (unusedPart, unusedItem) -> merge.accept(total.get(0), sum));
          sum.close();
        }
      }
    }
    return total.get(0);
  }

  /** Visits every panel, with work that takes {@code flops} for each entry of A. */
  public void forEach(double flops, Work work) {
    int alone = Blas.suitsSmallProducts() ? Math.max(2, (int) (WORTH_A_CALL / (flops * rows))) : 64;
    Cuts cuts = cuts(flops, alone, Integer.MAX_VALUE, Long.MAX_VALUE);
    Scratch.deal(cuts.parts(), count(cuts), onPanels(cuts, 0, work));
  }

  /** Columns fall into stretches, and each stretch into pieces of one width but for the last. */
  private record Cuts(long stretch, long pieces, int width, int parts) {}

  /** Slices of at least {@code alone} columns are panels as they lie; thinner ones are grouped. */
  private Cuts cuts(double flops, int alone, long mostParts, long widest) {
    unfolding.x().requireEveryEntry("This step");
    int parts = Cores.parts(mostParts, (flops + 16) * rows * (double) columns());
    long most = Math.min(1 << 22, unfolding.x().allowance() / (2L * parts));
    long width = Math.max(FULL_RATE_WIDTH, CACHED / rows);
    if (unfolding.x().isStreamed()) {
      width = most;
    }
    width =
        Math.max(
            1,
            Math.min(Math.min(width, most / rows), Math.min(widest, divideUp(columns(), parts))));
    long run = isTransposed() ? 1 : unfolding.run();
    boolean inPlace = run >= alone && unfolding.x().storage.doubles() != null;
    long stretch = run > 1 && (inPlace || run > width) ? run : columns();
    long unit = stretch == run ? 1 : run;
    long pieces = divideUp(stretch / unit, width / unit);
    if (stretch == columns()) {
      pieces = divideUp(pieces, parts) * parts;
    }
    width = divideUp(stretch / unit, pieces) * unit;
    return new Cuts(stretch, divideUp(stretch, width), (int) width, parts);
  }

  private long count(Cuts cuts) {
    return columns() / cuts.stretch() * cuts.pieces();
  }

  private Scratch.Work onPanels(Cuts cuts, long first, Work work) {
    return (part, next, scratch) -> {
      long item = first + next;
      long start = item % cuts.pieces() * cuts.width();
      int width = (int) Math.min(cuts.width(), cuts.stretch() - start);
      long column = item / cuts.pieces() * cuts.stretch() + start;
      work.run(part, column, panel(column, width, scratch), scratch);
    };
  }

  private Matrix panel(long column, int width, Scratch scratch) {
    return isTransposed()
        ? unfolding.part((int) column, width, firstRow, rows, scratch).transposed()
        : unfolding.part(firstRow, rows, column, width, scratch);
  }

  /** Copies short runs of columns from seeded places all over A, as the matrix of a new tensor. */
  public NdArray sample(int runs, int width, int seed) {
    SplittableRandom random = new SplittableRandom(runs + ((long) seed << 32));
    long[] columns = random.longs(runs, 0, columns() - width + 1).sorted().toArray();
    // Runs are quick to copy only into their own layout.
    NdArray sample =
        isByColumns() || width == 1
            ? NdArray.empty(runs * (long) width, rows).mirrored()
            : NdArray.empty(rows, runs * (long) width);
    Scratch.deal(
        Cores.parts(runs, 16.0 * sample.size()),
        runs,
        (part, run, scratch) ->
            Blas.copy(
                panel(columns[(int) run], width, scratch),
                sample.matrix().columns((int) run * width, width)));
    return sample;
  }

  private static long divideUp(long a, long b) {
    return (a + b - 1) / b;
  }
}
