package io.github.coreshape;

import io.github.coreshape.packing.Shape;

/** What a fit is asked for: a size, an error or the ranks themselves. */
sealed interface Goal {
  record Within(long budget) implements Goal {}

  record Reaching(double maxRre) implements Goal {}

  record AtShape(Shape shape) implements Goal {}
}
