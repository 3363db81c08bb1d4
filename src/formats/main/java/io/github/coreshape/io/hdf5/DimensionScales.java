package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Attribute;
import io.github.coreshape.io.array.Dataset;
import io.github.coreshape.io.array.Dataset.Dimension;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.tensor.Tensor;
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

  private record Entry(Hdf5Dataset dataset, Map<String, Attribute> attributes) {
    Attribute get(String key) {
      return attributes.getOrDefault(key, Attribute.NONE);
    }

    boolean isScale() {
      return get("CLASS").text().equals("DIMENSION_SCALE");
    }

    boolean isBare() {
      return get("NAME").text().startsWith(BARE);
    }
  }

  private final Map<Long, Entry> byAddress = new LinkedHashMap<>();
  private final Map<Double, Long> byNetcdfId = new HashMap<>();

  /** An unlimited dimension of netCDF is as long as the longest variable on it. */
  private final Map<Long, Long> longest = new HashMap<>();

  void add(Hdf5Dataset dataset) {
    Entry entry = new Entry(dataset, dataset.header().attributes());
    byAddress.put(dataset.header().address, entry);
    for (double id : entry.isScale() ? entry.get("_Netcdf4Dimid").numbers() : new double[0]) {
      byNetcdfId.put(id, dataset.header().address);
    }
  }

  boolean areNetcdfs() {
    return !byNetcdfId.isEmpty() || byAddress.values().stream().anyMatch(Entry::isBare);
  }

  Map<String, Dataset> datasets(boolean netcdf, ReadOptions options) {
    List<Entry> variables = byAddress.values().stream().filter(entry -> !entry.isBare()).toList();
    for (Entry entry : netcdf ? variables : List.<Entry>of()) {
      long[] dims = entry.dataset.space().dims();
      IntStream.range(0, dims.length)
          .forEach(n -> longest.merge(scale(entry, n), dims[n], Math::max));
    }
    Map<String, Dataset> datasets = new LinkedHashMap<>();
    for (Entry entry : variables) {
      Hdf5Dataset stored = entry.dataset;
      String name = stored.name().replace(RENAMED, "");
      long[] dims = stored.space().dims();
      List<Dimension> axes = IntStream.range(0, dims.length).mapToObj(n -> axis(entry, n)).toList();
      boolean numeric = stored.type().isNumeric();
      Messages.Reading<Tensor> reader = () -> stored.tensor(options);
      datasets.put(
          name, new Dataset(name, dims, numeric, entry.attributes, axes, reader, stored::texts));
    }
    return datasets;
  }

  private Dimension axis(Entry entry, int mode) {
    List<String> labels = entry.get("DIMENSION_LABELS").texts();
    String label = mode < labels.size() ? labels.get(mode) : "";
    long length = entry.dataset.space().dims()[mode];
    Entry scale = byAddress.get(scale(entry, mode));
    if (scale == null) {
      return new Dimension(label, "", length);
    }
    String path = scale.dataset.name();
    boolean grows = entry.dataset.space().limits()[mode] == Hdf5Fields.NONE;
    return new Dimension(
        label.isEmpty() ? path.substring(path.lastIndexOf('/') + 1) : label,
        scale.isBare() ? "" : path,
        grows ? longest.getOrDefault(scale(entry, mode), length) : length);
  }

  /** Returns the address of a mode's scale. A scale of several modes lists the others by number. */
  private long scale(Entry entry, int mode) {
    double[] listed = entry.get("DIMENSION_LIST").numbers();
    double[] ids = entry.get("_Netcdf4Coordinates").numbers();
    if (mode < listed.length) {
      return (long) listed[mode];
    } else if (mode == 0 && entry.isScale()) {
      return entry.dataset.header().address;
    }
    return mode < ids.length
        ? byNetcdfId.getOrDefault(ids[mode], Hdf5Fields.NONE)
        : Hdf5Fields.NONE;
  }
}
