package io.github.coreshape.fit.nonnegative;

import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import java.util.Optional;

/** The format {@code tucker} with no negative entry in the core or in a factor. */
public record NonNegativeFormat(Options options) implements Format {
  @Override
  public Optional<String> needsEveryEntry(Tensor x) {
    return Optional.of("A non-negative fit");
  }

  @Override
  public Result fit(Tensor x, Goal goal) {
    x.checkFinite();
    return goal.pursue(new NonNegativeSearch(x, options));
  }
}
