package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.XmlElement;
import io.github.coreshape.linalg.ElementType;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.LongStream;

/**
 * What is stated for the bands of an image: the stored number that stands for no data, and each
 * band's scale and offset. As in GDAL, an .aux.xml file beside the image has the last word.
 */
public final class Bands {
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d{1,400}+\\.?\\d*+|\\.\\d++)([eE][+-]?\\d{1,3})?");

  private final Path file;
  private final Map<Long, Double> scales = new HashMap<>();
  private final Map<Long, Double> offsets = new HashMap<>();
  private String noData = "";

  /** Starts with nothing stated for the image in this file. */
  public Bands(Path file) {
    this.file = file;
  }

  public void noData(String text) {
    noData = text;
  }

  /** Takes what an item of GDAL's calls a band's "scale" or "offset", and passes over any other. */
  public void state(String role, long band, String text) {
    if (role.matches("(?i)scale|offset")) {
      (role.equalsIgnoreCase("scale") ? scales : offsets).put(band, number(text));
    }
  }

  /** Returns the stored numbers that stand for no data. */
  private double[] marks(ElementType type) {
    String text = noData.toLowerCase(Locale.ROOT);
    if (text.matches("|[+-]?nan|.*#(ind|qnan)")) {
      return new double[0];
    } else if (text.matches("[+-]?(1\\.#)?inf(inity)?")) {
      return new double[] {
        text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY
      };
    }
    // The largest double overflows when it is written with too few digits.
    return Recoding.marks(
        Math.max(-Double.MAX_VALUE, Math.min(Double.MAX_VALUE, number(text))), type);
  }

  /** Returns the way to the values of so many bands, after all that the image itself states. */
  public Recoding recoding(int count, ElementType type) throws IOException {
    if (Files.exists(beside(".msk"))) {
      throw Messages.unsupported(
          file,
          "the mask in " + beside(".msk"),
          "copy the image with gdal_translate --config GDAL_TIFF_INTERNAL_MASK YES, which puts the mask within a TIFF");
    } else if (Files.isRegularFile(beside(".aux.xml"))) {
      readSidecar(count);
    }
    long length = scales.isEmpty() && offsets.isEmpty() ? 1 : count;
    return Recoding.of(
        marks(type),
        LongStream.range(0, length).mapToDouble(band -> scales.getOrDefault(band, 1.0)).toArray(),
        LongStream.range(0, length).mapToDouble(band -> offsets.getOrDefault(band, 0.0)).toArray());
  }

  private void readSidecar(int count) throws IOException {
    List<String> marks = new ArrayList<>();
    long band = 0;
    String xml = new String(Files.readAllBytes(beside(".aux.xml")), StandardCharsets.UTF_8);
    for (XmlElement element : XmlElement.all(xml.replace("\ufeff", ""))) {
      band = element.count("band", band);
      state(element.name(), band - 1, element.text().toString().strip());
      if (element.name().equals("NoDataValue")) {
        marks.add(element.text().toString().strip());
      }
    }
    if (xml.contains("<NoDataValue") && (marks.size() != count || Set.copyOf(marks).size() > 1)) {
      throw Messages.unsupported(
          beside(".aux.xml"),
          "no-data values other than one for all bands",
          "give all the same, as with gdalwarp -dstnodata");
    }
    noData = marks.isEmpty() ? noData : marks.get(0);
  }

  private Path beside(String ending) {
    return file.resolveSibling(file.getFileName() + ending);
  }

  static boolean isNumber(String text) {
    return NUMBER.matcher(text).matches();
  }

  private double number(String text) {
    if (!isNumber(text)) {
      throw new BadInputException(
          "What is stated for the bands of %s has %s where one number belongs: correct it.",
          file, Messages.quote(text));
    }
    return Double.parseDouble(text);
  }
}
