package io.github.coreshape.io.array;

import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Xml;
import io.github.coreshape.linalg.ElementType;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.commons.lang3.math.NumberUtils;
import org.w3c.dom.Element;

/**
 * What is stated for the bands of an image: the stored number that stands for no data, and each
 * band's scale and offset. As in GDAL, an .aux.xml file beside the image has the last word.
 */
public final class Bands {
  private final Map<Long, Double> scales = new HashMap<>();
  private final Map<Long, Double> offsets = new HashMap<>();
  private String noData;

  /** Starts with the no-data value as it is written, or "". */
  public Bands(String noData) {
    this.noData = noData;
  }

  /** Takes what an item of GDAL's calls a band's "scale" or "offset", and passes over any other. */
  public void state(String role, long band, String text) {
    if (role.matches("(?i)scale|offset")) {
      (role.equalsIgnoreCase("scale") ? scales : offsets).put(band, number(text));
    }
  }

  /** Returns the way to the values of so many bands, after all that the image itself states. */
  public Recoding recoding(Path image, int count, ElementType type) throws IOException {
    Path mask = image.resolveSibling(image.getFileName() + ".msk");
    Path sidecar = image.resolveSibling(image.getFileName() + ".aux.xml");
    if (Files.exists(mask)) {
      throw Flaw.unsupported(
          "the mask in " + mask,
          "copy the image with gdal_translate --config GDAL_TIFF_INTERNAL_MASK YES, which puts the mask within a TIFF");
    } else if (Files.isRegularFile(sidecar)) {
      readSidecar(new String(Files.readAllBytes(sidecar), StandardCharsets.UTF_8), count);
    }
    long length = scales.isEmpty() && offsets.isEmpty() ? 1 : count;
    return Recoding.of(
        marks(type),
        LongStream.range(0, length).mapToDouble(band -> scales.getOrDefault(band, 1.0)).toArray(),
        LongStream.range(0, length).mapToDouble(band -> offsets.getOrDefault(band, 0.0)).toArray());
  }

  private void readSidecar(String xml, int count) {
    List<String> marks = new ArrayList<>();
    long band = 0;
    for (Element element : Xml.elements(xml.replace("\ufeff", ""), "*")) {
      band = Xml.count(element, "band", band);
      state(element.getLocalName(), band - 1, element.getTextContent().strip());
      if (element.getLocalName().equals("NoDataValue")) {
        noData = element.getTextContent().strip();
        marks.add(noData);
      }
    }
    if (xml.contains("<NoDataValue") && !marks.equals(Collections.nCopies(count, noData))) {
      throw Flaw.unsupported(
          "an .aux.xml file with no-data values other than one for all bands",
          "give all the same, as with gdalwarp -dstnodata");
    }
  }

  /** Returns the stored numbers that stand for no data. */
  private double[] marks(ElementType type) {
    if (noData.matches("(?i)|[+-]?nan|.*#(ind|qnan)")) {
      return new double[0];
    } else if (noData.matches("(?i)[+-]?(1\\.#)?inf(inity)?")) {
      return new double[] {(noData.startsWith("-") ? -1 : 1) * Double.POSITIVE_INFINITY};
    }
    // The largest double overflows when it is written with too few digits.
    double mark = Math.max(-Double.MAX_VALUE, Math.min(Double.MAX_VALUE, number(noData)));
    return Recoding.marks(mark, type);
  }

  private static double number(String text) {
    double number = NumberUtils.toDouble(text, Double.NaN);
    if (Double.isNaN(number)) {
      throw Flaw.unsupported(Text.quote(text) + " where one number belongs", "correct it");
    }
    return number;
  }
}
