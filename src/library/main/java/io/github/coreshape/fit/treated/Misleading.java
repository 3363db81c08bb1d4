package io.github.coreshape.fit.treated;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.MeanAndDeviation;
import io.github.coreshape.fit.Outliers;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Keeps a true RRE from misleading. The RRE is a share of ‖X‖², so it is small for any fit that
 * gets a fill value or a large mean right, whatever becomes of the data. A flagrant fill value is
 * refused. Other outliers and a large mean may be what the user wants fitted, and get a note.
 */
public final class Misleading {
  /** A fit that loses more than this share of the variance is poor enough for a note. */
  private static final double POOR = 0.1;

  /** The RRE flatters a fit once it is this many times less than the share of variance lost. */
  private static final double FLATTERY = 10;

  /** A large count may occur a few times by chance, as a number with a fraction hardly does. */
  private static final int REPEATS_OF_A_COUNT = 10;

  private Misleading() {}

  /**
   * Returns a fit with its explained variance, and with a note on whatever makes it look better
   * than it is.
   *
   * @param seen what was fitted, with NaN in any gaps
   */
  public static Result checked(Result fit, Tensor seen, boolean keepsOutliers) {
    MeanAndDeviation observed = MeanAndDeviation.of(seen);
    MeanAndDeviation zeros = new MeanAndDeviation(seen.size() - observed.count(), 0, 0);
    MeanAndDeviation fitted = fit.scope().observedOnly() ? observed : observed.and(zeros);
    // A fill value moves the mean too, and centring would not mend that.
    Optional<String> note =
        onOutliers(seen, observed, keepsOutliers, fit.bytes().isPresent() ? "keep" : "impute");
    if (note.isEmpty() && fit.treatment().centered().isEmpty()) {
      note = onTheMean(seen, fitted, fit.errors().original(), !fit.isNonNegative());
    }
    return fit.each(one -> explained(one, fitted)).withNotes(note.stream().toList());
  }

  /** Returns the note that a plain fit of a complete tensor would get at this RRE. */
  public static Optional<String> at(double rre, Tensor x) {
    MeanAndDeviation spread = MeanAndDeviation.of(x);
    return onOutliers(x, spread, true, "impute").or(() -> onTheMean(x, spread, rre, true));
  }

  /** Refuses a tensor with a flagrant fill value. */
  public static void refuseFillValue(Tensor x) {
    onOutliers(x, MeanAndDeviation.of(x), false, "impute");
  }

  /** Spells the flagrant fill value of a tensor, if it has one. */
  public static Optional<String> fillValueIn(Tensor x) {
    MeanAndDeviation spread = MeanAndDeviation.of(x);
    return Outliers.of(x, spread).flatMap(all -> fillValue(all, spread)).map(v -> exactly(v, x));
  }

  /**
   * Returns a far value that holds a quarter of the variance or more, and is unlikely to have been
   * measured: it is one that files use for gaps, or it occurs again and again.
   */
  private static Optional<Double> fillValue(Outliers outliers, MeanAndDeviation spread) {
    for (Map.Entry<Double, Long> far : outliers.commonest()) {
      double value = far.getKey();
      double distance = Math.abs(value - outliers.others().getAverage());
      boolean mayBeCount =
          value > 0 && value == Math.rint(value) && outliers.others().getMin() >= 0;
      if (2 * distance * Math.sqrt((double) far.getValue()) > spread.deviation()
          && (isCustomary(value) || far.getValue() >= (mayBeCount ? REPEATS_OF_A_COUNT : 2))) {
        return Optional.of(value);
      }
    }
    return Optional.empty();
  }

  /** Tells whether a value is huge, or all nines, or at an end of a type of integers. */
  private static boolean isCustomary(double value) {
    return Math.abs(value) > 1e18
        || String.format(Locale.ROOT, "%.3f", Math.abs(value)).matches("9{3,}\\.9*0*")
        || DoubleStream.of(0x1p15, 0x1p16, 0x1p31, 0x1p32)
            .anyMatch(end -> Math.abs(value) == end - 1 || value == -end);
  }

  /** A constant tensor has no variance, so it has no share of it either. */
  private static Result explained(Result fit, MeanAndDeviation spread) {
    return spread.deviation() == 0
        ? fit
        : fit.with(fit.errors().withExplainedVariance(1 - lost(fit.errors().original(), spread)));
  }

  /** Turns a share of ‖X‖² into a share of the variance. */
  private static double lost(double rre, MeanAndDeviation spread) {
    return spread.deviation() == 0 ? 0 : rre * Math.pow(spread.norm() / spread.deviation(), 2);
  }

  private static Optional<String> onTheMean(
      Tensor x, MeanAndDeviation spread, double rre, boolean mayCentre) {
    double lost = lost(rre, spread);
    if (lost <= Math.max(POOR, FLATTERY * rre)) {
      return Optional.empty();
    }
    // The means across the longest mode are the fewest.
    int longest = IntStream.range(0, x.order()).reduce(0, (a, b) -> x.dim(b) > x.dim(a) ? b : a);
    String mend =
        mayCentre
            ? "take means out first, as with --center %s (in Java, CoreShape.on(x).center(%<s))"
            : "allow more numbers, or subtract a baseline that leaves no entry negative";
    String share = lost > 0.99 ? "under 1%" : "only " + Math.round(100 * (1 - lost)) + "%";
    return Optional.of(
        "The RRE is small because the mean, %s, holds most of the norm: the fit explains %s of the variance about it. To fit the variation, %s."
            .formatted(Text.number(spread.mean()), share, mend.formatted(longest)));
  }

  private static Optional<String> onOutliers(
      Tensor x, MeanAndDeviation spread, boolean keeps, String missing) {
    Outliers outliers = Outliers.of(x, spread).orElse(null);
    if (outliers == null) {
      return Optional.empty();
    }
    List<String> values = new ArrayList<>();
    long others = outliers.count();
    for (Map.Entry<Double, Long> one : outliers.commonest()) {
      values.add(exactly(one.getKey(), x) + " in " + entries(one.getValue()));
      others -= one.getValue();
    }
    if (others > 0) {
      values.add("other far values in " + entries(others));
    }
    Optional<Double> fill = fillValue(outliers, spread);
    double marker = fill.orElse(outliers.commonest().get(0).getKey());
    String note =
        ("Nearly all of the variance comes from the value %s. The rest lies from %s to %s, and"
                + " the RRE says little about it. If these are fill values or errors, leave them"
                + " out with --missing-value %s (in Java, ReadOptions.defaults().missingValue(%s))%s,"
                + " and add --missing %s (in Java, CoreShape.on(x).missing(Missing.%s)).")
            .formatted(
                String.join(" and ", values),
                Text.number(outliers.others().getMin()),
                Text.number(outliers.others().getMax()),
                exactly(marker, x),
                marker,
                values.size() > 1 ? " or a --mask" : "",
                missing,
                missing.toUpperCase(Locale.ROOT));
    if (fill.isPresent() && !keeps) {
      throw new BadInputException(
          "%s If they are data, add --keep-outliers (in Java, CoreShape.on(x).keepOutliers()).",
          note);
    }
    return Optional.of(note);
  }

  private static String entries(long count) {
    return Text.count(count) + (count == 1 ? " entry" : " entries");
  }

  /** Spells a value with the digits that tell it from its neighbours in the tensor's type. */
  private static String exactly(double value, Tensor x) {
    boolean single = x.type() == ElementType.FLOAT32 && (float) value == value;
    if (value == Math.rint(value) && Math.abs(value) < 1e15) {
      return Long.toString((long) value);
    }
    return (single ? Float.toString((float) value) : Double.toString(value)).replace('E', 'e');
  }
}
