package io.github.coreshape.fit.missing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.Search;
import io.github.coreshape.fit.cp.CpFormat;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A format for a tensor that may have missing values: NaN, or entries at which a mask is 0.
 *
 * @param complete the format for a complete tensor
 */
public record WithGaps(Format complete, Options options, How how, @Nullable Tensor mask)
    implements Format {
  /** What is done about the gaps. */
  public enum How {
    REFUSE,
    IMPUTE,
    ZERO
  }

  @Override
  public Optional<String> needsEveryEntry(Tensor x) {
    if (mask != null) {
      return Optional.of("A mask");
    }
    return how == How.IMPUTE && Double.isNaN(x.norm())
        ? Optional.of("Imputing")
        : complete.needsEveryEntry(x);
  }

  @Override
  public Result fit(Tensor x, Goal goal) {
    Tensor seen = Masks.hide(x, mask);
    if ((mask == null && how == How.REFUSE) || !Double.isNaN(seen.norm())) {
      return complete.fit(x, goal);
    }
    if (how == How.IMPUTE) {
      return goal.pursue(imputation(seen, complete, options, true));
    } else if (how == How.REFUSE) {
      seen.checkFinite();
    }
    String gaps = Masks.countGaps(seen);
    try (Tensor filled = Masks.copyIfRoom(Masks.zeroed(seen))) {
      return complete
          .fit(filled, goal)
          .withScope(scope -> scope.treated("zero-filled"))
          .withNote(gaps + " were missing, and count as 0.");
    }
  }

  /** Returns X with a decomposition's values in its gaps. */
  public static Tensor completed(Tensor x, @Nullable Tensor mask, Decomposition guesses) {
    if (!Arrays.equals(x.dims(), guesses.dims())) {
      throw new BadInputException(
          "The fit is of a %s tensor, and this one is %s: complete the tensor that was fitted.",
          Text.dims(guesses.dims()), Text.dims(x.dims()));
    }
    Ledger.require((double) Double.BYTES * x.size(), "Filling in missing values");
    TensorBuilder tensor = TensorBuilder.scratch(x.dims());
    long[] next = {0, 0}; // The position in X, and in the guesses.
    Masks.hide(x, mask)
        .forEachRun(
            (values, count) -> {
              tensor.put(next[0], values, count);
              next[0] += count;
            });
    guesses.forEachRun(
        (values, count) -> {
          for (int i = 0; i < count; i++, next[1]++) {
            if (Double.isNaN(tensor.get(next[1]))) {
              tensor.set(next[1], values[i]);
            }
          }
        });
    return tensor.build().withLabels(x.labels());
  }

  /** Imputes the NaN of X, and holds back no entry of {@link #fittedFirst}, whatever the values. */
  public static Result imputeBlind(Format complete, Options options, Tensor x, Goal goal) {
    return goal.pursue(imputation(x, complete, options, false));
  }

  /** Returns a mask of the observed entries that {@link #imputeBlind} does not hold back. */
  public static Tensor fittedFirst(Tensor x) {
    TensorBuilder mask = TensorBuilder.scratch(x.dims());
    Arrays.stream(new HoldOut(Observed.of(x)).neverHeld().positions).forEach(at -> mask.set(at, 1));
    return mask.build();
  }

  private static Search imputation(Tensor x, Format format, Options options, boolean mayWiden) {
    return format instanceof CpFormat cp
        ? new CpImputation(x, cp)
        : new Imputation(x, format, options, mayWiden);
  }
}
