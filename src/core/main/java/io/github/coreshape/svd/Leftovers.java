package io.github.coreshape.svd;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.storage.NormAndMean;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Watches a projection on vectors that came from a sample, for what the sample missed: a spike, or
 * a few slices unlike the rest.
 *
 * <p>It sees the residual of every fiber, and keeps two independent priority samples of them
 * (Duffield, Lund and Thorup, 2007), which hold every fiber with a large residual. The first
 * proposes directions, and the second estimates their energy without bias. On the way it makes the
 * tensor's survey.
 */
public final class Leftovers implements Panels.Watcher {
  /** The fibers of one sample. Any with 1/128 of all the residual is in it for certain. */
  private static final int KEPT = 128;

  /** The directions that are tested. */
  private static final int PROPOSED = 8;

  /** An estimate is lowered by this many standard deviations, so that noise seldom costs a pass. */
  private static final double DEVIATIONS = 1.5;

  /** The entries of a band of a panel, and its fewest rows. */
  private static final int BAND = 1 << 16;

  private static final int LEAST_BAND = 64;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Fiber(double priority, double residual, double[] entries) {}

  /** The fibers of highest priority, which is the residual over a uniform random number. */
  private static final class Sample {
    private final PriorityQueue<Fiber> fibers =
        new PriorityQueue<>(Comparator.comparingDouble(Fiber::priority));
    private volatile double threshold;

    Sample(double threshold) {
      this.threshold = threshold;
    }

    synchronized void add(Fiber fiber) {
      fibers.add(fiber);
      if (fibers.size() > KEPT) {
        threshold = Math.max(threshold, fibers.remove().priority());
      }
    }

    /** Returns the fibers in an order that does not depend on the threads. */
    List<Fiber> sorted() {
      return fibers.stream().sorted(fibers.comparator()).toList();
    }
  }

  private final Tensor basis;
  private final List<Sample> samples;

  private final NormAndMean.Sum seen = new NormAndMean.Sum();

  Leftovers(Tensor basis, double expectedResidual) {
    this.basis = basis;
    // Starting near the final threshold spares copying fibers that would be dropped again.
    samples =
        List.of(new Sample(expectedResidual / KEPT / 2), new Sample(expectedResidual / KEPT / 2));
  }

  @Override
  public void multiply(long column, Matrix left, Matrix panel, Matrix product) {
    double[] whole = new double[panel.columns()];
    // Measuring a band of rows brings it into the cache for its product.
    int band = panel.byColumns() ? panel.rows() : Math.max(LEAST_BAND, BAND / panel.columns());
    for (int first = 0; first < panel.rows(); first += band) {
      Matrix rows = panel.rows(first, Math.min(band, panel.rows() - first));
      Blas.addColumnSquares(rows, whole);
      Blas.multiply(left.columns(first, rows.rows()), rows, first == 0 ? 0 : 1, product);
    }
    double[] kept = new double[whole.length];
    Blas.addColumnSquares(product, kept);
    double sum = Arrays.stream(whole).sum();
    seen.add(panel, sum);
    SplittableRandom random = new SplittableRandom(column + Double.doubleToLongBits(sum));
    for (int i = 0; i < whole.length; i++) {
      double residual = whole[i] - kept[i];
      for (Sample sample : samples) {
        double chance = 1 - random.nextDouble();
        if (residual > chance * sample.threshold) {
          double[] entries = new double[panel.rows()];
          int at = i;
          Arrays.setAll(entries, row -> panel.get(row, at));
          sample.add(new Fiber(residual / chance, residual, entries));
        }
      }
    }
  }

  /** Returns the survey of all that was seen, given its count of entries. */
  public NormAndMean survey(long size) {
    return seen.of(size);
  }

  /** Tells whether all that was seen is finite, and far from overflow and underflow. */
  public boolean isModerate() {
    return WideForm.isModerate(seen.of(1).norm());
  }

  /**
   * Returns by how much each of the strongest directions outside the vectors stands out from an
   * average one, in squared norm. What the sample's own noise could explain is left out.
   */
  public double[] missed() {
    double[] energies = new double[PROPOSED];
    double[] variances = new double[PROPOSED];
    Sample judges = samples.get(1);
    try (Tensor directions = leading(PROPOSED);
        Tensor fibers = residuals(judges)) {
      if (directions == null || fibers == null) {
        return energies;
      }
      try (Tensor along = ModeProducts.project(fibers, Map.of(1, directions))) {
        List<Fiber> sorted = judges.sorted();
        for (int i = 0; i < sorted.size(); i++) {
          double weight = Math.max(1, judges.threshold / sorted.get(i).residual());
          for (int d = 0; d < along.dim(1); d++) {
            double average = sorted.get(i).residual() / (double) (basis.dim(0) - basis.dim(1) + 1);
            double excess = Math.pow(along.get(i, d), 2) - average;
            energies[d] += weight * excess;
            variances[d] += weight * (weight - 1) * excess * excess;
          }
        }
      }
    }
    Arrays.setAll(energies, d -> energies[d] - DEVIATIONS * Math.sqrt(variances[d]));
    return energies;
  }

  /** Returns up to this many leading directions of the residual, or null if there was none. */
  @Nullable Tensor leading(int count) {
    try (Tensor fibers = residuals(samples.get(0))) {
      return fibers == null
          ? null
          : LeftSvd.of(fibers, 1, Math.min(count, ModeSpectra.side(fibers, 1)), Precision.DOUBLE)
              .vectors();
    }
  }

  /** Returns, as rows, the parts of a sample's fibers that lie outside the vectors. */
  private @Nullable Tensor residuals(Sample sample) {
    List<Fiber> sorted = sample.sorted();
    if (sorted.isEmpty()) {
      return null;
    }
    int length = (int) basis.dim(0);
    Tensor fibers = Tensor.empty(sorted.size(), length);
    for (int i = 0; i < sorted.size(); i++) {
      fibers.array().matrix().block().put((long) i * length, sorted.get(i).entries(), length);
    }
    try (Tensor along = ModeProducts.project(fibers, Map.of(1, basis));
        Tensor inside = ModeProducts.expand(along, Map.of(1, basis))) {
      Blas.add(-1, inside.array().matrix(), fibers.array().matrix());
    }
    return fibers;
  }
}
