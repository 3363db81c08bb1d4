package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Attribute;
import io.github.coreshape.io.array.Dataset;
import io.github.coreshape.io.array.Dataset.Axis;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Ties datasets to their dimension scales: other datasets, which name a mode and hold its
 * coordinates. netCDF-4 keeps its dimensions in this way.
 */
final class DimensionScales {
  /** How netCDF names a scale that has no coordinates. */
  private static final String BARE = "This is a netCDF dimension but not a netCDF variable";

  /** What netCDF puts before a variable that has a dimension's name but is not its coordinates. */
  private static final String RENAMED = "_nc4_non_coord_";

  private record ScaledDataset(
      Hdf5Dataset dataset,
      Map<String, Attribute> attributes,
      List<Long> scales,
      List<String> modeNames) {
    Attribute get(String key) {
      return attributes.getOrDefault(key, Attribute.NONE);
    }

    boolean isBare() {
      return get("NAME").text().startsWith(BARE);
    }
  }

  private final Map<Long, ScaledDataset> all = new LinkedHashMap<>();
  private final Map<Double, Long> byNetcdfId = new HashMap<>();

  void add(long address, Hdf5Dataset dataset, Map<String, Hdf5Values> attributes) {
    Map<String, Attribute> plain = Hdf5Values.plain(attributes);
    Hdf5Values list = attributes.get("DIMENSION_LIST");
    Hdf5Values names = attributes.get("DIMENSION_LABELS");
    boolean isScale = plain.getOrDefault("CLASS", Attribute.NONE).text().equals("DIMENSION_SCALE");
    ScaledDataset found =
        new ScaledDataset(
            dataset,
            plain,
            list != null ? list.references() : isScale ? List.of(address) : List.of(),
            names == null ? List.of() : names.texts());
    all.put(address, found);
    for (double id : isScale ? found.get("_Netcdf4Dimid").numbers() : new double[0]) {
      byNetcdfId.put(id, address);
    }
  }

  boolean areNetcdfs() {
    return !byNetcdfId.isEmpty() || all.values().stream().anyMatch(ScaledDataset::isBare);
  }

  List<Dataset> datasets(boolean netcdf, ReadOptions options) {
    // An unlimited dimension of netCDF is as long as the longest variable on it.
    Map<Long, Long> longest = new HashMap<>();
    List<ScaledDataset> variables = all.values().stream().filter(found -> !found.isBare()).toList();
    for (ScaledDataset found : variables) {
      long[] dims = found.dataset.space.dims();
      IntStream.range(0, dims.length)
          .forEach(n -> longest.merge(scale(found, n), dims[n], Math::max));
    }
    List<Dataset> datasets = new ArrayList<>();
    for (ScaledDataset found : variables) {
      Hdf5Dataset dataset = found.dataset;
      long[] dims = dataset.space.dims();
      List<Axis> axes = new ArrayList<>();
      for (int n = 0; n < dims.length; n++) {
        ScaledDataset scale = all.get(scale(found, n));
        String path = scale == null ? "" : scale.dataset.name;
        String name = n < found.modeNames.size() ? found.modeNames.get(n) : "";
        boolean grows = netcdf && scale != null && dataset.space.limits()[n] == Hdf5Fields.NONE;
        axes.add(
            new Axis(
                name.isEmpty() ? path.substring(path.lastIndexOf('/') + 1) : name,
                scale == null || scale.isBare() ? "" : path,
                grows ? longest.getOrDefault(scale(found, n), dims[n]) : dims[n]));
      }
      datasets.add(
          new Dataset(
              dataset.name.replace(RENAMED, ""),
              dims,
              dataset.isNumeric(),
              found.attributes,
              axes,
              () -> dataset.tensor(options),
              () -> texts(dataset)));
    }
    return datasets;
  }

  /** Returns the address of a mode's scale. A scale of several modes lists the others by number. */
  private long scale(ScaledDataset found, int mode) {
    double[] ids = found.get("_Netcdf4Coordinates").numbers();
    return mode < found.scales.size()
        ? found.scales.get(mode)
        : mode < ids.length ? byNetcdfId.getOrDefault(ids[mode], Hdf5Fields.NONE) : Hdf5Fields.NONE;
  }

  /** Reads strings, or netCDF's rows of single characters. */
  private static List<String> texts(Hdf5Dataset dataset) {
    Hdf5Values values = dataset.values();
    long[] dims = dataset.space.dims();
    Datatype type = values.type();
    if (dims.length == 2 && type.bytes() == 1) {
      type = new Datatype(type.kind(), (int) dims[1], null, type.order());
    }
    return new Hdf5Values(type, values.entries()).texts();
  }
}
