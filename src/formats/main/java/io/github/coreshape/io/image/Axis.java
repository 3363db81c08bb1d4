package io.github.coreshape.io.image;

import java.util.List;

/**
 * A mode of an image or a stack.
 *
 * @param labels one for each index, or none
 */
record Axis(String name, long length, List<String> labels) {
  Axis(String name, long length) {
    this(name, length, List.of());
  }

  /** Returns how many pages these axes span. */
  static double pages(List<Axis> axes) {
    return axes.stream().mapToDouble(axis -> (double) axis.length).reduce(1, (a, b) -> a * b);
  }
}
