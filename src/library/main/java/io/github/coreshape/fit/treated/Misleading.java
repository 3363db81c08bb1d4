package io.github.coreshape.fit.treated;

import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.Outliers;
import io.github.coreshape.fit.Spread;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Says when a true RRE misleads. The RRE is a share of ‖X‖², so it is small for any fit that gets a
 * fill value or a large mean right, whatever becomes of the data.
 */
public final class Misleading {
  /** A fit that loses more than this share of the variance is poor enough for a note. */
  private static final double POOR = 0.1;

  /** The RRE flatters a fit once it is this many times less than the share of variance lost. */
  private static final double FLATTERY = 10;

  private Misleading() {}

  /**
   * Returns a fit with its explained variance, and with a note on whatever makes it look better
   * than it is.
   *
   * @param x the view {@link Tensor#forOneFit} that was fitted, whose survey costs no further pass
   */
  public static Result checked(Result fit, Tensor x, @Nullable Tensor mask) {
    Tensor seen = Masks.hide(x, mask);
    Spread observed = Spread.of(seen);
    Spread zeros = new Spread(x.size() - observed.count(), 0, 0);
    Spread fitted = fit.scope().observedOnly() ? observed : observed.and(zeros);
    Result checked =
        explained(fit, fitted)
            .withCandidates(fit.candidates().stream().map(one -> explained(one, fitted)).toList());
    // A fill value moves the mean too, and centring would not mend that.
    Optional<String> note =
        Outliers.of(seen, observed)
            .map(outliers -> onOutliers(outliers, x, fit.bytes().isPresent() ? "keep" : "impute"))
            .or(
                () ->
                    fit.treatment().centered().isEmpty()
                        ? onTheMean(
                            x,
                            fitted,
                            fit.rre(),
                            lost(fit.errors().original(), fitted),
                            !fit.isNonNegative())
                        : Optional.empty());
    Result noted = note.map(checked::withNote).orElse(checked);
    return mask == null ? noted : onWeights(mask).map(noted::withNote).orElse(noted);
  }

  /** Returns the note that a plain fit of a complete tensor would get at this RRE. */
  public static Optional<String> at(double rre, Tensor x) {
    Spread spread = Spread.of(x);
    return Outliers.of(x, spread)
        .map(outliers -> onOutliers(outliers, x, "impute"))
        .or(() -> onTheMean(x, spread, rre, lost(rre, spread), true));
  }

  /** A constant tensor has no variance, so it has no share of it either. */
  private static Result explained(Result fit, Spread spread) {
    return spread.deviation() == 0
        ? fit
        : fit.with(fit.errors().withExplainedVariance(1 - lost(fit.errors().original(), spread)));
  }

  /** Turns a share of ‖X‖² into a share of the variance. */
  private static double lost(double rre, Spread spread) {
    return spread.deviation() == 0 ? 0 : rre * Math.pow(spread.norm() / spread.deviation(), 2);
  }

  private static Optional<String> onTheMean(
      Tensor x, Spread spread, double rre, double lost, boolean mayCentre) {
    if (lost <= Math.max(POOR, FLATTERY * rre)) {
      return Optional.empty();
    }
    long[] dims = x.dims();
    int longest = 0; // Its means are the fewest.
    for (int mode = 0; mode < dims.length; mode++) {
      longest = dims[mode] > dims[longest] ? mode : longest;
    }
    return Optional.of(
        ("The RRE is small because the mean, %s, holds most of the norm: the fit explains %s of the"
                + " variance about it. To fit the variation, "
                + (mayCentre
                    ? "take means out first, as with --center %s (in Java, center(%3$s))."
                    : "allow more numbers, or subtract a baseline that leaves no entry negative."))
            .formatted(
                Text.number(spread.mean()),
                lost > 0.99 ? "under 1%" : "only " + Math.round(100 * (1 - lost)) + "%",
                longest));
  }

  private static String onOutliers(Outliers outliers, Tensor x, String missing) {
    List<String> values = new ArrayList<>();
    long others = outliers.count();
    for (Outliers.Value one : outliers.commonest()) {
      values.add(exactly(one.value(), x) + " in " + entries(one.count()));
      others -= one.count();
    }
    if (others > 0) {
      values.add("other far values in " + entries(others));
    }
    return ("Nearly all of the variance comes from the value %s. The rest lies from %s to %s, and"
            + " the RRE says little about it. If these are fill values or errors, leave them"
            + " out with --missing-value %s (in Java, ReadOptions.missingValue)%s, and add"
            + " --missing %s.")
        .formatted(
            String.join(" and ", values),
            Text.number(outliers.others().getMin()),
            Text.number(outliers.others().getMax()),
            exactly(outliers.commonest().get(0).value(), x),
            values.size() > 1 ? " or a --mask" : "",
            missing);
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

  /** Says so if a mask holds more than one value besides 0, as weights do. */
  public static Optional<String> onWeights(Tensor mask) {
    double[] range = {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
    (mask.array().isRowMajor() ? mask : mask.mirrored())
        .forEachRun(
            (flags, count) -> {
              for (int i = 0; i < count; i++) {
                if (Math.abs(flags[i]) > 0) {
                  range[0] = Math.min(range[0], flags[i]);
                  range[1] = Math.max(range[1], flags[i]);
                }
              }
            });
    return range[0] < range[1]
        ? Optional.of(
            ("The mask holds values from %s to %s, but it gives no weights: only 0 or not 0 counts,"
                    + " and every entry at which it is not 0 counts in full.")
                .formatted(Text.number(range[0]), Text.number(range[1])))
        : Optional.empty();
  }
}
