package io.github.coreshape.tucker;

import io.github.coreshape.base.BadInputException;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** The ways to choose a core shape for a tensor. {@link #toString} gives a command's spelling. */
public enum Solver {
  /** By the true error, among shapes that include that of {@link #EXACT}. The default. */
  AUTO,
  /** The optimum of the Tucker packing problem, by branch and bound. */
  EXACT,
  /** Algorithm 2 with integer programming: the paper's HOSVD-IP. */
  IP,
  /** Algorithm 2 with the approximation scheme of Theorem 4.4. */
  PTAS,
  /** The grid search of Lemma 4.3. */
  GRID,
  /** The paper's HOSVD-greedy. */
  GREEDY,
  /** The paper's HOSVD-bang-for-buck. */
  BANG_FOR_BUCK,
  /** The paper's HOSVD-brute-force. */
  BRUTE_FORCE,
  /** The paper's RRE-greedy, with HOOI at each step. */
  RRE_GREEDY;

  /** Returns the solver that a command would call by this name, such as {@code bang-for-buck}. */
  public static Solver named(String name) {
    for (Solver solver : values()) {
      if (solver.toString().equalsIgnoreCase(name.strip())) {
        return solver;
      }
    }
    throw new BadInputException(
        "There is no solver '%s': take one of %s.",
        name, Arrays.stream(values()).map(Solver::toString).collect(Collectors.joining(", ")));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
