package io.github.coreshape.io.array;

import io.github.coreshape.io.file.Messages;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * An array with attributes, as HDF5 and netCDF have them, not yet read.
 *
 * @param name its path in the file
 * @param axes one for each mode
 * @param entries reads the numbers as they are stored; a single number becomes a vector
 * @param texts reads an array of text, with one string for each index of its first mode
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Dataset(
    String name,
    long[] dims,
    boolean numeric,
    Map<String, Attribute> attributes,
    List<Dimension> axes,
    Messages.Reading<Tensor> entries,
    Messages.Reading<List<String>> texts) {
  /**
   * What a mode is called, and the dataset that may hold its coordinates. Either may be "".
   *
   * @param length that of the netCDF dimension, which an array may not have grown to
   */
  public record Dimension(String name, String coordinates, long length) {}

  String text(String key) {
    return attributes.getOrDefault(key, Attribute.NONE).text();
  }

  double[] numbers(String key) {
    return attributes.getOrDefault(key, Attribute.NONE).numbers();
  }

  /** Tells whether this array holds the coordinates of its own first mode. */
  boolean isCoordinates() {
    return (dims.length == 1 || (dims.length == 2 && !numeric))
        && axes.get(0).coordinates.equals(name);
  }

  /** Returns the name without its groups. */
  String shortName() {
    return name.substring(name.lastIndexOf('/') + 1);
  }

  /** Returns the least and the most valid number, given what reads the attribute of a key. */
  static double[] validRange(Function<String, double[]> stated, double least, double most) {
    double[] range = stated.apply("valid_range");
    return range.length == 2
        ? range.clone()
        : new double[] {
          Arrays.stream(stated.apply("valid_min")).findFirst().orElse(least),
          Arrays.stream(stated.apply("valid_max")).findFirst().orElse(most)
        };
  }
}
