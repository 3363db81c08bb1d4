package io.github.coreshape.packing;

import io.github.coreshape.base.Text;

/**
 * What is proven about a result: f(r) ≥ ratio · f(r*), where r* is an optimal shape.
 *
 * @param ratio 1 for an optimum, and 0 if nothing is proven
 * @param statement the same as a sentence, with its source
 */
public record Guarantee(double ratio, String statement) {
  /** The guarantee of a search that leaves out no shape which could be better. */
  public static final Guarantee OPTIMAL =
      new Guarantee(1, "Optimal: no feasible shape has a larger objective.");

  /** The guarantee of a heuristic. */
  public static final Guarantee NONE =
      new Guarantee(0, "No guarantee: the objective can be far below the optimum.");

  /** Returns the guarantee of a share of the optimum, with the theorem that proves it. */
  public static Guarantee of(double ratio, String source) {
    return new Guarantee(
        ratio,
        "At least " + Text.lowerBound(ratio) + " of the optimal objective (" + source + ").");
  }

  @Override
  public String toString() {
    return statement;
  }
}
