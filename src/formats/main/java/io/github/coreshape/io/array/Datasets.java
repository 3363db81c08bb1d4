package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Dataset.Axis;
import io.github.coreshape.io.array.Variable.Role;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.TensorBuilder;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What the arrays of an HDF5 or netCDF file mean: which are data, their values, their labels. */
public final class Datasets {
  /** The attributes by which the CF conventions name arrays that only describe another. */
  private static final List<String> DESCRIBERS =
      List.of("coordinates", "bounds", "climatology", "grid_mapping");

  private final Path file;
  private final Map<String, Dataset> all = new LinkedHashMap<>();
  private final boolean netcdf;
  private final ReadOptions options;

  public Datasets(Path file, List<Dataset> datasets, boolean netcdf, ReadOptions options) {
    this.file = file;
    this.netcdf = netcdf;
    this.options = options;
    datasets.forEach(dataset -> all.put(dataset.name(), dataset));
  }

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
      Role role = !each.numeric() ? Role.OTHER : helps ? Role.HELPER : Role.DATA;
      variables.add(new Variable(each.name(), each.dims(), role, () -> read(each, minc)));
    }
    return variables;
  }

  private Tensor read(Dataset dataset, boolean minc) throws IOException {
    if (!dataset.numeric()) {
      throw Variable.notReal(file, dataset.name(), false);
    }
    long[] dims = dataset.axes().stream().mapToLong(Axis::length).toArray();
    if (dims.length == 0) {
      return CfRules.read(file, dataset, netcdf, options);
    }
    Dims.size(dims);
    if (minc && dataset.shortName().equals("image")) {
      return Minc.read(file, dataset, all);
    }
    ModeLabels labels = labels(dataset);
    Tensor x = CfRules.read(file, dataset, netcdf, options);
    x = Arrays.equals(dims, x.dims()) ? x : padded(x, dims);
    return labels.equals(ModeLabels.plain(dims.length)) ? x : x.withLabels(labels);
  }

  private ModeLabels labels(Dataset dataset) throws IOException {
    List<String> names = new ArrayList<>(ModeLabels.plain(dataset.dims().length).names());
    List<List<String>> labels = new ArrayList<>();
    for (Axis axis : dataset.axes()) {
      if (!axis.name().isEmpty()) {
        names.set(labels.size(), axis.name());
      }
      Dataset coordinates = all.get(axis.coordinates());
      List<String> found = List.of();
      try {
        if (coordinates != null && coordinates.isCoordinates()) {
          found = Messages.parsing(file, () -> Coordinates.labels(file, coordinates, netcdf));
        }
      } catch (BadInputException e) {
        options.note(
            "Mode %d has no labels, because %s", labels.size(), String.valueOf(e.getMessage()));
      }
      labels.add(found.size() == axis.length() ? found : List.of());
    }
    return new ModeLabels(names, labels);
  }

  /** Adds missing values where an array has not grown as far as its unlimited dimensions. */
  private static Tensor padded(Tensor x, long[] dims) {
    try (x) {
      TensorBuilder builder = new TensorBuilder(ElementType.FLOAT64, false, dims);
      for (long at = Dims.size(dims) - 1; at >= 0; at--) {
        long[] index = Dims.index(dims, at);
        builder.set(at, Dims.isInside(x.dims(), index) ? x.get(index) : Double.NaN);
      }
      return builder.build();
    }
  }
}
