package io.github.coreshape.io.image;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Progress;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.RawArray;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.NaturalOrder;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.image.ImageFile.Format;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tensor.TensorBuilder;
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
import java.util.stream.Collectors;

/**
 * An image, a multi-page TIFF or a folder of either. The modes are image, page, row, column and
 * channel; a single file has no image mode, a single page no page mode, and grey no channel mode.
 */
@Internal
public final class Images {
  private final List<Path> files;
  private final ReadOptions options;
  private final List<String> names = new ArrayList<>();
  private final List<Long> dims = new ArrayList<>();
  private final List<List<String>> labels = new ArrayList<>();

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
    reader.addMode("image", images.size(), images);
    return reader.read();
  }

  private Tensor read() throws IOException {
    List<List<Format>> formats = new ArrayList<>();
    for (Path file : files) {
      Source.of(file); // Refuses an empty file or a pipe by name.
      formats.add(ImageFile.open(file, ImageFile::formats));
      Progress.check();
    }
    Format format = common(formats);
    int pages = formats.get(0).size();
    if (pages > 1) {
      addMode("page", pages, List.of());
    }
    addMode("row", format.height(), List.of());
    addMode("column", format.width(), List.of());
    if (format.channels() > 1) {
      addMode("channel", format.channels(), List.of());
    }
    long[] lengths = dims.stream().mapToLong(Long::longValue).toArray();
    return new RawArray(format.type(), ByteOrder.nativeOrder(), false, lengths)
        .build(format.type(), builder -> copy(format, pages, builder))
        .withLabels(new ModeLabels(names, labels));
  }

  private void addMode(String name, long length, List<String> ofMode) {
    names.add(name);
    dims.add(length);
    labels.add(ofMode);
  }

  /** Returns the format that holds all pages, and names a page that differs from most others. */
  private Format common(List<List<Format>> formats) {
    Map<Format, Long> counts =
        formats.stream()
            .flatMap(List::stream)
            .collect(
                Collectors.groupingBy(format -> format, LinkedHashMap::new, Collectors.counting()));
    Format usual = Collections.max(counts.entrySet(), Map.Entry.comparingByValue()).getKey();
    Format common = usual;
    for (int file = 0; file < files.size(); file++) {
      List<Format> pages = formats.get(file);
      if (pages.size() != formats.get(0).size()) {
        throw new BadInputException(
            "%s has %d pages, but %s has %d: give all the same number.",
            files.get(file), pages.size(), files.get(0), formats.get(0).size());
      }
      for (Format format : pages) {
        boolean greyAndColour = format.colours() * usual.colours() == 3;
        if (format.height() != usual.height()
            || format.width() != usual.width()
            || format.type() != usual.type()
            || (format.colours() != usual.colours() && !greyAndColour)) {
          throw new BadInputException(
              "%s%s is %s, but others are %s: convert or remove it.",
              pages.size() > 1 ? "Page " + (pages.indexOf(format) + 1) + " of " : "",
              files.get(file),
              format,
              usual);
        }
        common =
            new Format(
                usual.height(),
                usual.width(),
                Math.max(common.colours(), format.colours()),
                common.alpha() || format.alpha(),
                usual.type());
      }
    }
    if (counts.size() > 1) {
      options.note(
          "The images differ in their channels, so all were given %d: grey as colour, and no alpha as opaque.",
          common.channels());
    }
    return common;
  }

  private void copy(Format format, int pages, TensorBuilder builder) {
    long size = (long) format.height() * format.width() * format.channels();
    try (Progress progress = Progress.of("Reading images", (long) files.size() * pages)) {
      for (int file = 0; file < files.size(); file++) {
        long firstPage = (long) file * pages;
        ImageFile.open(
            files.get(file),
            image -> {
              for (int page = 0; page < pages; page++) {
                image.copy(page, format, builder, (firstPage + page) * size);
                progress.step();
              }
              return builder;
            });
      }
    }
  }
}
