package io.github.coreshape.fit;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import java.util.Optional;

/**
 * A kind of decomposition, with the options for fitting it. A new format is one new class. What
 * treats the tensor first, such as filling its gaps, is a format that wraps another.
 */
public interface Format {
  /** Returns the best decomposition of X in this format that was found for a goal. */
  Result fit(Tensor x, Goal goal);

  /** Names what makes this format work on a dense copy of a sparse X, if anything does. */
  default Optional<String> needsEveryEntry(Tensor x) {
    return Optional.of("This format");
  }

  /**
   * Returns this format with other options. Imputing needs it, to ask for quick fits with no proof,
   * so a format without it is refused there.
   */
  default Format with(Options options) {
    throw new BadInputException("This format cannot impute missing values: fill them in first.");
  }
}
