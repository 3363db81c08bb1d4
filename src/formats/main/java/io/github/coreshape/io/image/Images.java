package io.github.coreshape.io.image;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Narrowing;
import io.github.coreshape.io.array.RawArray;
import io.github.coreshape.io.array.Recoding;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.NaturalOrder;
import io.github.coreshape.io.image.ImageFile.PixelRows;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.TensorBuilder;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.ByteBuffer;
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
import java.util.stream.Collectors;

/**
 * An image, a stack or a folder of either. The modes are image, those of the stack, row, column and
 * channel; a single file has no image mode, a single page no page mode, and grey no channel mode.
 */
public final class Images {
  private final List<Path> files;
  private final ReadOptions options;
  private final List<Axis> modes = new ArrayList<>();

  /** What is known of a file before its pixels are read. */
  private record Header(
      List<PixelFormat> pages, List<Axis> axes, List<String> channels, Recoding recoding) {
    static Header of(Path file, ImageFile image) throws IOException {
      List<PixelFormat> pages = image.formats();
      PixelFormat first = pages.get(0);
      return new Header(
          pages,
          image.axes(),
          image.channelLabels(),
          image.bands(file).recoding(first.channels(), first.stored()));
    }

    /** Returns the formats of the values, after what is stated for the channels. */
    List<PixelFormat> recoded() {
      return pages.stream().map(page -> page.as(recoding.type(page.type()))).toList();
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
    Map<String, Path> all = new HashMap<>();
    try (var listing = Files.newDirectoryStream(folder)) {
      listing.forEach(path -> all.put(String.valueOf(path.getFileName()), path));
    }
    Map<Boolean, List<String>> isImage =
        NaturalOrder.sorted(all.keySet()).stream()
            .collect(
                Collectors.partitioningBy(
                    name ->
                        name.matches("(?is)[^.].*\\.(png|jpe?g|tiff?|bmp|gif)")
                            && !Files.isDirectory(Objects.requireNonNull(all.get(name)))));
    List<String> images = Objects.requireNonNull(isImage.get(true));
    List<String> strays = Objects.requireNonNull(isImage.get(false));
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
    PixelFormat format = common(headers.stream().map(Header::recoded).toList());
    notes.forEach((note, file) -> options.note("%s %s", file, note));
    addModes(headers, format);
    long[] lengths = modes.stream().mapToLong(Axis::length).toArray();
    return new RawArray(format.type(), ByteOrder.nativeOrder(), false, lengths)
        .build(format.type(), builder -> copy(headers, format, builder))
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
            || format.stored() != usual.stored()
            || (format.colours() != usual.colours() && !greyAndColour)) {
          throw new BadInputException(
              "%s%s is %s, but others are %s, and one tensor cannot hold both: convert or remove it.",
              pages.size() > 1 ? "Page " + (pages.indexOf(format) + 1) + " of " : "",
              files.get(file),
              format,
              usual);
        }
        common =
            new PixelFormat(
                usual.height(),
                usual.width(),
                Math.max(common.colours(), format.colours()),
                common.alpha() || format.alpha(),
                usual.stored(),
                format.type() == format.stored() || common.type() == ElementType.FLOAT64
                    ? common.type()
                    : format.type());
      }
    }
    if (counts.keySet().stream().map(PixelFormat::channels).distinct().count() > 1) {
      options.note(
          "The images differ in their channels, so all were given %d: grey as colour, and no alpha as opaque.",
          common.channels());
    }
    return common;
  }

  private void copy(List<Header> headers, PixelFormat to, TensorBuilder builder)
      throws IOException {
    int pages = headers.get(0).pages().size();
    long[] rows = {0};
    ByteBuffer buffer = ByteBuffer.allocate(to.rowBytes()).order(ByteOrder.nativeOrder());
    try (Progress progress = Progress.of("Reading images", (long) files.size() * pages)) {
      for (int file = 0; file < files.size(); file++) {
        List<PixelFormat> formats = headers.get(file).pages();
        Recoding recoding = headers.get(file).recoding();
        ImageFile.open(
            files.get(file),
            note -> {},
            image -> {
              for (int page = 0; page < pages; page++) {
                PixelFormat from = formats.get(page);
                PixelRows pixels = image.rows(page);
                for (int y = 0; y < to.height(); y++) {
                  ByteBuffer row =
                      from.equals(to) && recoding.isIdle()
                          ? pixels.next()
                          : converted(pixels.next(), from, recoding, to, buffer);
                  builder.put(rows[0]++ * to.width() * to.channels(), row);
                  Progress.check();
                }
                progress.step();
              }
              return builder;
            });
      }
    }
  }

  /** Applies a recoding. It makes colour of grey and adds alpha, where other images have them. */
  private static ByteBuffer converted(
      ByteBuffer row, PixelFormat from, Recoding recoding, PixelFormat to, ByteBuffer out) {
    double[] values = RawArray.decode(row, from.type());
    recoding.apply(0, values, values.length);
    out.clear();
    for (int at = 0; at < to.width() * from.channels(); at += from.channels()) {
      for (int colour = 0; colour < to.colours(); colour++) {
        Narrowing.encode(out, to.type(), values[at + Math.min(colour, from.colours() - 1)]);
      }
      if (to.alpha()) {
        Narrowing.encode(out, to.type(), from.alpha() ? values[at + from.colours()] : to.opaque());
      }
    }
    return out.flip();
  }
}
