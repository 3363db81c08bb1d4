package io.github.coreshape.fit.missing;

import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.cp.CpFormat;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A format for a tensor that may have missing values: NaN, or entries at which a mask is 0.
 *
 * @param complete the format for a complete tensor
 */
public record WithGaps(Format complete, Options options, How how, @Nullable Tensor mask)
    implements Format {
  /** What is done about the gaps. Only a compact fit keeps them. */
  public enum How {
    REFUSE,
    IMPUTE,
    ZERO,
    KEEP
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
      return impute(seen, goal, true);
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

  /** Imputes the NaN of X, and holds back no entry of {@link #fittedFirst}, whatever the values. */
  public Result imputeBlind(Tensor x, Goal goal) {
    return impute(x, goal, false);
  }

  /** Does the same about gaps for another format. */
  public WithGaps around(Format other) {
    return new WithGaps(other, options, how, mask);
  }

  /** Returns a mask of the observed entries that {@link #imputeBlind} does not hold back. */
  public static Tensor fittedFirst(Tensor x) {
    TensorBuilder mask = TensorBuilder.scratch(x.dims());
    Arrays.stream(new HoldOut(Observed.of(x)).neverHeld().positions).forEach(at -> mask.set(at, 1));
    return mask.build();
  }

  /** The values may call for more folds than the gaps alone do, and the search then runs again. */
  private Result impute(Tensor x, Goal goal, boolean mayWiden) {
    HoldOut holdOut = new HoldOut(Observed.of(x));
    Supplier<Result> search =
        () ->
            goal.pursue(
                complete instanceof CpFormat cp
                    ? new CpImputation(holdOut, cp)
                    : new NetworkImputation(holdOut, complete, options));

    Result fit = search.get();
    return mayWiden && holdOut.widen() ? search.get() : fit;
  }
}
