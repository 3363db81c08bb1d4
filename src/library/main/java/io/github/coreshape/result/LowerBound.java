package io.github.coreshape.result;

import io.github.coreshape.bound.Certificate;
import io.github.coreshape.bound.Prover;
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

  /**
   * Returns what a prover's certificates prove of a fit within a budget.
   *
   * @param maxRre the RRE that was asked for, if any, which gets a bound on the size too
   */
  public static LowerBound of(Result fit, Prover prover, long budget, OptionalDouble maxRre) {
    OptionalLong fewest =
        maxRre.stream().mapToLong(rre -> prover.fewestNumbers(rre, fit.parameters())).findAny();
    return new LowerBound(OptionalDouble.of(prover.within(budget)), fewest, prover.certificates());
  }

  public LowerBound withRre(double least) {
    return new LowerBound(OptionalDouble.of(least), parameters, certificates);
  }

  /** Returns the bound for fits that all store some numbers more. */
  public LowerBound plus(long numbers) {
    return new LowerBound(rre, parameters.stream().map(n -> n + numbers).findAny(), certificates);
  }
}
