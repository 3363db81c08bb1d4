package io.github.coreshape;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TreeFitter;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import io.github.coreshape.tucker.TuckerFitter;

/** How a complete tensor is fitted. It hands a goal to the Tucker or the tree package. */
record Method(String format, Solver solver, double epsilon, RankLimits limits, Hooi hooi) {
  boolean isTucker() {
    return format.equals(Fit.TUCKER);
  }

  /** Refuses, before any long work, options that are wrong or would be ignored. */
  void check(Tensor x, Goal goal) {
    TuckerFitter.packer(solver, epsilon);
    if (goal instanceof Goal.Reaching reaching) {
      TuckerFitter.checkMaxRre(reaching.maxRre());
    }
    if (solver != Solver.AUTO && !(goal instanceof Goal.Within)) {
      throw new BadInputException(
          "The solver %s chooses ranks under a budget: give a budget, or leave the solver out.",
          solver);
    }
    if (!isTucker()) {
      TreeFitter.checkFormat(format, x.order());
      if (!limits.isEmpty() || !hooi.equals(Hooi.standard())) {
        throw new BadInputException(
            "Rank limits and HOOI settings are for the format tucker: leave them out for %s.",
            format);
      }
    }
  }

  Fit fit(Tensor x, Goal goal) {
    if (goal instanceof Goal.Within within) {
      return isTucker()
          ? new TuckerFitter(x, limits, hooi, within.budget())
              .run(solver, epsilon, within.budget())
              .fit()
          : TreeFitter.within(x, format, within.budget(), solver, epsilon);
    }
    if (goal instanceof Goal.Reaching reaching) {
      return isTucker()
          ? TuckerFitter.reaching(x, limits, hooi, reaching.maxRre())
          : TreeFitter.reaching(x, format, reaching.maxRre());
    }
    Goal.AtShape given = (Goal.AtShape) goal;
    return isTucker()
        ? TuckerFitter.atShape(x, limits, hooi, given.shape())
        : TreeFitter.atShape(x, format, given.shape());
  }
}
