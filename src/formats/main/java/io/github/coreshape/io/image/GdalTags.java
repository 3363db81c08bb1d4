package io.github.coreshape.io.image;

import io.github.coreshape.io.array.Narrowing;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.linalg.ElementType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** What GDAL and GeoTIFF add to a TIFF: the value that stands for no data, and names of bands. */
final class GdalTags {
  /** The ends of float32 are common marks, and are often written with as few as six digits. */
  private static final double NEAR_END = Float.MAX_VALUE * (1 - 1e-5);

  private final boolean present;
  private final Map<String, String> names = new HashMap<>();

  GdalTags(TiffDirectory tags, Consumer<String> notes) throws IOException {
    present =
        List.of(TiffTag.GEO_KEYS, TiffTag.GEO_SCALE, TiffTag.GDAL_METADATA, TiffTag.GDAL_NO_DATA)
            .stream()
            .anyMatch(tag -> tags.count(tag) > 0);
    for (XmlElement item : XmlElement.all(tags.text(TiffTag.GDAL_METADATA))) {
      String role = item.get("role");
      if (role.equals("description")) {
        names.put(item.get("sample"), item.text().toString().strip());
      } else if (role.matches("scale|offset")
          && !item.text()
              .toString()
              .strip()
              .matches(role.equals("scale") ? "1(\\.0*)?" : "0(\\.0*)?")) {
        notes.accept(
            "states a scale or an offset, which was not applied: its samples were read as stored.");
      }
    }
    Path path = tags.file().path();
    Path side = path.resolveSibling(path.getFileName() + ".aux.xml");
    if (Files.exists(path.resolveSibling(path.getFileName() + ".msk"))
        || (Files.isRegularFile(side) && Source.of(side).start().contains("NoDataValue"))) {
      notes.accept(
          "has a mask or a no-data value in a file beside it, which was not applied: save it within the TIFF.");
    }
  }

  boolean isPresent() {
    return present;
  }

  /** Returns the name of each band, or none unless all have one. */
  List<String> bandNames(int bands) {
    List<String> all =
        IntStream.range(0, Math.min(bands, names.size()))
            .mapToObj(band -> names.getOrDefault("" + band, ""))
            .toList();
    return all.size() < bands || all.contains("") ? List.of() : all;
  }

  /** Returns the sample that stands for no data, or NaN. */
  double noData(TiffDirectory tags, ElementType type) throws IOException {
    String text = tags.text(TiffTag.GDAL_NO_DATA).toLowerCase(Locale.ROOT).replace(',', '.');
    if (text.isEmpty() || text.contains("nan") || text.contains("#ind")) {
      return Double.NaN;
    } else if (text.contains("inf")) {
      return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    } else if (text.length() > 400
        || !text.matches("[+-]?(\\d++\\.?\\d*+|\\.\\d++)(e[+-]?\\d++)?")) {
      throw Messages.damaged(tags.file().path(), "its no-data value is " + Messages.quote(text));
    }
    double value = Double.parseDouble(text);
    return type == ElementType.FLOAT32
        ? (float) Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, value))
        : value;
  }

  static boolean isNoData(double value, double noData) {
    return value == noData || (isNearEnd(noData) && isNearEnd(value) && value * noData > 0);
  }

  private static boolean isNearEnd(double value) {
    return Math.abs(value) >= NEAR_END && Math.abs(value) <= Float.MAX_VALUE;
  }

  /** Returns the bytes of a sample in a tile that the file leaves out: no data, or else 0. */
  byte[] absent(TiffPage page) throws IOException {
    ByteBuffer sample = ByteBuffer.allocate(page.type().bytes()).order(page.tags().file().order());
    if (page.tags().count(TiffTag.GDAL_NO_DATA) > 0) {
      // Half precision seldom holds the value that the tag states.
      double mark =
          page.type() == ElementType.FLOAT16 ? Double.NaN : noData(page.tags(), page.type());
      Narrowing.encode(sample, page.type(), mark);
    }
    return sample.array();
  }
}
