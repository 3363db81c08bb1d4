package io.github.coreshape.fit.tucker;

import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import java.util.Optional;

/** The format {@code tucker}. */
public record TuckerFormat(Options options) implements Format {
  @Override
  public Format with(Options other) {
    return new TuckerFormat(other);
  }

  @Override
  public Optional<String> needsEveryEntry(Tensor x) {
    return Optional.empty();
  }

  @Override
  public Result fit(Tensor x, Goal goal) {
    return goal.pursue(new TuckerSearch(x, options));
  }
}
