package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.FitScope;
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
    try (GappyTensor gappy = new GappyTensor(x, mask)) {
      if (gappy.missing() == 0) {
        return complete.fit(x, goal);
      }
      String count = Text.count(gappy.missing()) + " of " + Text.count(x.size()) + " entries";
      return switch (how) {
        case REFUSE -> throw gappy.refusal();
        case ZERO ->
            complete
                .fit(gappy.filled(), goal)
                .withScope(scope -> scope.treated("zero-filled"))
                .withNote(count + " were missing, and count as 0.");
        case IMPUTE ->
            new Imputation(gappy, complete, options)
                .fit(goal)
                .withScope(FitScope::onObserved)
                .withNote(count + " were missing, and were imputed.");
      };
    }
  }
}
