package io.github.coreshape.fit;

import io.github.coreshape.base.Internal;
import io.github.coreshape.bound.Prover;
import io.github.coreshape.tucker.Fit;
import java.util.OptionalDouble;

/** Puts on a fit, of any format, what its certificates prove. */
@Internal
public final class Bounds {
  private Bounds() {}

  /**
   * Returns the fit with its certificates and its bound within a budget.
   *
   * @param maxRre the RRE that was asked for, if any, which gets a bound on the size too
   */
  public static Fit add(Fit fit, Prover prover, long budget, OptionalDouble maxRre) {
    Fit bounded = fit.withCertificates(prover.certificates()).withLowerBound(prover.within(budget));
    return maxRre.isEmpty()
        ? bounded
        : bounded.withParametersLowerBound(
            prover.fewestNumbers(maxRre.getAsDouble(), fit.parameters()));
  }
}
