package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Dataset.Dimension;
import io.github.coreshape.io.array.Variable.Role;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What the arrays of an HDF5 or netCDF file mean: which are data, their values, their labels. */
public record Datasets(Path file, Map<String, Dataset> all, boolean netcdf, ReadOptions options) {
  /** The attributes by which the CF conventions name arrays that only describe another. */
  private static final List<String> DESCRIBERS =
      List.of("coordinates", "bounds", "climatology", "grid_mapping");

  /** Labels lie on the Java heap, so a longer mode goes without. */
  private static final int MOST_LABELS = 1_000_000;

  private static final int DOUBLE_DIGITS = 15;

  /** Lists the arrays, given the attributes of the whole file. */
  public List<Variable> variables(Map<String, Attribute> global) {
    Set<String> describers = new HashSet<>();
    Stream.concat(Stream.of(global), all.values().stream().map(Dataset::attributes))
        .flatMap(map -> DESCRIBERS.stream().map(key -> map.getOrDefault(key, Attribute.NONE)))
        .forEach(names -> describers.addAll(Arrays.asList(names.text().split("[\\s/]+"))));
    boolean minc = all.values().stream().anyMatch(Minc::isMain);
    List<Variable> variables = new ArrayList<>();
    for (Dataset each : all.values()) {
      boolean helps =
          minc ? !Minc.isMain(each) : each.isCoordinates() || describers.contains(each.shortName());
      Role role = helps ? Role.HELPER : Role.DATA;
      variables.add(
          each.numeric()
              ? new Variable(each.name(), each.dims(), role, () -> read(each, minc))
              : Variable.other(each.name()));
    }
    return variables;
  }

  private Tensor read(Dataset dataset, boolean minc) throws IOException {
    if (minc && dataset.shortName().equals("image")) {
      return Minc.read(dataset, all);
    }
    String name = Text.quote(dataset.name());
    Tensor x = CfRules.read(dataset, netcdf, note -> options.note("%s in %s %s", name, file, note));
    List<Axis> axes =
        dataset.axes().stream()
            .map(one -> new Axis(one.name(), one.length(), labels(one)))
            .toList();
    return axes.isEmpty() ? x : padded(x, Axis.lengths(axes)).withLabels(Axis.modeLabels(axes));
  }

  /** Returns a label for each index of an axis, or none. */
  private List<String> labels(Dimension axis) {
    Dataset coordinates = all.get(axis.coordinates());
    if (coordinates == null
        || !coordinates.isCoordinates()
        || coordinates.dims()[0] > MOST_LABELS) {
      return List.of();
    }
    try {
      Messages.Reading<List<String>> reader =
          coordinates.numeric() ? () -> numbers(coordinates) : coordinates.texts();
      List<String> found = Variable.parsing(file, coordinates.name(), reader);
      return found.size() == axis.length() ? found : List.of();
    } catch (BadInputException e) {
      options.note("A mode has no labels, because %s", String.valueOf(e.getMessage()));
      return List.of();
    }
  }

  /**
   * Spells coordinates as dates or numbers, or none if some are missing or cannot be told exactly.
   */
  private List<String> numbers(Dataset dataset) throws IOException {
    try (Tensor x = CfRules.read(dataset, netcdf, note -> {})) {
      double[] values = x.toArray();
      double largest = Arrays.stream(values).map(Math::abs).max().orElse(0);
      if (!Double.isFinite(largest)) {
        return List.of();
      }
      List<String> dates = CfTimes.dates(values, dataset.text("units"), dataset.text("calendar"));
      boolean rounded = largest >= 0x1p53 && !Narrowing.isFloat(x.type());
      boolean single = x.type() == ElementType.FLOAT32;
      return rounded || !dates.isEmpty()
          ? dates
          : Arrays.stream(values).mapToObj(value -> spell(value, single)).toList();
    }
  }

  /** Spells a number with the fewest digits that give it back, and at most 15 after rounding. */
  static String spell(double value, boolean single) {
    BigDecimal exact = new BigDecimal(value);
    BigDecimal rounded = exact;
    if (value != Math.rint(value) || Math.abs(value) >= 0x1p53) {
      int digits = single ? 1 : DOUBLE_DIGITS;
      do {
        rounded = exact.round(new MathContext(digits++));
      } while (single && rounded.floatValue() != (float) value);
    }
    rounded = rounded.stripTrailingZeros();
    return Math.abs(rounded.scale()) > 20 ? rounded.toString() : rounded.toPlainString();
  }

  /** Adds missing values where an array has not grown as far as its unlimited dimensions. */
  private static Tensor padded(Tensor x, long[] dims) {
    if (Arrays.equals(dims, x.dims())) {
      return x;
    }
    TensorBuilder builder = new TensorBuilder(ElementType.FLOAT64, false, dims);
    for (long at = Dims.size(dims) - 1; at >= 0; at--) {
      long[] index = Dims.index(dims, at);
      builder.set(at, Dims.isInside(x.dims(), index) ? x.get(index) : Double.NaN);
    }
    return builder.build();
  }
}
