package io.github.coreshape.io.array;

import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.ModeLabels;
import java.util.ArrayList;
import java.util.List;

/**
 * A mode of a tensor that is being read.
 *
 * @param name what the file calls it, or ""
 * @param labels one for each index, or none
 */
public record Axis(String name, long length, List<String> labels) {
  public Axis(String name, long length) {
    this(name, length, List.of());
  }

  public static long[] lengths(List<Axis> axes) {
    return axes.stream().mapToLong(Axis::length).toArray();
  }

  /** Returns how many combinations of indices these axes have. */
  public static double span(List<Axis> axes) {
    return Dims.cells(lengths(axes));
  }

  /** Calls a mode without a name by its number. */
  public static ModeLabels modeLabels(List<Axis> axes) {
    List<String> names = new ArrayList<>();
    axes.forEach(axis -> names.add(axis.name.isEmpty() ? "mode " + names.size() : axis.name));
    return new ModeLabels(names, axes.stream().map(Axis::labels).toList());
  }
}
