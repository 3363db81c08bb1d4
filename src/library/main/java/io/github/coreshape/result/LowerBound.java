package io.github.coreshape.result;

import io.github.coreshape.bound.Certificate;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/**
 * What is proven of all decompositions in a fit's format.
 *
 * @param rre an RRE that none of this size is below
 * @param parameters a count of numbers that none reaches the asked RRE with fewer than
 * @param certificates what proves both, given the tensor
 */
public record LowerBound(
    OptionalDouble rre, OptionalLong parameters, List<Certificate> certificates) {
  /** Nothing is proven. */
  public static final LowerBound NONE =
      new LowerBound(OptionalDouble.empty(), OptionalLong.empty(), List.of());

  public LowerBound withRre(double least) {
    return new LowerBound(OptionalDouble.of(least), parameters, certificates);
  }

  public LowerBound withParameters(long fewest) {
    return new LowerBound(rre, OptionalLong.of(fewest), certificates);
  }
}
