package io.github.coreshape.io.image;

import io.github.coreshape.io.array.Axis;
import io.github.coreshape.io.array.Bands;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.apache.commons.io.function.IOFunction;

/** One image file, as pages of pixels. Samples come as stored, with no gamma and no scaling. */
interface ImageFile {
  /**
   * What is known of a file before its pixels are read.
   *
   * @param axes the modes that the pages run through, the slowest first
   * @param channels a label for each, or none
   * @param masked whether a mask hides samples, which then come as NaN
   */
  record Header(
      List<PixelFormat> pages,
      List<Axis> axes,
      List<String> channels,
      Bands bands,
      boolean masked) {
    /** Describes frames of one format, about which nothing else is stated. */
    Header(PixelFormat format, int frames) {
      this(
          Collections.nCopies(frames, format),
          List.of(new Axis("frame", frames)),
          List.of(),
          new Bands(""),
          false);
    }
  }

  Header header() throws IOException;

  /** Decodes a page. Pages are asked for in their order, as a frame may build on the one before. */
  PixelRows rows(int page) throws IOException;

  /**
   * Opens a file by its first bytes. A note is the rest of a sentence that starts with its name.
   */
  static <T> T open(Path path, Consumer<String> notes, IOFunction<ImageFile, T> use)
      throws IOException {
    String start = Source.of(path).start();
    return Messages.decoding(
        path,
        "image",
        () -> {
          if (start.startsWith("II") || start.startsWith("MM")) {
            try (FileChannel channel = FileChannel.open(path)) {
              return use.apply(new TiffFile(channel, notes));
            }
          } else if (start.startsWith("\u0089PNG")) {
            return use.apply(new PngFile(Files.readAllBytes(path), notes));
          } else if (start.startsWith("\u00ff\u00d8")) {
            return use.apply(new JpegFile(Files.readAllBytes(path), notes));
          }
          return use.apply(new DecodedImage(Files.readAllBytes(path), 0));
        });
  }
}
