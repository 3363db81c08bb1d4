package io.github.coreshape.io.array;

import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Progress;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tensor.TensorBuilder;
import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.object.datatype.CompoundDataType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * HDF5 files, through jHDF. That takes in MATLAB 7.3, whose axes are turned back to MATLAB's order,
 * and netCDF-4, whose packed and missing values are resolved.
 */
@Internal
public final class Hdf5 {
  private static final String MATLAB_NUMBERS = "double|single|logical|u?int\\d+";
  private static final int MOST_DEPTH = 32;

  private final Path path;
  private final ReadOptions options;
  private final boolean matlab;
  private final List<Variable> variables = new ArrayList<>();
  private final Set<Long> visited = new HashSet<>();

  private Hdf5(Source source, ReadOptions options) {
    path = source.path();
    matlab = source.start().startsWith("MATLAB");
    this.options = options;
  }

  public static Tensor read(Source source, ReadOptions options) {
    return Messages.decoding(source.path(), "HDF5 file", () -> new Hdf5(source, options).read());
  }

  private Tensor read() throws IOException {
    try (HdfFile file = new HdfFile(path)) {
      visited.add(file.getAddress());
      list(file, "", 0);
      return Variable.read(path, variables, options);
    }
  }

  /** Lists a group's arrays. Links are not followed: they may lead to any other file. */
  private void list(Group group, String prefix, int depth) {
    for (Node node : group) {
      Progress.check();
      String name = prefix + node.getName();
      if (node.isLink() || (matlab && name.startsWith("#"))) {
        continue;
      }
      if (node instanceof Dataset dataset) {
        long[] stored = dataset.getDimensionsAsLong();
        long[] dims =
            IntStream.range(0, stored.length)
                .mapToLong(n -> stored[matlab ? stored.length - 1 - n : n])
                .toArray();
        boolean numeric = isReal(dataset) || isComplex(dataset);
        variables.add(new Variable(name, dims, numeric, () -> tensor(name, dataset, dims)));
      } else if (node.getAttribute("MATLAB_sparse") != null) {
        variables.add(
            new Variable(
                name,
                new long[0],
                false,
                () -> {
                  throw Variable.notReal(path, name, false);
                }));
      } else if (node instanceof Group inner
          && depth < MOST_DEPTH
          && visited.add(node.getAddress())) {
        list(inner, name + (matlab ? "." : "/"), depth + 1);
      }
    }
  }

  private static boolean isReal(Dataset dataset) {
    Attribute matlabClass = dataset.getAttribute("MATLAB_class");
    return Hdf5Entries.type(dataset.getDataType()) != null
        && dataset.getAttribute("MATLAB_empty") == null
        && (matlabClass == null || String.valueOf(matlabClass.getData()).matches(MATLAB_NUMBERS));
  }

  private static boolean isComplex(Dataset dataset) {
    return dataset.getDataType() instanceof CompoundDataType compound
        && compound.getMembers().size() == 2
        && compound.getMembers().get(0).getName().matches("r|real");
  }

  private Tensor tensor(String name, Dataset dataset, long[] dims) throws IOException {
    if (!isReal(dataset)) {
      throw Variable.notReal(path, name, isComplex(dataset));
    }
    Tensor x = Hdf5Entries.read(dataset, path, matlab, dims);
    double[] scale = numbers(dataset, "scale_factor");
    double[] offset = numbers(dataset, "add_offset");
    double[] missing =
        Stream.of("_FillValue", "missing_value")
            .flatMapToDouble(key -> Arrays.stream(numbers(dataset, key)))
            .filter(value -> !Double.isNaN(value))
            .toArray();
    if (matlab || scale.length + offset.length + missing.length == 0) {
      return x;
    }
    options.note(
        "The scale, offset and fill value that %s states for %s were applied, as in netCDF.",
        path, Messages.quote(name));
    try (x) {
      return unpack(
          x, scale.length == 0 ? 1 : scale[0], offset.length == 0 ? 0 : offset[0], missing);
    }
  }

  private static Tensor unpack(Tensor x, double scale, double offset, double[] missing) {
    TensorBuilder builder = new TensorBuilder(ElementType.FLOAT64, false, x.dims());
    long[] position = {0};
    x.forEachRun(
        (values, count) -> {
          for (int i = 0; i < count; i++) {
            double value = values[i];
            for (double mark : missing) {
              value = value == mark ? Double.NaN : value;
            }
            values[i] = scale * value + offset;
          }
          builder.put(position[0], values, count);
          position[0] += count;
        });
    return builder.build();
  }

  /** Returns the numbers in an attribute, which may be absent, one number or an array. */
  private static double[] numbers(Dataset dataset, String key) {
    Attribute attribute = dataset.getAttribute(key);
    if (attribute == null
        || attribute.isEmpty()
        || Hdf5Entries.type(attribute.getDataType()) == null) {
      return new double[0];
    }
    ElementType type = Objects.requireNonNull(Hdf5Entries.type(attribute.getDataType()));
    ByteBuffer bytes =
        attribute.getBuffer().slice().order(Hdf5Entries.order(attribute.getDataType()));
    return LongStream.range(0, attribute.getSize())
        .mapToDouble(i -> type.get(bytes, (int) i * type.bytes()))
        .toArray();
  }
}
