package io.github.coreshape.fit;

import io.github.coreshape.io.stream.Sparse;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Entries that lie far from all others and hold nearly all of a tensor's variance: one or two fill
 * values, however often they occur, and a few strays.
 *
 * <p>A small sample shows where ordinary entries lie. If they vary about as much as the whole
 * tensor does, there is nothing to find, and only otherwise is the tensor read again.
 */
public final class Outliers {
  /** Enough entries to estimate a variance well within the factor of two that is allowed for. */
  private static final int SAMPLE = 512;

  /** A sample that holds one value alone is drawn again at this size, to see past a wide fill. */
  private static final int LARGE_SAMPLE = 1 << 15;

  /** Far is this many median distances from the median: 13 standard deviations of normal data. */
  private static final double FAR = 20;

  /** The share of the variance that "nearly all" leaves to the other entries. */
  private static final double REST = 0.1;

  /** Files mark gaps with one value, or with a second for another cause. */
  private static final int FILL_VALUES = 2;

  private final double centre;
  private final double reach;
  private final long mostStrays;
  private final Map<Double, Long> far = new HashMap<>();
  private final DoubleSummaryStatistics range = new DoubleSummaryStatistics();
  private MeanAndDeviation ordinary = MeanAndDeviation.NONE;
  private long count;

  /**
   * Takes the bounds of the ordinary from distinct values, among which a fill counts once. Entries
   * too near to hold the variance between them are ordinary too, as is a long tail beside a fill.
   */
  private Outliers(double[] distinct, long size, MeanAndDeviation all) {
    centre = distinct[distinct.length / 2];
    double[] distances = Arrays.stream(distinct).map(v -> Math.abs(v - centre)).sorted().toArray();
    double tooNear = all.deviation() * Math.sqrt(REST / (double) all.count());
    reach = Math.max(FAR * distances[distinct.length / 2], tooNear);
    mostStrays = 10 + Math.min(size / 1000, 100_000); // Few, and few enough to list.
  }

  /** Returns the outliers of X, given its spread, if it has any. NaN is passed over. */
  public static Optional<Outliers> of(Tensor given, MeanAndDeviation spread) {
    // Beside the zeros of a sparse tensor, every stored entry would lie far out.
    Tensor x = Sparse.values(given);
    MeanAndDeviation all = x.equals(given) ? spread : MeanAndDeviation.of(x);
    double[] sample = sample(x, SAMPLE);
    sample = distinct(sample).length < 2 ? sample(x, LARGE_SAMPLE) : sample;
    double[] distinct = distinct(sample);
    if (distinct.length < 2) {
      return Optional.empty();
    }
    Outliers sampled = new Outliers(distinct, sample.length, all);
    sampled.add(sample, sample.length);
    if (!sampled.leave(2 * REST * sample.length / (double) x.size(), all)) {
      return Optional.empty();
    }
    Outliers found = new Outliers(distinct, x.size(), all);
    Tensors.array(x).forEach((position, values, count) -> found.add(values, count));
    return found.count > 0 && found.leave(REST, all) ? Optional.of(found) : Optional.empty();
  }

  /** Steps by the golden ratio, which falls in step with no mode. A small tensor is taken whole. */
  private static double[] sample(Tensor x, int size) {
    if (x.size() <= size) {
      return x.toArray();
    }
    try (Tensor entries = Tensors.empty(size, 1)) {
      for (int i = 0; i < size; i++) {
        long position = (long) (i * (Math.sqrt(5) - 1) / 2 % 1 * (double) x.size());
        Tensors.array(x).read(position, 1, Tensors.matrix(entries).rows(i, 1));
      }
      return entries.toArray();
    }
  }

  private static double[] distinct(double[] values) {
    return Arrays.stream(values)
        .filter(Double::isFinite)
        .map(v -> v + 0.0)
        .sorted()
        .distinct()
        .toArray();
  }

  /** Sorts values into far and ordinary ones. The array is overwritten. */
  private void add(double[] values, int length) {
    int near = 0;
    for (int i = 0; i < length; i++) {
      double value = values[i];
      if (Math.abs(value - centre) <= reach) {
        values[near++] = value;
        range.accept(value);
      } else if (!Double.isNaN(value)) {
        count++;
        if (far.size() <= mostStrays + FILL_VALUES) {
          far.merge(value, 1L, Long::sum);
        }
      }
    }
    ordinary = ordinary.and(MeanAndDeviation.of(values, near));
  }

  /** Tells whether the far values are few, and leave the others at most a share of the variance. */
  private boolean leave(double share, MeanAndDeviation all) {
    return ordinary.deviation() <= Math.sqrt(share) * all.deviation()
        && count - commonest().stream().mapToLong(Map.Entry::getValue).sum() <= mostStrays;
  }

  /** Returns how many entries lie far out. */
  public long count() {
    return count;
  }

  /** Returns the one or two commonest far values with their counts; of equal ones, the farthest. */
  public List<Map.Entry<Double, Long>> commonest() {
    Comparator<Map.Entry<Double, Long>> rising = Map.Entry.comparingByValue();
    rising = rising.thenComparingDouble(one -> Math.abs(one.getKey() - centre));
    return far.entrySet().stream().sorted(rising.reversed()).limit(FILL_VALUES).toList();
  }

  /** Returns the range of the other entries. */
  public DoubleSummaryStatistics others() {
    return range;
  }
}
