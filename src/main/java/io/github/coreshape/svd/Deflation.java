package io.github.coreshape.svd;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.linalg.OrthonormalBasis;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Panels;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Proves the leading eigenvalues of G = A Aᵀ without forming G, from orthonormal vectors Q that
 * nearly span their eigenvectors.
 *
 * <p>In a basis that starts with Q, G has the blocks Θ = QᵀGQ, a coupling B and a rest C. One pass
 * gives GQ, and so Θ and B. If no eigenvalue of C is above c, then G lies between the matrices with
 * 0 and with cI in the place of C, and those are small in effect. The largest eigenvalue of C is at
 * most the sum of those of its diagonal blocks. Poor vectors make the proof loose, but never wrong.
 */
final class Deflation implements AutoCloseable {
  /** Blocks have this many rows, or twice or four times as many, and so on. */
  private static final int LEAST_HEIGHT = 64;

  /** The most columns on which the heights are tried, in runs. */
  private static final int SAMPLE_RUNS = 257;

  private static final int SAMPLE_RUN = 8;

  /** The nearer the rest comes to the last value that matters, the looser is the proof. */
  private static final double CLEARLY_BELOW = 0.9;

  /** The method is tried only where it costs under this share of the other way. */
  private static final double WORTH_THE_RISK = 0.6;

  /** Blocks are formed in single precision if the last value that matters is above this share. */
  private static final double SINGLE_FROM = 5e-4;

  /** The tails that are proven, and ones that the true tails are not above. */
  record Tails(ProvenTails proven, IntToDoubleFunction atMost) {}

  private final Panels a;
  private final int count;

  /** Q, and after it the directions that G Q adds. */
  private final OrthonormalBasis basis;

  /** Θ above B. */
  private final Matrix known;

  /** G Q − Q Θ/2, for which C is G − Q Sᵀ − S Qᵀ. */
  private final Matrix s;

  private Deflation(Panels a, Matrix vectors, @Nullable Matrix halfway) {
    this.a = a;
    count = vectors.columns();
    basis = new OrthonormalBasis(a.rows(), 2 * count);
    Matrix q = basis.add(vectors);
    s = a.gramTimes(q, halfway);
    basis.add(s);
    known = Matrix.zeros(2 * count, count);
    Blas.multiply(basis.columns().transposed(), s, 0, known);
    try (Matrix inside = Matrix.zeros(a.rows(), count)) {
      Blas.multiply(q, known.rows(0, count), 0, inside);
      Blas.add(-0.5, inside, s);
    }
  }

  /** Returns how many vectors a rank takes: the next value must lie well below its own. */
  static int count(int rank) {
    return (rank * 13 / 10 + 13) / 8 * 8;
  }

  /**
   * Returns the most rows of a block at which this costs clearly less than {@code toBeat}, or 0 if
   * there is no such height or no room for a sample.
   */
  static int mostHeight(Panels a, int count, double toBeat) {
    long sampled = (long) sampleRuns(a) * SAMPLE_RUN;
    double perEntry = WORTH_THE_RISK * toBeat / a.rows() / a.columns();
    double most = Math.min(a.rows() / 2.0, perEntry - (a.isTransposed() ? 6 : 4) * count);
    boolean room =
        2 * count <= a.rows() && sampled >= 8L * count && sampled * a.rows() <= Memory.limit() / 32;
    return room && most >= LEAST_HEIGHT ? (int) most : 0;
  }

  /**
   * Proves the tails, given more vectors of A's small side than the rank that matters.
   *
   * @param halfway room for Aᵀ Q, or null
   */
  static Tails prove(
      WideForm form, Matrix vectors, int rank, int height, @Nullable Matrix halfway) {
    try (Deflation whole = new Deflation(form.panels(), vectors, halfway)) {
      return whole.tails(form, rank, height);
    }
  }

  /**
   * Returns the least height at which a sample's rest is clearly below the value of a rank, or 0.
   */
  static int heightFor(Panels a, Matrix vectors, int rank, int most) {
    if (most < LEAST_HEIGHT) {
      return 0;
    }
    try (Tensor sample = a.sample(sampleRuns(a), SAMPLE_RUN, 0);
        Deflation trial = new Deflation(Panels.asWide(sample, 0), vectors, null)) {
      double value = trial.values(0)[rank - 1];
      for (int height = LEAST_HEIGHT; height <= most; height *= 2) {
        double rest = trial.blocks(height, false).sums()[0];
        if (rest < CLEARLY_BELOW * value) {
          return height;
        }
      }
      return 0;
    }
  }

  private static int sampleRuns(Panels a) {
    return (int) Math.min(SAMPLE_RUNS, a.columns() / SAMPLE_RUN / 8);
  }

  private Tails tails(WideForm form, int rank, int height) {
    Spectrum least = new Spectrum(form.shares(values(0)), 0, 0);
    boolean single =
        least.shares()[rank - 1] > SINGLE_FROM && SingleGram.suits(a.rows(0, height), form.trace());
    RowBlocks blocks = blocks(height, single);
    // A column of G Q errs by one rounding for each term of its two sums.
    double roundings = 3 * Math.sqrt(count) * (a.columns() + 33.0 * a.rows());
    double rest =
        blocks.sums()[0]
            + form.trace()
                * (blocks.error()
                    + 2.0 * a.rows() / height * roundings * ProvenTails.UNIT_ROUNDOFF);
    Spectrum most = new Spectrum(form.shares(values(rest)), 0, 0);
    return new Tails(
        new ProvenTails(
            r ->
                1
                    - most.mostHead(r, 0)
                    - ProvenTails.margin(a.rows(), (double) a.columns(), roundings, r),
            0),
        r -> 1 - least.mostHead(Math.min(r, count), 0));
  }

  /** Solves the diagonal blocks of C, in the coordinates of G. */
  private RowBlocks blocks(int height, boolean single) {
    Matrix q = basis.columns().columns(0, count);
    return RowBlocks.of(
        a,
        height,
        single,
        (gram, first) -> {
          try (Matrix inside = Matrix.zeros(gram.rows(), gram.rows())) {
            Blas.multiply(
                q.rows(first, gram.rows()), s.rows(first, gram.rows()).transposed(), 0, inside);
            Blas.multiply(
                s.rows(first, gram.rows()), q.rows(first, gram.rows()).transposed(), 1, inside);
            Blas.add(-1, inside, gram);
          }
        });
  }

  /**
   * Returns the leading eigenvalues that G would have with {@code rest} times I in the place of C.
   */
  private double[] values(double rest) {
    try (Matrix small = Matrix.zeros(2 * count, 2 * count)) {
      Blas.copy(known, small.columns(0, count));
      IntStream.range(count, 2 * count).forEach(i -> small.set(i, i, rest));
      try (Lapack.Eigen eigen = Lapack.eigen(small, 0)) {
        return Arrays.copyOf(eigen.values(), count);
      }
    }
  }

  @Override
  public void close() {
    basis.close();
    known.close();
    s.close();
  }
}
