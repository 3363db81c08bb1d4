package io.github.coreshape.fit;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Result;

/** The questions that a {@link Goal} can ask of one format about one complete tensor. */
public interface Search {
  /** Returns the decomposition of least error found within a count of numbers. */
  Result within(long budget);

  /** Decomposes X at given ranks. The lower bound is for all ranks of that size. */
  Result atShape(Shape shape);

  /** Returns the smallest decomposition found that reaches an RRE, or else the nearest one. */
  Result reaching(double maxRre);

  /**
   * Returns the decomposition whose ranks stand above the noise of X.
   *
   * @param budget the most numbers that it may store, which is {@link Long#MAX_VALUE} for any
   */
  default Result aboveNoise(long budget) {
    throw new BadInputException(
        "This kind of fit cannot choose its ranks by the noise: give a budget, an error or a shape.");
  }
}
