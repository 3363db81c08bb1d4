package io.github.coreshape.io.array;

import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.stream.Spool;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * ENVI images: raw entries, and a header in a file of its own. The modes are row, column and band,
 * however the bands are interleaved in the file.
 */
public final class Envi {

  private final EnviHeader header;
  private final ReadOptions options;

  private Envi(EnviHeader header, ReadOptions options) {
    this.header = header;
    this.options = options;
  }

  /** A header opens with the word ENVI, alone on its line unless the name leaves no doubt. */
  public static boolean recognizes(Source source, ReadOptions options) throws IOException {
    String rest = source.isNamed("hdr") ? "" : "\\h*+[\r\n]";
    return source.startOfText(options.encoding()).matches("(?si)\\s*+ENVI" + rest + ".*=.*");
  }

  /** Tells whether a file is the header of bare entries. ENVI also writes one beside a TIFF. */
  public static boolean describesEntries(Source source, ReadOptions options) throws IOException {
    return recognizes(source, options) && isBare(new EnviHeader(source, options));
  }

  private static boolean isBare(EnviHeader header) {
    return header.get("file type").matches("(?i)|other|envi(?!.*meta).*");
  }

  /** Reads the image of a header. {@code data} finds the file with the entries. */
  public static Tensor read(Source source, Messages.Reading<Path> data, ReadOptions options)
      throws IOException {
    return Messages.parsing(
        source, () -> new Envi(new EnviHeader(source, options), options).read(data));
  }

  private Tensor read(Messages.Reading<Path> data) throws IOException {
    String kind = header.get("file type").toLowerCase(Locale.ROOT);
    if (!isBare(header)) {
      throw Flaw.unsupported(
          "the file type " + Messages.quote(header.get("file type")),
          "name the image itself, or save it as ENVI Standard");
    }
    for (String key : List.of("major frame offsets", "minor frame offsets")) {
      if (differs(key, 0)) {
        throw Flaw.unsupported(key, "save it as ENVI Standard");
      }
    }
    long[] dims = {header.whole("lines", 1), header.whole("samples", 1), header.whole("bands", 1)};
    ElementType type = type();
    Path file = data.run();
    Recoding recoding = stated(file, dims[2]).recoding(Math.toIntExact(dims[2]), type);
    boolean library = kind.contains("library") && dims[2] == 1;
    ModeLabels labels =
        library
            ? new ModeLabels(
                List.of("spectrum", "band"),
                List.of(labels(dims[0], "spectra names"), bands(dims[1])))
            : new ModeLabels(
                List.of("row", "column", "band"), List.of(List.of(), List.of(), bands(dims[2])));
    Tensor x = recoding.of(stored(file, type, dims));
    if (differs("bbl", 1)) {
      options.note(
          "%s lists some bands as bad, and they were read like the others.", header.source);
    }
    return (library ? x.viewAs(dims[0], dims[1]) : x).withLabels(labels);
  }

  private Tensor stored(Path file, ElementType type, long[] dims) throws IOException {
    String interleave = dims[2] == 1 ? "bip" : header.get("interleave").toLowerCase(Locale.ROOT);
    long[] asStored =
        switch (interleave) {
          case "bip" -> dims;
          case "bil" -> Dims.select(dims, new int[] {0, 2, 1});
          case "bsq" -> Dims.select(dims, new int[] {2, 0, 1});
          default -> throw header.wrong("interleave", "bsq, bil or bip");
        };
    ByteOrder order =
        switch (type.bytes() == 1 ? "0" : header.get("byte order")) {
          case "0" -> ByteOrder.LITTLE_ENDIAN;
          case "1" -> ByteOrder.BIG_ENDIAN;
          default -> throw header.wrong("byte order", "0 for little-endian or 1 for big-endian");
        };
    long start = header.get("header offset").isEmpty() ? 0 : header.whole("header offset", 0);
    boolean byPixel = interleave.equals("bip");
    Tensor x = Raw.entries(file, start, new RawArray(type, order, false, asStored), byPixel);
    return byPixel ? x : byPixel(x, interleave.equals("bil") ? 0 : 1, dims);
  }

  /** Copies an image row by row, so that the bands of each pixel lie together. It takes it over. */
  private Tensor byPixel(Tensor stored, int rowMode, long[] dims) {
    try (stored) {
      Tensor x =
          Spool.like(
              stored.viewAs(dims),
              stored.type(),
              runs -> {
                var sink = Narrowing.into(stored.type(), ByteOrder.nativeOrder(), runs);
                for (long y = 0; y < dims[0]; y++) {
                  try (Tensor row = stored.slice(rowMode, y)) {
                    row.mirrored().forEachRun(sink);
                  }
                }
              });
      if (x.array().isOnDisk()) {
        options.note(
            "The image of %s is streamed from a temporary copy in %s.",
            header.source, System.getProperty("java.io.tmpdir"));
      }
      return x;
    }
  }

  private ElementType type() {
    return switch ((int) Math.min(99, header.whole("data type", 1))) {
      case 1 -> ElementType.UINT8;
      case 2 -> ElementType.INT16;
      case 3 -> ElementType.INT32;
      case 4 -> ElementType.FLOAT32;
      case 5 -> ElementType.FLOAT64;
      case 12 -> ElementType.UINT16;
      case 13 -> ElementType.UINT32;
      case 14 -> ElementType.INT64;
      case 15 -> ElementType.UINT64;
      case 6, 9 -> throw Flaw.complexNumbers();
      default -> throw header.wrong("data type", "one of 1 to 5 or 12 to 15");
    };
  }

  private List<String> bands(long count) {
    List<String> wavelengths = labels(count, "wavelength");
    return wavelengths.isEmpty()
        ? labels(count, "band names")
        : wavelengths.stream()
            .map(text -> isFinite(text) ? Coordinates.spell(Double.parseDouble(text), false) : text)
            .toList();
  }

  private List<String> labels(long count, String key) {
    List<String> labels = header.list(key);
    if (!labels.isEmpty() && labels.size() != count) {
      options.note(
          "%s lists %d values for %s and not %d: they were not used as labels.",
          header.source, labels.size(), Messages.quote(key), count);
      return List.of();
    } else if (labels.stream().anyMatch(label -> label.contains("\ufffd"))) {
      options.note(
          "%s is not UTF-8, so its %s were not used as labels: name its code page, as in --encoding windows-1252.",
          header.source, Messages.quote(key));
      return List.of();
    }
    return labels;
  }

  private static boolean isFinite(String text) {
    return Bands.isNumber(text) && Double.isFinite(Double.parseDouble(text));
  }

  private boolean differs(String key, double idle) {
    return header.list(key).stream()
        .anyMatch(text -> !isFinite(text) || Double.parseDouble(text) != idle);
  }

  /** Gains and offsets give the values. Without them, a reflectance scale factor divides them. */
  private Bands stated(Path file, long count) {
    Bands bands = new Bands(file);
    bands.noData(header.get("data ignore value"));
    Map<String, String> keys = Map.of("scale", "data gain values", "offset", "data offset values");
    keys.forEach(
        (role, key) -> {
          List<String> values = header.list(key);
          if (!values.isEmpty() && values.size() != count) {
            throw header.wrong(key, "one number for each band");
          }
          IntStream.range(0, values.size())
              .forEach(band -> bands.state(role, band, values.get(band)));
        });
    String key = "reflectance scale factor";
    if (differs(key, 1) && !differs("data gain values", 1) && !differs("data offset values", 0)) {
      if (!isFinite(header.get(key)) || !differs(key, 0)) {
        throw header.wrong(key, "one number, such as 10000");
      }
      String scale = String.valueOf(1 / Double.parseDouble(header.get(key)));
      LongStream.range(0, count).forEach(band -> bands.state("scale", band, scale));
    }
    return bands;
  }
}
