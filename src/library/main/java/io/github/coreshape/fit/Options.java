package io.github.coreshape.fit;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.packing.PackingSolver;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;

/**
 * How a complete tensor is fitted, in whichever format.
 *
 * @param bound whether to prove a lower bound
 * @param nonNegative whether core and factors must be at least 0
 */
public record Options(
    Solver solver,
    double epsilon,
    RankLimits limits,
    Hooi hooi,
    boolean bound,
    boolean nonNegative) {
  /** What a fit does unless told otherwise. */
  public static final Options DEFAULT =
      new Options(
          Solver.AUTO,
          PackingSolvers.DEFAULT_EPSILON,
          RankLimits.none(),
          Hooi.standard(),
          true,
          false);

  /** Returns these options with another solver. */
  public Options with(Solver other) {
    return new Options(other, epsilon, limits, hooi, bound, nonNegative);
  }

  /** Returns these options with other rank limits. */
  public Options with(RankLimits others) {
    return new Options(solver, epsilon, others, hooi, bound, nonNegative);
  }

  /** Returns these options with another refinement. */
  public Options with(Hooi other) {
    return new Options(solver, epsilon, limits, other, bound, nonNegative);
  }

  /** Returns these options with another ε. */
  public Options withEpsilon(double other) {
    return new Options(solver, other, limits, hooi, bound, nonNegative);
  }

  /** Returns these options without the proof. */
  public Options withoutBound() {
    return new Options(solver, epsilon, limits, hooi, false, nonNegative);
  }

  /** Returns these options for a non-negative fit. */
  public Options withoutNegatives() {
    return new Options(solver, epsilon, limits, hooi, bound, true);
  }

  /** Returns the solver's packing step. The searches by true error start from the optimum. */
  public PackingSolver packer() {
    PackingSolvers.grid(epsilon); // Refuses an ε that no solver takes, even if this one takes none.
    boolean searches = solver == Solver.AUTO || solver == Solver.RRE_GREEDY;
    return PackingSolvers.named((searches ? Solver.EXACT : solver).toString(), epsilon);
  }

  /** Refuses, before any long work, options that are wrong or that this goal would ignore. */
  public void check(Goal goal) {
    packer();
    if (goal instanceof Goal.AboveNoise
        && (solver != Solver.AUTO || !hooi.equals(Hooi.standard()))) {
      throw new BadInputException(
          "Choosing the ranks by the noise takes no solver and no count of sweeps: leave them out, or give a budget without --denoise.");
    }
    if (solver != Solver.AUTO && goal.budget().isEmpty()) {
      throw new BadInputException(
          "The solver %s chooses ranks under a budget: give a budget, or leave the solver out.",
          solver);
    }
  }
}
