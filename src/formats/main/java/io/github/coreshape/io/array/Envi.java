package io.github.coreshape.io.array;

import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.stream.Spool;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.FileStorage;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * ENVI images: raw entries, and a header in a file of its own. The modes are row, column and band,
 * however the bands are interleaved in the file.
 */
public record Envi(EnviHeader header, ReadOptions options) {

  public Envi(Source source, ReadOptions options) throws IOException {
    this(new EnviHeader(source, options), options);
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

  /** Reads the image. {@code data} finds the file with the entries. */
  public Tensor read(Messages.Reading<Path> data) throws IOException {
    String kind = header.get("file type");
    if (!isBare(header)) {
      throw Flaw.unsupported("the file type " + Text.quote(kind), "name the image itself");
    } else if (differs("major frame offsets", 0) || differs("minor frame offsets", 0)) {
      throw Flaw.unsupported("frame offsets", "save it as ENVI Standard");
    }
    long[] dims = {header.whole("lines", 1), header.whole("samples", 1), header.whole("bands", 1)};
    Dims.size(dims);
    int count = (int) dims[2];
    ElementType type = type();
    Path file = data.run();
    Recoding recoding = stated(count).recoding(file, count, type);
    boolean library = kind.matches("(?i).*library.*") && count == 1;
    List<String> bands = bands(library ? dims[1] : count);
    List<String> spectra = library ? labels(dims[0], "spectra names") : List.of();
    Tensor x = recoding.of(stored(file, type, dims));
    if (differs("bbl", 1)) {
      options.note("%s lists some bands as bad, and they were kept.", header.source);
    }
    if (library) {
      x = Tensors.viewAs(x, dims[0], dims[1]);
      return x.withLabels(new ModeLabels(List.of("spectrum", "band"), List.of(spectra, bands)));
    }
    List<String> names = List.of("row", "column", "band");
    return x.withLabels(new ModeLabels(names, List.of(List.of(), List.of(), bands)));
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
    RawArray array = new RawArray(type, order, false, asStored);
    Source data = array.open(file, start);
    if (interleave.equals("bip")) {
      return array.read(data, start);
    }
    // It is about to be copied, so it stays in its file if it can.
    NdArray inFile = new NdArray(FileStorage.of(file, start, type, order), false, asStored);
    try (Tensor stored = data.gzipped() ? array.read(data, start) : Tensor.of(inFile)) {
      return byPixel(stored, interleave.equals("bil") ? 0 : 1, dims);
    }
  }

  /** Copies an image row by row, so that the bands of each pixel lie together. */
  private Tensor byPixel(Tensor stored, int rowMode, long[] dims) {
    Consumer<ObjIntConsumer<double[]>> rows =
        sink -> {
          for (long y = 0; y < dims[0]; y++) {
            try (Tensor row = stored.slice(rowMode, y)) {
              Tensors.mirrored(row).forEachRun(sink);
            }
          }
        };
    Tensor x = Spool.like(Tensors.viewAs(stored, dims), stored.type(), rows);
    if (Tensors.array(x).isStreamed()) {
      String folder = System.getProperty("java.io.tmpdir");
      options.note("%s is streamed from a temporary copy in %s.", header.source, folder);
    }
    return x;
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
    List<String> wavelengths = labels(count, "wavelength").stream().map(Envi::spell).toList();
    return wavelengths.isEmpty() ? labels(count, "band names") : wavelengths;
  }

  private static String spell(String wavelength) {
    double number = NumberUtils.toDouble(wavelength, Double.NaN);
    return Double.isFinite(number) ? Datasets.spell(number, false) : wavelength;
  }

  private List<String> labels(long count, String key) {
    List<String> labels = header.list(key);
    if (!labels.isEmpty() && labels.size() != count) {
      options.note(
          "%s lists %d values for %s and not %d: they were not used as labels.",
          header.source, labels.size(), Text.quote(key), count);
      return List.of();
    } else if (labels.stream().anyMatch(label -> label.contains("\ufffd"))) {
      options.note(
          "%s is not UTF-8, so its %s were not used as labels: name its code page, as in --encoding windows-1252.",
          header.source, Text.quote(key));
      return List.of();
    }
    return labels;
  }

  private boolean differs(String key, double idle) {
    return header.list(key).stream()
        .anyMatch(text -> NumberUtils.toDouble(text, Double.NaN) != idle);
  }

  /** Gains and offsets give the values. Without them, a reflectance scale factor divides them. */
  private Bands stated(int count) {
    Bands bands = new Bands(header.get("data ignore value"));
    state(bands, "scale", "data gain values", count);
    state(bands, "offset", "data offset values", count);
    String key = "reflectance scale factor";
    if (differs(key, 1) && !differs("data gain values", 1) && !differs("data offset values", 0)) {
      double scale = 1 / NumberUtils.toDouble(header.get(key), Double.NaN);
      if (!Double.isFinite(scale) || scale == 0) {
        throw header.wrong(key, "one number, such as 10000");
      }
      IntStream.range(0, count).forEach(band -> bands.state("scale", band, String.valueOf(scale)));
    }
    return bands;
  }

  private void state(Bands bands, String role, String key, int count) {
    List<String> values = header.list(key);
    if (!values.isEmpty() && values.size() != count) {
      throw header.wrong(key, "one number for each band");
    }
    IntStream.range(0, values.size()).forEach(band -> bands.state(role, band, values.get(band)));
  }
}
