package io.github.coreshape.io.image;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.RawArray;
import io.github.coreshape.io.array.Recoding;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.NaturalOrder;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;

/**
 * An image, a stack or a folder of either. The modes are image, those of the stack, row, column and
 * channel; a single file has no image mode, a single page no page mode, and grey no channel mode.
 */
public final class Images {
  private final List<Path> files;
  private final ReadOptions options;
  private final List<Axis> modes = new ArrayList<>();

  /**
   * What is known of a file before its pixels are read.
   *
   * @param type one that holds its values
   */
  private record Header(
      List<PixelFormat> pages,
      List<Axis> axes,
      List<String> channels,
      Recoding recoding,
      ElementType type) {
    static Header of(Path file, ImageFile image) throws IOException {
      List<PixelFormat> pages = image.formats();
      ElementType stored = pages.get(0).type();
      Recoding recoding = image.bands(file).recoding(pages.get(0).channels(), stored);
      ElementType type = recoding.type(image.isMasked() ? Recoding.withGaps(stored) : stored);
      return new Header(pages, image.axes(), image.channelLabels(), recoding, type);
    }
  }

  private Images(List<Path> files, ReadOptions options) {
    this.files = files;
    this.options = options;
  }

  public static Tensor readFile(Path file, ReadOptions options) throws IOException {
    return new Images(List.of(file), options).read();
  }

  public static Tensor readFolder(Path folder, ReadOptions options) throws IOException {
    List<String> images = new ArrayList<>();
    List<String> strays = new ArrayList<>();
    Map<String, Path> all = new HashMap<>();
    try (var listing = Files.newDirectoryStream(folder)) {
      listing.forEach(path -> all.put(String.valueOf(path.getFileName()), path));
    }
    for (String name : NaturalOrder.sorted(all.keySet())) {
      boolean named = name.matches("(?is)[^.].*\\.(png|jpe?g|tiff?|bmp|gif)");
      (named && !Files.isDirectory(Objects.requireNonNull(all.get(name))) ? images : strays)
          .add(name);
    }
    if (images.isEmpty()) {
      throw new BadInputException(
          "The folder %s has no PNG, JPEG, TIFF, BMP or GIF image: name a file, or the folder that the images are directly in.",
          folder);
    }
    if (!strays.isEmpty()) {
      options.note("What is no image in %s was skipped: %s.", folder, Messages.quoteAll(strays));
    }
    Images reader = new Images(images.stream().map(all::get).toList(), options);
    reader.modes.add(new Axis("image", images.size(), images));
    return reader.read();
  }

  private Tensor read() throws IOException {
    List<Header> headers = new ArrayList<>();
    Map<String, Path> notes = new LinkedHashMap<>();
    for (Path file : files) {
      Consumer<String> once = note -> notes.putIfAbsent(note, file);
      headers.add(ImageFile.open(file, once, image -> Header.of(file, image)));
      Progress.check();
    }
    PixelFormat format = common(headers.stream().map(Header::pages).toList());
    notes.forEach((note, file) -> options.note("%s %s", file, note));
    addModes(headers, format);
    long[] lengths = modes.stream().mapToLong(Axis::length).toArray();
    // The files store one type, and the wider floats are declared first.
    ElementType type = Collections.min(headers.stream().map(Header::type).toList());
    return new RawArray(type, ByteOrder.nativeOrder(), false, lengths)
        .collect(sink -> copy(headers, format, sink))
        .withLabels(new ModeLabels(names(), modes.stream().map(Axis::labels).toList()));
  }

  private void addModes(List<Header> headers, PixelFormat format) {
    List<List<Axis>> stacks =
        headers.stream()
            .map(header -> header.axes().stream().filter(axis -> axis.length() > 1).toList())
            .distinct()
            .toList();
    if (stacks.stream().map(axes -> axes.stream().map(Axis::length).toList()).distinct().count()
        > 1) {
      options.note("The stacks differ in their axes, so their pages were read in their order.");
      modes.add(new Axis("page", headers.get(0).pages().size()));
    } else {
      stacks
          .get(0)
          .forEach(
              axis -> modes.add(stacks.size() > 1 ? new Axis(axis.name(), axis.length()) : axis));
    }
    modes.add(new Axis("row", format.height()));
    modes.add(new Axis("column", format.width()));
    List<String> bands = headers.get(0).channels();
    boolean named =
        bands.size() == format.channels()
            && headers.stream().allMatch(header -> header.channels().equals(bands));
    if (format.channels() > 1) {
      modes.add(new Axis("channel", format.channels(), named ? bands : List.of()));
    }
  }

  /** Numbers a name from its second use on, so that each mode can be called by its own. */
  private List<String> names() {
    Map<String, Integer> uses = new HashMap<>();
    List<String> names = new ArrayList<>();
    for (Axis mode : modes) {
      int use = uses.merge(mode.name(), 1, Integer::sum);
      names.add(use == 1 ? mode.name() : mode.name() + " " + use);
    }
    return names;
  }

  /** Returns the format that holds all pages, and names a page that differs from most others. */
  private PixelFormat common(List<List<PixelFormat>> formats) {
    Map<PixelFormat, Long> counts =
        formats.stream()
            .flatMap(List::stream)
            .collect(
                Collectors.groupingBy(format -> format, LinkedHashMap::new, Collectors.counting()));
    PixelFormat usual = Collections.max(counts.entrySet(), Map.Entry.comparingByValue()).getKey();
    PixelFormat common = usual;
    for (int file = 0; file < files.size(); file++) {
      List<PixelFormat> pages = formats.get(file);
      if (pages.size() != formats.get(0).size()) {
        throw new BadInputException(
            "%s has %d pages, but %s has %d: give all the same number.",
            files.get(file), pages.size(), files.get(0), formats.get(0).size());
      }
      for (PixelFormat format : pages) {
        boolean greyAndColour = format.colours() * usual.colours() == 3;
        if (format.height() != usual.height()
            || format.width() != usual.width()
            || format.type() != usual.type()
            || (format.colours() != usual.colours() && !greyAndColour)) {
          throw new BadInputException(
              "%s%s is %s, but others are %s, and one tensor cannot hold both: convert or remove it.",
              pages.size() > 1 ? "Page " + (pages.indexOf(format) + 1) + " of " : "",
              files.get(file),
              format,
              usual);
        }
        int colours = Math.max(common.colours(), format.colours());
        boolean alpha = common.alpha() || format.alpha();
        common = new PixelFormat(usual.height(), usual.width(), colours, alpha, usual.type());
      }
    }
    if (counts.keySet().stream().map(PixelFormat::channels).distinct().count() > 1) {
      options.note(
          "The images differ in their channels, so all were given %d: grey as colour, and no alpha as opaque.",
          common.channels());
    }
    return common;
  }

  private void copy(List<Header> headers, PixelFormat to, ObjIntConsumer<double[]> sink)
      throws IOException {
    int pages = headers.get(0).pages().size();
    try (Progress progress = Progress.of("Reading images", (long) files.size() * pages)) {
      for (int file = 0; file < files.size(); file++) {
        Header header = headers.get(file);
        ImageFile.open(
            files.get(file),
            note -> {},
            image -> {
              for (int page = 0; page < pages; page++) {
                PixelRows pixels = image.rows(page);
                for (int y = 0; y < to.height(); y++) {
                  double[] row = pixels.next();
                  header.recoding().apply(0, row, header.recoding().isIdle() ? 0 : row.length);
                  row = widened(row, header.pages().get(page), to);
                  sink.accept(row, row.length);
                  Progress.check();
                }
                progress.step();
              }
              return image;
            });
      }
    }
  }

  /** Makes colour of grey and adds alpha, where other images have them. */
  private static double[] widened(double[] row, PixelFormat from, PixelFormat to) {
    if (from.equals(to)) {
      return row;
    }
    double[] out = to.newRow();
    for (int at = 0, next = 0; at < row.length; at += from.channels()) {
      for (int colour = 0; colour < to.colours(); colour++) {
        out[next++] = row[at + Math.min(colour, from.colours() - 1)];
      }
      if (to.alpha()) {
        out[next++] = from.alpha() ? row[at + from.colours()] : to.opaque();
      }
    }
    return out;
  }
}
