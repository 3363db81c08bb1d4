package io.github.coreshape.fit.treated;

import io.github.coreshape.base.SmallBudgetException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.Residual;
import io.github.coreshape.fit.missing.WithGaps;
import io.github.coreshape.fit.tree.Formats;
import io.github.coreshape.result.Errors;
import io.github.coreshape.result.Modes;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A format that centres and scales the tensor first. The goal, the RRE and the bound are those of
 * the treated tensor, with what the means and scales leave of a budget.
 */
public record Centring(WithGaps plain, Preprocessing preprocessing) implements Format {
  /** Across a shorter mode, a gap moves the mean enough to spoil the guess for that gap. */
  private static final int FEW_ENTRIES = 10;

  @Override
  public Optional<String> needsEveryEntry(Tensor x) {
    return Optional.of("Centring or scaling");
  }

  @Override
  public Result fit(Tensor x, Goal goal) {
    if (plain.how() == WithGaps.How.IMPUTE) {
      return treat(Masks.hide(x, plain.mask()), goal);
    }
    // Gaps that count as 0 are filled first, so that they count in the means too.
    return plain.around(this::treat).fit(x, goal);
  }

  private Result treat(Tensor x, Goal goal) {
    boolean hasGaps = plain.how() == WithGaps.How.IMPUTE && Double.isNaN(x.norm());
    if (!hasGaps) {
      x.checkFinite();
    }
    List<String> notes = new ArrayList<>();
    Treatment treatment = preprocessing.measure(x, notes::add);
    String spent =
        "The %s take %s numbers"
            .formatted(preprocessing.stored(), Text.count(treatment.parameters()));
    if (!goal.allows(treatment.parameters() + 1)) {
      String centring =
          preprocessing.centered().isEmpty() ? "" : ", or centre across a longer mode";
      throw new SmallBudgetException(
          "%s, and leave none of the budget: raise it%s.", spent, centring);
    }
    Goal left = goal.after(treatment.parameters());
    Result fit;
    try {
      fit = hasGaps ? impute(x, treatment, left) : fitComplete(x, treatment, left);
    } catch (SmallBudgetException e) {
      throw new SmallBudgetException(
              "%s, and the rest is not enough. %s", spent, String.valueOf(e.getMessage()))
          .causedBy(e);
    }
    for (int mode : preprocessing.centered()) {
      if (hasGaps && x.dim(mode) < FEW_ENTRIES) {
        notes.add(
            "Each mean across %s rests on at most %s entries, so the missing values may be guessed better without centring."
                .formatted(Modes.spell(x.labels(), mode), x.dim(mode)));
      }
    }
    return fit.each(one -> restated(one, treatment, x)).withNotes(notes);
  }

  private Result fitComplete(Tensor x, Treatment treatment, Goal goal) {
    try (Tensor treated = Masks.copyIfRoom(treatment.apply(x))) {
      return plain.complete().fit(treated, goal);
    }
  }

  /**
   * The entries of a centred fibre add up to 0, so the others give away one that is held back. A
   * large fit learns that, and would look better than it is on the entries that are really missing.
   * So ranks are chosen and judged under a treatment that is blind to the held-back entries, and
   * only the final fit takes the means and scales of all observed ones.
   */
  private Result impute(Tensor x, Treatment treatment, Goal goal) {
    Treatment blind;
    try (Tensor seen = WithGaps.fittedFirst(x)) {
      blind = preprocessing.measure(Masks.hide(x, seen), note -> {});
    }
    if (goal.budget().isPresent()) {
      Result trial = plain.imputeBlind(blind.apply(x), goal);
      Result last = atRanksOf(trial, treatment.apply(x));
      return trial.with(last.decomposition(), last.rre());
    }
    Result last = plain.imputeBlind(treatment.apply(x), goal);
    Errors trial = atRanksOf(last, blind.apply(x)).errors();
    return last.with(
        last.errors().withValidation(trial.validation().orElseThrow(), trial.sizesTried()));
  }

  private Result atRanksOf(Result other, Tensor treated) {
    Format format =
        Formats.parse(other.format(), treated.dims(), plain.options().with(Solver.AUTO));
    return plain.around(format).imputeBlind(treated, new Goal.AtShape(other.shape()));
  }

  /** Turns a fit of the treated tensor into one of X. */
  private Result restated(Result fit, Treatment treatment, Tensor x) {
    Decomposition whole = treatment.around(fit.decomposition());
    double original =
        Double.isNaN(x.norm()) ? Residual.of(whole, x, Masks.zeroed(x).norm()).rre() : whole.rre(x);
    String counted = "with the " + preprocessing.stored() + " counted in";
    return fit.with(whole)
        .with(fit.bound().plus(treatment.parameters()))
        .with(fit.errors().withRre(fit.rre(), original))
        .withScope(scope -> scope.treated(treatment.adjective()).provided(counted));
  }
}
