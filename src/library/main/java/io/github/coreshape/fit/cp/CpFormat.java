package io.github.coreshape.fit.cp;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import java.util.Optional;

/** The format {@code cp}, with or without negative entries in the factors. */
public record CpFormat(Options options) implements Format {
  /** Refuses options that it would ignore. */
  public CpFormat {
    if (!options.limits().isEmpty()
        || !options.hooi().equals(Hooi.standard())
        || options.solver() != Solver.AUTO) {
      throw new BadInputException(
          "Solvers, rank limits and HOOI settings are not for the format cp, which has one rank:"
              + " leave them out.");
    }
  }

  @Override
  public Result fit(Tensor x, Goal goal) {
    x.checkFinite();
    return fitObserved(x, goal);
  }

  /** Fits the entries that are not NaN. */
  public Result fitObserved(Tensor x, Goal goal) {
    try (CpSearch search = new CpSearch(x, options)) {
      return goal.pursue(search);
    }
  }

  /**
   * Returns the fit that competes with the best of the other formats, if there is one. A search for
   * an error stops at that leader's size, since a large rank takes long.
   */
  public Optional<Result> against(Result leader, Tensor x, Goal goal) {
    long most =
        goal instanceof Goal.Reaching ? leader.parameters() : goal.budget().orElse(Long.MAX_VALUE);
    if (x.order() < 3 || most < Cp.numbersPerComponent(x.dims())) {
      return Optional.empty();
    }
    return goal instanceof Goal.Reaching asked
            && fit(x, new Goal.Within(most)).rre() > asked.maxRre()
        ? Optional.empty()
        : Optional.of(fit(x, goal));
  }
}
