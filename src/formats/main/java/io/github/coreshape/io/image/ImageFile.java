package io.github.coreshape.io.image;

import io.github.coreshape.io.array.Bands;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** One image file, as pages of pixels. Samples come as stored, with no gamma and no scaling. */
interface ImageFile {

  /** Work on an open image file. */
  interface Use<T> {
    T apply(ImageFile file) throws IOException;
  }

  /** Returns the format of each page, from the headers alone. */
  List<PixelFormat> formats() throws IOException;

  /** Decodes a page. Pages are asked for in their order, as a frame may build on the one before. */
  PixelRows rows(int page) throws IOException;

  /** Returns the modes that the pages run through, the slowest first. */
  default List<Axis> axes() {
    return List.of();
  }

  /** Returns a label for each channel, or none. */
  default List<String> channelLabels() throws IOException {
    return List.of();
  }

  /** Returns what the file states for its channels. */
  default Bands bands(Path path) {
    return new Bands(path);
  }

  /** Tells whether a mask hides samples, which then come as NaN. */
  default boolean isMasked() {
    return false;
  }

  /**
   * Opens a file by its first bytes. A note is the rest of a sentence that starts with its name.
   */
  static <T> T open(Path path, Consumer<String> notes, Use<T> use) throws IOException {
    String start = Source.of(path).start();
    return Messages.decoding(
        path,
        "image",
        () -> {
          if (start.startsWith("II") || start.startsWith("MM")) {
            try (FileChannel channel = FileChannel.open(path)) {
              return use.apply(new TiffFile(path, channel, notes));
            }
          }
          byte[] bytes = Files.readAllBytes(path);
          if (start.startsWith("\u0089PNG")) {
            return use.apply(new PngFile(bytes, notes));
          }
          return use.apply(
              start.startsWith("\u00ff\u00d8")
                  ? new JpegFile(bytes, notes)
                  : new DecodedImage(bytes, 0));
        });
  }
}
