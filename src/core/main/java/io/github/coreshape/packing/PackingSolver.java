package io.github.coreshape.packing;

/** An algorithm for the Tucker packing problem. {@link PackingSolvers} makes the built-in ones. */
@FunctionalInterface
public interface PackingSolver {
  /**
   * Returns a feasible shape, with the guarantee that it carries.
   *
   * @throws io.github.coreshape.base.BadInputException if the search would take hours
   * @throws java.util.concurrent.CancellationException if the thread is interrupted
   */
  PackingResult solve(PackingProblem problem);
}
