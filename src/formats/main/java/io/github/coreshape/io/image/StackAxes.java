package io.github.coreshape.io.image;

import io.github.coreshape.base.Text;
import io.github.coreshape.io.array.Axis;
import io.github.coreshape.io.file.Xml;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.w3c.dom.Element;

/**
 * The modes that a TIFF's pages run through, as ImageJ, OME or tifffile state them in its
 * description. Where that does not fit the pages, they make one mode, so none is ever dropped.
 */
final class StackAxes {
  private static final Map<Character, String> NAMES =
      Map.of('T', "time", 'Z', "slice", 'C', "channel");
  private static final Pattern SHAPE =
      Pattern.compile("^(?:\\{.*?\"shape\": ?\\[|shape=\\()([\\d, ]{1,600})[\\])]");
  private static final Pattern LETTERS = Pattern.compile("\"axes\": ?\"([A-Z]{1,64})\"");

  private StackAxes() {}

  static boolean isKnown(String description) {
    return isImageJ(description) || isOme(description) || SHAPE.matcher(description).find();
  }

  private static boolean isImageJ(String description) {
    return description.startsWith("ImageJ=") || description.startsWith("SCIFIO=");
  }

  private static boolean isOme(String description) {
    return description.endsWith("OME>");
  }

  static List<Axis> of(String description, TiffPage page, int pages, Consumer<String> notes) {
    List<Axis> axes = isOme(description) ? ome(description) : stated(description, page);
    if (Axis.span(axes) == pages) {
      return axes;
    } else if (Axis.span(axes) > 1 || isOme(description)) {
      notes.accept(
          "has a description that does not fit its pages, or names other files, so the pages"
              + " were read in their order.");
    }
    return List.of(new Axis("page", pages));
  }

  /** Returns how many pages a description says lie under the tags of one. */
  static double untagged(String description, TiffPage page, int directories) {
    boolean shares =
        isImageJ(description) ? directories == 1 : description.contains("\"truncated\": true");
    return shares ? Axis.span(stated(description, page)) : 1;
  }

  private static List<Axis> stated(String description, TiffPage page) {
    return isImageJ(description) ? imageJ(description, page) : shaped(description, page);
  }

  private static List<Axis> imageJ(String description, TiffPage page) {
    long channels = count(description, "channels");
    long slices = count(description, "slices");
    long frames = count(description, "frames");
    long images = count(description, "images");
    if (channels == page.samples && images != channels * slices * frames) {
      channels = 1; // They are the colours within each page.
    } else if (channels == page.planes && channels > 1) {
      images /= channels;
      channels = 1;
    }
    Map<Character, Long> lengths = Map.of('C', channels, 'Z', slices, 'T', frames);
    Matcher order = Pattern.compile("(?m)^order=([czt]{3})").matcher(description);
    List<Axis> axes = new ArrayList<>();
    for (char letter :
        (order.find() ? order.group(1) : "czt").toUpperCase(Locale.ROOT).toCharArray()) {
      axes.add(0, new Axis(name(letter), lengths.getOrDefault(letter, 1L)));
    }
    return Axis.span(axes) == 1 ? List.of(new Axis("page", images)) : axes;
  }

  private static long count(String description, String key) {
    Matcher line = Pattern.compile("(?m)^" + key + "=([1-9]\\d{0,8})\\s*$").matcher(description);
    return line.find() ? Long.parseLong(line.group(1)) : 1;
  }

  private static String name(char letter) {
    return NAMES.getOrDefault(letter, "page");
  }

  /** Takes the modes of the array that tifffile saved, less those within a page. */
  private static List<Axis> shaped(String description, TiffPage page) {
    Matcher shape = SHAPE.matcher(description);
    Matcher letters = LETTERS.matcher(description);
    String named = letters.find() ? letters.group(1) : "";
    List<Axis> axes = new ArrayList<>();
    for (String length : shape.find() ? shape.group(1).strip().split("[, ]+", 0) : new String[0]) {
      char letter = axes.size() < named.length() ? named.charAt(axes.size()) : '?';
      axes.add(new Axis(name(letter), length.matches("\\d{1,9}") ? Long.parseLong(length) : 0));
    }
    double entries = (double) page.height * page.width * page.samples;
    for (int outer = axes.size(); outer >= 0; outer--) {
      if (Axis.span(axes.subList(outer, axes.size())) == entries) {
        return axes.subList(0, outer);
      }
    }
    return List.of();
  }

  /** Several images of one size, such as the positions of a stage, make a first mode. */
  private static List<Axis> ome(String description) {
    List<List<Axis>> images = new ArrayList<>();
    for (Element pixels : Xml.elements(description, "Pixels")) {
      images.add(omeImage(pixels, images.size()));
    }
    if (images.contains(List.of())
        || images.stream().map(Axis::lengths).map(Text::dims).distinct().count() != 1) {
      return List.of();
    }
    List<Axis> axes = new ArrayList<>(images.get(0));
    axes.add(0, new Axis("series", images.size()));
    return axes;
  }

  /** Returns no axes unless the image's planes are the next pages, in the order that it states. */
  private static List<Axis> omeImage(Element pixels, int series) {
    String order = pixels.getAttribute("DimensionOrder");
    if (!order.matches("XY[CZT]{3}")) {
      return List.of();
    }
    List<Element> channels = Xml.within(pixels, "Channel");
    long samples =
        channels.isEmpty() ? 1 : Math.max(1, Xml.count(channels.get(0), "SamplesPerPixel", 1));
    List<String> names = channels.stream().map(channel -> channel.getAttribute("Name")).toList();
    List<Axis> axes = new ArrayList<>();
    for (char letter : order.substring(2).toCharArray()) {
      long length = Xml.count(pixels, "Size" + letter, 1) / (letter == 'C' ? samples : 1);
      boolean named = letter == 'C' && names.size() == length && !names.contains("");
      axes.add(0, new Axis(name(letter), length, named ? names : List.of()));
    }
    for (Element planes : Xml.within(pixels, "TiffData")) {
      long place = series;
      for (int n = 0; n < axes.size(); n++) {
        place = place * axes.get(n).length() + Xml.count(planes, "First" + order.charAt(4 - n), 0);
      }
      if (Xml.count(planes, "IFD", 0) != place) {
        return List.of();
      }
    }
    return axes;
  }
}
