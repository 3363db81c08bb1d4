package io.github.coreshape.fit.treated;

import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.missing.WithGaps;
import io.github.coreshape.fit.tree.Formats;
import io.github.coreshape.result.Modes;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;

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
    Result fit = fitTwice(x, treatment, goal);
    for (int mode : preprocessing.centered()) {
      if (x.dim(mode) < FEW_ENTRIES) {
        fit =
            fit.withNote(
                "Each mean across %s rests on at most %s entries, so the missing values may be guessed better without centring."
                    .formatted(Modes.spell(x.labels(), mode), x.dim(mode)));
      }
    }
    return fit;
  }

  private Result fitTwice(Tensor x, Treatment treatment, Goal goal) {
    Treatment blind;
    try (Tensor seen = WithGaps.fittedFirst(x)) {
      blind = preprocessing.measure(Masks.hide(x, seen), note -> {});
    }
    if (goal.budget().isPresent()) {
      Result trial = impute(complete, blind.apply(x), goal);
      Result last = atRanksOf(trial, treatment.apply(x));
      return trial.with(last.decomposition(), last.rre());
    }
    Result last = impute(complete, treatment.apply(x), goal);
    Result trial = atRanksOf(last, blind.apply(x));
    return last.with(
        last.errors()
            .withValidation(
                trial.errors().validation().orElseThrow(), trial.errors().sizesTried()));
  }

  private Result atRanksOf(Result other, Tensor treated) {
    Format format = Formats.parse(other.format(), treated.dims(), options.with(Solver.AUTO));
    return impute(format, treated, new Goal.AtShape(other.shape()));
  }

  private Result impute(Format format, Tensor treated, Goal goal) {
    return WithGaps.imputeBlind(format, options, treated, goal);
  }
}
