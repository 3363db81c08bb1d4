package io.github.coreshape.io.array;

import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Dataset.Axis;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * netCDF 3 in its three forms: classic, 64-bit offsets and 64-bit data. A header lists dimensions,
 * attributes and variables. Variables whose first dimension is the unlimited one take turns in the
 * file, record by record.
 */
public final class Netcdf3 {
  /** By their codes, which count from 1. */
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

  /** A variable as the header has it, where the unlimited dimension has the length 0. */
  private record Entry(
      String name, List<Axis> axes, Map<String, Attribute> attributes, int code, long start) {
    boolean inRecords() {
      return !axes.isEmpty() && axes.get(0).length() == 0;
    }

    /** Returns the size of the whole variable, or of one record of it. */
    long bytes() {
      return axes.stream()
          .mapToLong(axis -> Math.max(1, axis.length()))
          .reduce(type(code).bytes(), Math::multiplyExact);
    }
  }

  private final Source source;
  private final DataInputStream in;
  private final int version;
  private long recordBytes;

  private Netcdf3(Source source, InputStream in) throws IOException {
    this.source = source;
    this.in = new DataInputStream(in);
    version = this.in.readInt() & 0xff;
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
    long stated = version == 5 ? in.readLong() : in.readInt();
    List<Axis> dimensions = new ArrayList<>();
    for (long left = list(DIMENSIONS); left > 0; left--) {
      String name = name();
      dimensions.add(new Axis(name, name, count()));
    }
    Map<String, Attribute> global = attributes();
    List<Entry> entries = new ArrayList<>();
    for (long left = list(VARIABLES); left > 0; left--) {
      entries.add(entry(dimensions));
    }
    List<Entry> inRecords = entries.stream().filter(Entry::inRecords).toList();
    for (Entry entry : inRecords) {
      long padding = inRecords.size() == 1 ? 0 : -entry.bytes() & 3;
      recordBytes = Math.addExact(recordBytes, entry.bytes() + padding);
    }
    boolean uncounted = stated == -1 && !inRecords.isEmpty(); // It was written as a stream.
    long records = uncounted ? (source.size() - inRecords.get(0).start) / recordBytes : stated;
    for (Entry entry : inRecords.isEmpty() ? List.<Entry>of() : entries) {
      long inside = entry.start - inRecords.get(0).start;
      // SciPy writes a single number over the second record.
      Flaw.unless(
          entry.inRecords() || inside < 0 || inside / recordBytes >= records,
          "the variable " + Messages.quote(entry.name) + " was written over its records");
    }
    List<Dataset> datasets = entries.stream().map(entry -> dataset(entry, records)).toList();
    return new Datasets(source.path(), datasets, true, options).variables(global);
  }

  private Entry entry(List<Axis> dimensions) throws IOException {
    String name = name();
    List<Axis> axes = new ArrayList<>();
    for (long left = count(); left > 0; left--) {
      Axis axis = dimensions.get(Math.toIntExact(count()));
      Flaw.unless(axis.length() > 0 || axes.isEmpty(), "an inner dimension is unlimited");
      axes.add(axis);
    }
    Map<String, Attribute> attributes = attributes();
    int code = in.readInt();
    in.skipNBytes(version == 5 ? 8 : 4); // Its size, which overflows for a large variable.
    long start = version == 1 ? in.readInt() : in.readLong();
    Flaw.unless(start > 0, "a variable starts before the file does");
    return new Entry(name, axes, attributes, code, start);
  }

  private Dataset dataset(Entry entry, long records) {
    List<Axis> axes =
        entry.axes.stream()
            .map(axis -> axis.length() > 0 ? axis : new Axis(axis.name(), axis.name(), records))
            .toList();
    long[] dims = axes.stream().mapToLong(Axis::length).toArray();
    Messages.Reading<Tensor> stored = () -> stored(entry, dims.length == 0 ? new long[] {1} : dims);
    return new Dataset(
        entry.name,
        dims,
        entry.code != CHAR,
        entry.attributes,
        axes,
        stored,
        () -> texts(stored.run()));
  }

  private Tensor stored(Entry entry, long[] dims) throws IOException {
    RawArray array = new RawArray(type(entry.code), ByteOrder.BIG_ENDIAN, false, dims);
    long bytes = entry.bytes();
    if (!entry.inRecords() || bytes == recordBytes) {
      return array.inFile(source.path(), entry.start);
    }
    long perRecord = Dims.size(dims) / dims[0];
    if (Math.multiplyExact(dims[0] - 1, recordBytes) > source.size() - entry.start - bytes) {
      throw new EOFException();
    }
    try (InputStream data = source.open()) {
      return array.build(
          builder -> {
            for (long record = 0; record < dims[0]; record++) {
              data.skipNBytes(record == 0 ? entry.start : recordBytes - bytes);
              array.copy(data, record * perRecord, perRecord, builder);
            }
          });
    }
  }

  /** Makes a string of each row of characters. */
  private static List<String> texts(Tensor characters) {
    try (characters) {
      double[] codes = characters.toArray();
      byte[] bytes = new byte[codes.length];
      IntStream.range(0, bytes.length).forEach(i -> bytes[i] = (byte) (int) codes[i]);
      int width = (int) (characters.size() / characters.dim(0));
      return IntStream.range(0, (int) characters.dim(0))
          .mapToObj(
              row ->
                  text(Arrays.copyOfRange(bytes, row * width, (row + 1) * width)).stripTrailing())
          .toList();
    }
  }

  private Map<String, Attribute> attributes() throws IOException {
    Map<String, Attribute> attributes = new HashMap<>();
    for (long left = list(ATTRIBUTES); left > 0; left--) {
      String name = name();
      int code = in.readInt();
      byte[] bytes = padded(Math.multiplyExact(count(), type(code).bytes()));
      attributes.put(
          name,
          code == CHAR
              ? new Attribute(text(bytes))
              : new Attribute(RawArray.decode(ByteBuffer.wrap(bytes), type(code))));
    }
    return attributes;
  }

  private static ElementType type(int code) {
    Flaw.unless(code >= 1 && code <= TYPES.size(), "it names no type of netCDF");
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
    return text(padded(count()));
  }

  private byte[] padded(long length) throws IOException {
    if (length > source.size()) {
      throw new EOFException();
    }
    byte[] bytes = new byte[Math.toIntExact(length)];
    in.readFully(bytes);
    in.skipNBytes(-length & 3);
    return bytes;
  }

  private static String text(byte[] bytes) {
    return new String(bytes, StandardCharsets.UTF_8).split("\0", 2)[0];
  }
}
