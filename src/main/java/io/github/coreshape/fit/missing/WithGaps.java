package io.github.coreshape.fit.missing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Fit;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A format for a tensor that may have missing values: NaN, or entries at which a mask is 0.
 *
 * @param complete the format for a complete tensor
 */
@Internal
public record WithGaps(Format complete, Options options, How how, @Nullable Tensor mask)
    implements Format {
  /** What is done about the gaps. */
  public enum How {
    REFUSE,
    IMPUTE,
    ZERO
  }

  @Override
  public Fit fit(Tensor x, Goal goal) {
    if (mask == null && (how == How.REFUSE || !Double.isNaN(x.norm()))) {
      return complete.fit(x, goal);
    }
    Gaps gaps = new Gaps(x, mask);
    if (gaps.count() == 0) {
      return complete.fit(x, goal);
    }
    String count = Text.count(gaps.count()) + " of " + Text.count(x.size()) + " entries";
    return switch (how) {
      case REFUSE -> throw gaps.refusal();
      case ZERO -> {
        try (Tensor filled = gaps.withZeros()) {
          yield complete
              .fit(filled, goal)
              .withScope(scope -> scope.treated("zero-filled"))
              .withNote(count + " were missing, and count as 0.");
        }
      }
      case IMPUTE -> new Imputation(gaps, x.labels(), complete, options).fit(goal, true);
    };
  }

  /** Returns X with a decomposition's values in its gaps. */
  public static Tensor completed(Tensor x, @Nullable Tensor mask, Decomposition guesses) {
    if (!Arrays.equals(x.dims(), guesses.dims())) {
      throw new BadInputException(
          "The fit is of a %s tensor, and this one is %s: complete the tensor that was fitted.",
          Text.dims(guesses.dims()), Text.dims(x.dims()));
    }
    return new Gaps(x, mask).with(guesses).withLabels(x.labels());
  }

  /** Imputes the NaN of X, and holds back no entry of {@link #fittedFirst}, whatever the values. */
  public static Fit imputeBlind(Format complete, Options options, Tensor x, Goal goal) {
    Gaps gaps = new Gaps(x, null);
    return gaps.count() == 0
        ? complete.fit(x, goal)
        : new Imputation(gaps, x.labels(), complete, options).fit(goal, false);
  }

  /** Returns a mask of the observed entries that {@link #imputeBlind} does not hold back. */
  public static Tensor fittedFirst(Tensor x, @Nullable Tensor mask) {
    Observed all = new Gaps(x, mask).observed();
    Observed fitted = all.count() == x.size() ? all : new HoldOut(all).neverHeld();
    return new Observed(fitted.dims, fitted.positions, Flat.map(fitted.values, value -> 1))
        .among(0);
  }
}
