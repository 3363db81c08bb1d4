package io.github.coreshape.fit;

import io.github.coreshape.bound.Prover;
import io.github.coreshape.result.LowerBound;
import io.github.coreshape.result.Result;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/** Puts on a fit, of any format, what its certificates prove. */
public final class Bounds {
  private Bounds() {}

  /**
   * Returns the fit with its certificates and its bound within a budget.
   *
   * @param maxRre the RRE that was asked for, if any, which gets a bound on the size too
   */
  public static Result add(Result fit, Prover prover, long budget, OptionalDouble maxRre) {
    LowerBound bound =
        new LowerBound(
            OptionalDouble.of(prover.within(budget)), OptionalLong.empty(), prover.certificates());
    return fit.with(
        maxRre.isEmpty()
            ? bound
            : bound.withParameters(prover.fewestNumbers(maxRre.getAsDouble(), fit.parameters())));
  }
}
