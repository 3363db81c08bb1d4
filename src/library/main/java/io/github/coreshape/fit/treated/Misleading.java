package io.github.coreshape.fit.treated;

import io.github.coreshape.base.Text;
import io.github.coreshape.fit.MeanAndDeviation;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import java.util.Optional;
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
    String missing = fit.bytes().isPresent() ? "keep" : "impute";
    Optional<String> note =
        Outliers.of(seen, observed).map(far -> far.note(keepsOutliers, missing));
    // A fill value moves the mean too, and centring would not mend that.
    if (note.isEmpty() && fit.treatment().centered().isEmpty()) {
      note = onTheMean(seen, fitted, fit.errors().original(), !fit.isNonNegative());
    }
    return fit.each(one -> explained(one, fitted)).withNotes(note.stream().toList());
  }

  /** Returns the note that a plain fit of a complete tensor would get at this RRE. */
  public static Optional<String> at(double rre, Tensor x) {
    MeanAndDeviation moments = MeanAndDeviation.of(x);
    Optional<String> note = Outliers.of(x, moments).map(far -> far.note(true, "impute"));
    return note.or(() -> onTheMean(x, moments, rre, true));
  }

  /** A constant tensor has no variance, so it has no share of it either. */
  private static Result explained(Result fit, MeanAndDeviation moments) {
    return moments.deviation() == 0
        ? fit
        : fit.with(fit.errors().withExplainedVariance(1 - lost(fit.errors().original(), moments)));
  }

  /** Turns a share of ‖X‖² into a share of the variance. */
  private static double lost(double rre, MeanAndDeviation moments) {
    return moments.deviation() == 0 ? 0 : rre * Math.pow(moments.norm() / moments.deviation(), 2);
  }

  private static Optional<String> onTheMean(
      Tensor x, MeanAndDeviation moments, double rre, boolean mayCentre) {
    double lost = lost(rre, moments);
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
            .formatted(Text.number(moments.mean()), share, mend.formatted(longest)));
  }
}
