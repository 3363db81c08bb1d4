package io.github.coreshape.fit.treated;

import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.missing.WithGaps;
import io.github.coreshape.fit.tree.Formats;
import io.github.coreshape.result.Errors;
import io.github.coreshape.result.Modes;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import java.util.stream.Stream;

/**
 * Imputes a treated tensor without letting the held-back entries into its means and scales.
 *
 * <p>The entries of a centred fibre add up to 0, so the others give away one that is held back. A
 * large fit learns that, and would look better than it is on the entries that are really missing.
 * So ranks are chosen and judged under a treatment that is blind to the held-back entries, and only
 * the final fit takes the means and scales of all observed ones.
 */
record CentredImputation(Format complete, Options options, Preprocessing preprocessing) {
  /** Across a shorter mode, a gap moves the mean enough to spoil the guess for that gap. */
  private static final int FEW_ENTRIES = 10;

  /** Returns the fit of what a treatment makes of X, whose gaps are NaN. */
  Result fit(Tensor x, Treatment treatment, Goal goal) {
    String form =
        "Each mean across %s rests on at most %s entries, so the missing values may be guessed better without centring.";
    Stream<Integer> few = preprocessing.centered().stream().filter(n -> x.dim(n) < FEW_ENTRIES);
    return fitTwice(x, treatment, goal)
        .withNotes(few.map(n -> form.formatted(Modes.spell(x.labels(), n), x.dim(n))).toList());
  }

  private Result fitTwice(Tensor x, Treatment treatment, Goal goal) {
    Treatment blind;
    try (Tensor seen = WithGaps.fittedFirst(x)) {
      blind = preprocessing.measure(Masks.hide(x, seen), note -> {});
    }
    if (goal.budget().isPresent()) {
      Result trial = WithGaps.imputeBlind(complete, options, blind.apply(x), goal);
      Result last = atRanksOf(trial, treatment.apply(x));
      return trial.with(last.decomposition(), last.rre());
    }
    Result last = WithGaps.imputeBlind(complete, options, treatment.apply(x), goal);
    Errors trial = atRanksOf(last, blind.apply(x)).errors();
    return last.with(
        last.errors().withValidation(trial.validation().orElseThrow(), trial.sizesTried()));
  }

  private Result atRanksOf(Result other, Tensor treated) {
    Format format = Formats.parse(other.format(), treated.dims(), options.with(Solver.AUTO));
    return WithGaps.imputeBlind(format, options, treated, new Goal.AtShape(other.shape()));
  }
}
