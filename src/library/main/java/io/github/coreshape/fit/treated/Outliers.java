package io.github.coreshape.fit.treated;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.MeanAndDeviation;
import io.github.coreshape.io.stream.Sparse;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;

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

  /** A large count may occur a few times by chance, as a number with a fraction hardly does. */
  private static final int REPEATS_OF_A_COUNT = 10;

  private final MeanAndDeviation all;
  private final ElementType type;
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
  private Outliers(double[] distinct, long size, MeanAndDeviation all, ElementType type) {
    this.all = all;
    this.type = type;
    centre = distinct[distinct.length / 2];
    double[] distances = Arrays.stream(distinct).map(v -> Math.abs(v - centre)).sorted().toArray();
    double tooNear = all.deviation() * Math.sqrt(REST / (double) all.count());
    reach = Math.max(FAR * distances[distinct.length / 2], tooNear);
    mostStrays = 10 + Math.min(size / 1000, 100_000); // Few, and few enough to list.
  }

  /** Returns the outliers of X, given its mean and deviation, if it has any. NaN is passed over. */
  static Optional<Outliers> of(Tensor given, MeanAndDeviation moments) {
    // Beside the zeros of a sparse tensor, every stored entry would lie far out.
    Tensor x = Sparse.values(given);
    MeanAndDeviation all = x.equals(given) ? moments : MeanAndDeviation.of(x);
    double[] sample = sample(x, SAMPLE);
    sample = distinct(sample).length < 2 ? sample(x, LARGE_SAMPLE) : sample;
    double[] distinct = distinct(sample);
    if (distinct.length < 2) {
      return Optional.empty();
    }
    Outliers sampled = new Outliers(distinct, sample.length, all, given.type());
    sampled.add(sample, sample.length);
    if (!sampled.leave(2 * REST * sample.length / (double) x.size())) {
      return Optional.empty();
    }
    Outliers found = new Outliers(distinct, x.size(), all, given.type());
    Tensors.array(x).forEach((position, values, count) -> found.add(values, count));
    return found.count > 0 && found.leave(REST) ? Optional.of(found) : Optional.empty();
  }

  /** Refuses a tensor with a flagrant fill value. */
  public static void refuseFillValue(Tensor x) {
    of(x, MeanAndDeviation.of(x)).ifPresent(far -> far.note(false, "impute"));
  }

  /** Spells the flagrant fill value of a tensor, if it has one. */
  public static Optional<String> fillValueIn(Tensor x) {
    return of(x, MeanAndDeviation.of(x)).flatMap(far -> far.fillValue().map(far::exactly));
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
  private boolean leave(double share) {
    return ordinary.deviation() <= Math.sqrt(share) * all.deviation() && strays() <= mostStrays;
  }

  private long strays() {
    return count - commonest().stream().mapToLong(Map.Entry::getValue).sum();
  }

  /** Returns the one or two commonest far values with their counts; of equal ones, the farthest. */
  private List<Map.Entry<Double, Long>> commonest() {
    Comparator<Map.Entry<Double, Long>> rising = Map.Entry.comparingByValue();
    rising = rising.thenComparingDouble(one -> Math.abs(one.getKey() - centre));
    return far.entrySet().stream().sorted(rising.reversed()).limit(FILL_VALUES).toList();
  }

  /**
   * Returns a far value that holds a quarter of the variance or more, and is unlikely to have been
   * measured: it is one that files use for gaps, or it occurs again and again.
   */
  private Optional<Double> fillValue() {
    return commonest().stream()
        .filter(v -> isFill(v.getKey(), v.getValue()))
        .map(Map.Entry::getKey)
        .findFirst();
  }

  private boolean isFill(double value, long times) {
    boolean mayBeCount = value > 0 && value == Math.rint(value) && range.getMin() >= 0;
    return 2 * Math.abs(value - range.getAverage()) * Math.sqrt((double) times) > all.deviation()
        && (isCustomary(value) || times >= (mayBeCount ? REPEATS_OF_A_COUNT : 2));
  }

  /** Tells whether a value is huge, or all nines, or at an end of a type of integers. */
  private static boolean isCustomary(double value) {
    return Math.abs(value) > 1e18
        || String.format(Locale.ROOT, "%.3f", Math.abs(value)).matches("9{3,}\\.9*0*")
        || DoubleStream.of(0x1p15, 0x1p16, 0x1p31, 0x1p32)
            .anyMatch(end -> Math.abs(value) == end - 1 || value == -end);
  }

  /** Says what lies far out and how to leave it out. A fill value is refused, unless it is kept. */
  String note(boolean keeps, String missing) {
    List<String> values = new ArrayList<>();
    commonest()
        .forEach(one -> values.add(exactly(one.getKey()) + " in " + entries(one.getValue())));
    if (strays() > 0) {
      values.add("other far values in " + entries(strays()));
    }
    double marker = fillValue().orElse(commonest().get(0).getKey());
    String cause =
        "Nearly all of the variance comes from the value %s. The rest lies from %s to %s, and the RRE says little about it."
            .formatted(
                String.join(" and ", values),
                Text.number(range.getMin()),
                Text.number(range.getMax()));
    String mend =
        String.format(
            Locale.ROOT,
            "leave them out with --missing-value %s (in Java, ReadOptions.defaults().missingValue(%s))%s, and add --missing %s (in Java, CoreShape.on(x).missing(Missing.%<S)).",
            exactly(marker),
            marker,
            values.size() > 1 ? " or a --mask" : "",
            missing);
    String note = cause + " If these are fill values or errors, " + mend;
    if (fillValue().isPresent() && !keeps) {
      throw new BadInputException(
          "%s If they are data, add --keep-outliers (in Java, CoreShape.on(x).keepOutliers()).",
          note);
    }
    return note;
  }

  private static String entries(long count) {
    return Text.count(count) + (count == 1 ? " entry" : " entries");
  }

  /** Spells a value with the digits that tell it from its neighbours in the tensor's type. */
  private String exactly(double value) {
    boolean single = type == ElementType.FLOAT32 && (float) value == value;
    if (value == Math.rint(value) && Math.abs(value) < 1e15) {
      return Long.toString((long) value);
    }
    return (single ? Float.toString((float) value) : Double.toString(value)).replace('E', 'e');
  }
}
