package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Text;
import io.github.coreshape.result.FitScope;
import io.github.coreshape.result.Noise;
import io.github.coreshape.result.Result;
import io.github.coreshape.storage.Dims;
import java.util.ArrayList;
import java.util.List;

/** What a user should know before trusting the guesses of an attempt. */
final class GapNotes {
  /** With fewer observed entries than this for each stored number, they do not pin a fit down. */
  private static final int ENTRIES_PER_NUMBER = 2;

  /** Guesses that keep this share of the mean's error are no better than the mean. */
  private static final double AS_THE_MEAN = 0.9;

  /** An error that is measured on fewer entries than this is easily off by half. */
  private static final int FEW_HELD = 50;

  /** A fit of under this share of the budget leaves more than its ranks cannot use. */
  private static final double LEAST_SPENT_SHARE = 0.75;

  private GapNotes() {}

  /** Says so if a fit leaves much of its budget. */
  static Result unspent(Result fit, long budget) {
    return fit.parameters() >= LEAST_SPENT_SHARE * budget
        ? fit
        : fit.withNote(
            "The fit stores %s of the %s numbers allowed, as no larger one that was tried did clearly better on the held-back entries."
                .formatted(Text.count(fit.parameters()), Text.count(budget)));
  }

  /** Held-back entries tell signal from noise by themselves, so only the estimates are new. */
  static Result withNoise(Result fit) {
    return fit.with(
        fit.errors().withNoise(Noise.between(fit.rre(), fit.errors().validation().orElseThrow())));
  }

  /**
   * Says how many entries were guessed, and what makes the guesses or their estimate doubtful.
   *
   * @param pieces the independent entries or boxes that were held back
   */
  static Result added(Result fit, Observed all, FoldFits tried, int pieces, List<String> onSlices) {
    List<String> notes = new ArrayList<>();
    long size = fit.parameters();
    int count = all.count();
    if (count < ENTRIES_PER_NUMBER * size && !tried.isExact()) {
      notes.add(
          ("There is too little data to settle these ranks: %s observed entries for %s numbers."
                  + " Judge the guesses by the RRE on the held-back entries alone.")
              .formatted(Text.count(count), Text.count(size)));
    }
    if (tried.validationRre() >= AS_THE_MEAN * tried.rreOfMean()) {
      notes.add(
          "Guessing the mean of the observed entries would do about as well, or better: its RRE on the held-back entries is %s."
              .formatted(Text.number(tried.rreOfMean())));
    }
    if (pieces < FEW_HELD) {
      notes.add(
          "The RRE on held-back entries is a rough estimate: it rests on only about %d entries or blocks."
              .formatted(pieces));
    }

    notes.addAll(onSlices);
    long cells = Dims.size(all.dims);
    notes.add(
        "%s of %s entries were missing, and were imputed."
            .formatted(Text.count(cells - count), Text.count(cells)));
    Result noted = fit.withScope(FitScope::onObserved);
    for (String note : notes) {
      noted = noted.withNote(note);
    }
    return noted;
  }
}
