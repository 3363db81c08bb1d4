package io.github.coreshape.io.array;

import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Dataset.Dimension;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.stream.StoredBytes;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Tensor;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.io.IOUtils;

/**
 * netCDF 3 in its three forms: classic, 64-bit offsets and 64-bit data. A header lists dimensions,
 * attributes and variables. Variables whose first dimension is the unlimited one take turns in the
 * file, record by record.
 */
public final class Netcdf3 {
  /** The types by their codes, which count from 1. */
  private static final List<ElementType> TYPES =
      List.of(
          ElementType.INT8,
          ElementType.UINT8,
          ElementType.INT16,
          ElementType.INT32,
          ElementType.FLOAT32,
          ElementType.FLOAT64,
          ElementType.UINT8,
          ElementType.UINT16,
          ElementType.UINT32,
          ElementType.INT64,
          ElementType.UINT64);

  private static final int CHAR = 2;

  // The tags of the header's lists.
  private static final int DIMENSIONS = 10;
  private static final int VARIABLES = 11;
  private static final int ATTRIBUTES = 12;

  /** Where a variable starts, and the size of all of it or else of each of its records. */
  private record Place(long start, long bytes, boolean inRecords) {}

  private final Source source;
  private final DataInputStream in;
  private final int version;
  private final long records;
  private final List<Dimension> dimensions = new ArrayList<>();
  private final List<Place> places = new ArrayList<>();

  private Netcdf3(Source source, InputStream in) throws IOException {
    this.source = source;
    this.in = new DataInputStream(in);
    version = this.in.readInt() & 0xff;
    records = version == 5 ? this.in.readLong() : this.in.readInt();
    if (records < 0) {
      throw Flaw.unsupported("records that were never counted", "copy it with nccopy");
    }
  }

  public static boolean recognizes(Source source) {
    return List.of("CDF\1", "CDF\2", "CDF\5").stream().anyMatch(source.start()::startsWith);
  }

  public static List<Variable> variables(Source source, ReadOptions options) throws IOException {
    try (InputStream in = source.open()) {
      return new Netcdf3(source, in).variables(options);
    }
  }

  private List<Variable> variables(ReadOptions options) throws IOException {
    for (long left = list(DIMENSIONS); left > 0; left--) {
      String name = name();
      dimensions.add(new Dimension(name, name, count()));
    }
    Map<String, Attribute> global = attributes();
    Map<String, Dataset> datasets = new LinkedHashMap<>();
    for (long left = list(VARIABLES); left > 0; left--) {
      Dataset dataset = dataset();
      datasets.put(dataset.name(), dataset);
    }
    long first = places.stream().filter(Place::inRecords).mapToLong(Place::start).min().orElse(0);
    long end = first + records * recordBytes();
    // SciPy writes a single number over the second record.
    Flaw.unless(
        places.stream().allMatch(at -> at.inRecords || at.start < first || at.start >= end),
        "a variable was written over its records");
    return new Datasets(source.path(), datasets, true, options).variables(global);
  }

  /** Reads what the header says of a variable. There the unlimited dimension has the length 0. */
  private Dataset dataset() throws IOException {
    String name = name();
    List<Dimension> axes = new ArrayList<>();
    for (long left = count(); left > 0; left--) {
      axes.add(dimensions.get(Math.toIntExact(count())));
    }
    boolean inRecords = !axes.isEmpty() && axes.get(0).length() == 0;
    if (inRecords) {
      axes.set(0, new Dimension(axes.get(0).name(), axes.get(0).name(), records));
    }
    long[] dims = axes.stream().mapToLong(Dimension::length).toArray();
    Map<String, Attribute> attributes = attributes();
    int code = in.readInt();
    in.skipNBytes(version == 5 ? 8 : 4); // Its size, which overflows for a large variable.
    long start = version == 1 ? in.readInt() : in.readLong();
    Flaw.unless(start > 0, "a variable starts before the file does");
    long size = Arrays.stream(dims).skip(inRecords ? 1 : 0).reduce(1, Math::multiplyExact);
    Place place = new Place(start, Math.multiplyExact(size, type(code).bytes()), inRecords);
    places.add(place);
    long[] lengths = dims.length == 0 ? new long[] {1} : dims;
    RawArray array = new RawArray(type(code), ByteOrder.BIG_ENDIAN, false, lengths);
    Messages.Reading<Tensor> stored = () -> read(array, place);
    return new Dataset(
        name, dims, code != CHAR, attributes, axes, stored, () -> texts(stored.run()));
  }

  /** Returns the size of one record, in which variables are padded if there are several. */
  private long recordBytes() {
    long[] sizes = places.stream().filter(Place::inRecords).mapToLong(Place::bytes).toArray();
    return sizes.length == 1
        ? sizes[0]
        : Arrays.stream(sizes).map(size -> size + (-size & 3)).reduce(0, Math::addExact);
  }

  private Tensor read(RawArray array, Place place) throws IOException {
    long stride = recordBytes();
    if (!place.inRecords || place.bytes == stride) {
      return array.inFile(source.path(), place.start);
    } else if (Math.multiplyExact(records - 1, stride)
        > source.size() - place.start - place.bytes) {
      throw new EOFException();
    }
    TensorBuilder builder = new TensorBuilder(array.type(), false, array.dims());
    try (InputStream data = source.open()) {
      for (long record = 0; record < records; record++) {
        data.skipNBytes(record == 0 ? place.start : stride - place.bytes);
        array.copy(data, place.bytes / array.type().bytes(), builder);
      }
    }
    return builder.build();
  }

  /** Makes a string of each row of characters. */
  private static List<String> texts(Tensor characters) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    characters.forEachRun(StoredBytes.into(out, ElementType.UINT8));
    ByteBuffer all = ByteBuffer.wrap(out.toByteArray());
    int width = all.limit() / (int) characters.dim(0);
    return IntStream.range(0, all.limit() / width)
        .mapToObj(row -> RawArray.text(all.slice(row * width, width)).stripTrailing())
        .toList();
  }

  private Map<String, Attribute> attributes() throws IOException {
    Map<String, Attribute> attributes = new HashMap<>();
    for (long left = list(ATTRIBUTES); left > 0; left--) {
      String name = name();
      int code = in.readInt();
      ByteBuffer bytes = padded(Math.multiplyExact(count(), type(code).bytes()));
      attributes.put(
          name,
          code == CHAR
              ? new Attribute(List.of(RawArray.text(bytes)), new double[0])
              : new Attribute(List.of(), RawArray.decode(bytes, type(code))));
    }
    return attributes;
  }

  private static ElementType type(int code) {
    return TYPES.get(code - 1);
  }

  private long list(int tag) throws IOException {
    int found = in.readInt();
    long count = count();
    Flaw.unless(found == tag || (found == 0 && count == 0), "its header lacks a list");
    return count;
  }

  private long count() throws IOException {
    long count = version == 5 ? in.readLong() : Integer.toUnsignedLong(in.readInt());
    Flaw.unless(count >= 0, "its header has a negative count");
    return count;
  }

  private String name() throws IOException {
    return RawArray.text(padded(count()));
  }

  private ByteBuffer padded(long length) throws IOException {
    Flaw.unless(length <= source.size(), "it is truncated");
    byte[] bytes = IOUtils.toByteArray(in, Math.toIntExact(length));
    in.skipNBytes(-length & 3);
    return ByteBuffer.wrap(bytes);
  }
}
