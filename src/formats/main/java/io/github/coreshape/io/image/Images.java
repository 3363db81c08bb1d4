package io.github.coreshape.io.image;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Axis;
import io.github.coreshape.io.array.Recoding;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.NaturalOrder;
import io.github.coreshape.io.image.ImageFile.Header;
import io.github.coreshape.io.stream.StoredBytes;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import java.util.function.Predicate;

/**
 * An image, a stack or a folder of either. The modes are image, those of the stack, row, column and
 * channel; a single file has no image mode, a single page no page mode, and grey no channel mode.
 */
public final class Images {
  /** A file, with the way to its values and a type that holds them. */
  private record Image(Path file, Header header, Recoding recoding, ElementType type) {
    static Image of(Path file, Header header) throws IOException {
      PixelFormat first = header.pages().get(0);
      Recoding recoding = header.bands().recoding(file, first.channels(), first.type());
      ElementType stored = header.masked() ? Recoding.withGaps(first.type()) : first.type();
      return new Image(file, header, recoding, recoding.type(stored));
    }
  }

  private final List<Image> images = new ArrayList<>();
  private final ReadOptions options;

  private Images(List<Path> files, ReadOptions options) throws IOException {
    this.options = options;
    Map<String, Path> notes = new LinkedHashMap<>();
    for (Path file : files) {
      Consumer<String> once = note -> notes.putIfAbsent(note, file);
      images.add(ImageFile.open(file, once, image -> Image.of(file, image.header())));
      Progress.check();
    }
    notes.forEach((note, file) -> options.note("%s %s", file, note));
  }

  public static Tensor readFile(Path file, ReadOptions options) throws IOException {
    return new Images(List.of(file), options).read(List.of());
  }

  public static Tensor readFolder(Path folder, ReadOptions options) throws IOException {
    Map<String, Path> images = new HashMap<>();
    Map<String, Path> strays = new HashMap<>();
    try (var listing = Files.newDirectoryStream(folder)) {
      for (Path path : listing) {
        String name = String.valueOf(path.getFileName());
        boolean named = name.matches("(?is)[^.].*\\.(png|jpe?g|tiff?|bmp|gif)");
        (named && !Files.isDirectory(path) ? images : strays).put(name, path);
      }
    }
    if (images.isEmpty()) {
      throw new BadInputException(
          "The folder %s has no PNG, JPEG, TIFF, BMP or GIF image: name a file, or the folder that the images are directly in.",
          folder);
    } else if (!strays.isEmpty()) {
      String skipped = Messages.quoteAll(NaturalOrder.sorted(strays.keySet()));
      options.note("What is no image in %s was skipped: %s.", folder, skipped);
    }
    List<String> names = NaturalOrder.sorted(images.keySet());
    return new Images(names.stream().map(images::get).toList(), options)
        .read(List.of(new Axis("image", names.size(), names)));
  }

  private Tensor read(List<Axis> leading) throws IOException {
    PixelFormat format = common();
    List<Axis> modes = new ArrayList<>(leading);
    modes.addAll(stack());
    modes.add(new Axis("row", format.height()));
    modes.add(new Axis("column", format.width()));
    List<List<String>> bands = distinct(Header::channels);
    boolean named = bands.size() == 1 && bands.get(0).size() == format.channels();
    if (format.channels() > 1) {
      modes.add(new Axis("channel", format.channels(), named ? bands.get(0) : List.of()));
    }
    Map<String, Integer> uses = new HashMap<>();
    modes.replaceAll(
        mode -> { // A name is numbered from its second use on.
          int use = uses.merge(mode.name(), 1, Integer::sum);
          return use == 1 ? mode : new Axis(mode.name() + " " + use, mode.length(), mode.labels());
        });
    // The files store one type, and the wider floats are declared first.
    ElementType type = Collections.min(images.stream().map(Image::type).toList());
    TensorBuilder builder = new TensorBuilder(type, false, Axis.lengths(modes));
    copy(format, StoredBytes.into(builder));
    return builder.build().withLabels(Axis.modeLabels(modes));
  }

  private <T> List<T> distinct(Function<Header, T> part) {
    return images.stream().map(Image::header).map(part).distinct().toList();
  }

  /** Returns the modes of the pages, or one mode if the files do not agree on them. */
  private List<Axis> stack() {
    List<List<Axis>> stacks =
        distinct(header -> header.axes().stream().filter(axis -> axis.length() > 1).toList());
    List<Axis> first = stacks.get(0);
    if (stacks.stream().allMatch(axes -> Arrays.equals(Axis.lengths(axes), Axis.lengths(first)))) {
      return stacks.size() == 1
          ? first
          : first.stream().map(axis -> new Axis(axis.name(), axis.length())).toList();
    }
    options.note("The stacks differ in their axes, so their pages were read in their order.");
    return List.of(new Axis("page", images.get(0).header.pages().size()));
  }

  /** Returns the format that holds all pages, and refuses a page that does not fit the first. */
  private PixelFormat common() {
    List<PixelFormat> first = images.get(0).header.pages();
    PixelFormat common = first.get(0);
    for (Image image : images) {
      List<PixelFormat> pages = image.header.pages();
      if (pages.size() != first.size()) {
        throw new BadInputException(
            "%s has %d pages, but %s has %d: give all the same number.",
            image.file, pages.size(), images.get(0).file, first.size());
      }
      for (PixelFormat page : pages) {
        PixelFormat both = common.withChannelsOf(page);
        boolean greyAndColour = page.colours() * common.colours() == 3;
        if (!both.equals(page.withChannelsOf(common))
            || (page.colours() != common.colours() && !greyAndColour)) {
          String number = pages.size() > 1 ? "Page " + (pages.indexOf(page) + 1) + " of " : "";
          throw new BadInputException(
              "%s%s is %s, but %s is %s, and one tensor cannot hold both: convert or remove one.",
              number, image.file, page, images.get(0).file, first.get(0));
        }
        common = both;
      }
    }
    if (distinct(Header::pages).stream()
        .flatMap(List::stream)
        .anyMatch(Predicate.not(common::equals))) {
      options.note(
          "The images differ in their channels, so all were given %d: grey as colour, and no alpha as opaque.",
          common.channels());
    }
    return common;
  }

  private void copy(PixelFormat to, ObjIntConsumer<double[]> sink) throws IOException {
    int pages = images.get(0).header.pages().size();
    try (Progress progress = Progress.of("Reading images", (long) images.size() * pages)) {
      for (Image image : images) {
        boolean recoded = !image.recoding.isIdle();
        ImageFile.open(
            image.file,
            note -> {},
            file -> {
              for (int page = 0; page < pages; page++) {
                PixelRows pixels = file.rows(page);
                for (int y = 0; y < to.height(); y++) {
                  double[] row = pixels.next();
                  image.recoding.visit(0, row, recoded ? row.length : 0);
                  sink.accept(
                      to.widened(row, image.header.pages().get(page)), to.width() * to.channels());
                  Progress.check();
                }
                progress.step();
              }
              return file;
            });
      }
    }
  }
}
