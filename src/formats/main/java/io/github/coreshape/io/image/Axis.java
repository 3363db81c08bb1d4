package io.github.coreshape.io.image;

import io.github.coreshape.storage.Dims;
import java.util.Arrays;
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

  static long[] lengths(List<Axis> axes) {
    return axes.stream().mapToLong(Axis::length).toArray();
  }

  /** Returns how many pages these axes span. */
  static double pages(List<Axis> axes) {
    return Dims.cells(lengths(axes));
  }

  /** Tells whether there are stacks, and all have the same lengths. */
  static boolean areAlike(List<List<Axis>> stacks) {
    return stacks.stream().map(axes -> Arrays.toString(lengths(axes))).distinct().count() == 1;
  }
}
