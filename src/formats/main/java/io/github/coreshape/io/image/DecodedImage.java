package io.github.coreshape.io.image;

import io.github.coreshape.io.array.Narrowing;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.linalg.ElementType;
import java.awt.image.ColorModel;
import java.awt.image.IndexColorModel;
import java.awt.image.Raster;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;

/** One picture of a file that ImageIO decodes. A palette is looked up. */
final class DecodedImage implements ImageFile {
  /** The warnings with which ImageIO hands over half an image. */
  private static final Pattern DAMAGE = Pattern.compile("(?i)truncated|premature|corrupt");

  private static final Pattern UNSUPPORTED =
      Pattern.compile("(?i)unsupported|not (yet )?(supported|implemented)");

  private final Path path;
  private final byte[] bytes;
  private final int index;

  DecodedImage(Path path, byte[] bytes, int index) {
    this.path = path;
    this.bytes = bytes;
    this.index = index;
  }

  /** Work with the reader of an image. */
  interface Decoding<T> {
    T apply(ImageReader reader) throws IOException;
  }

  /** Runs a reader on the bytes, and refuses what it could decode only in part. */
  static <T> T decode(Path path, byte[] bytes, Decoding<T> work) throws IOException {
    try (ImageInputStream in = new MemoryCacheImageInputStream(new ByteArrayInputStream(bytes))) {
      Iterator<ImageReader> readers = ImageIO.getImageReaders(in);
      if (!readers.hasNext()) {
        throw Messages.unsupported(
            path, "a format other than PNG, JPEG, TIFF, BMP or GIF", "convert or remove it");
      }
      ImageReader reader = readers.next();
      try {
        List<String> warnings = new ArrayList<>();
        reader.setInput(in, false, true);
        reader.addIIOReadWarningListener((source, warning) -> warnings.add(warning));
        T result = work.apply(reader);
        if (warnings.stream().anyMatch(DAMAGE.asPredicate())) {
          throw Messages.damaged(path, "its pixels are truncated or corrupt");
        }
        return result;
      } catch (IOException | UnsupportedOperationException e) {
        String reason = String.valueOf(e.getMessage());
        if (UNSUPPORTED.matcher(reason).find()) {
          String what = "a variant of " + reader.getFormatName().toUpperCase(Locale.ROOT);
          throw Messages.unsupported(
                  path, what + " (" + Messages.quote(reason) + ")", "save it as PNG")
              .causedBy(e);
        }
        throw e;
      } finally {
        reader.dispose();
      }
    }
  }

  @Override
  public List<PixelFormat> formats() throws IOException {
    return List.of(decode(path, bytes, this::format));
  }

  private ImageTypeSpecifier type(ImageReader reader) throws IOException {
    return reader.getFormatName().startsWith("tif")
        ? reader.getRawImageType(index)
        : reader.getImageTypes(index).next();
  }

  private PixelFormat format(ImageReader reader) throws IOException {
    if (reader.getFormatName().equalsIgnoreCase("gif") && reader.getNumImages(true) > 1) {
      throw Messages.unsupported(
          path,
          "the frames of an animated GIF",
          "save them as a folder of images or an animated PNG");
    }
    ImageTypeSpecifier stored = type(reader);
    ColorModel model = stored.getColorModel();
    int colours = stored.getNumBands() - (model.hasAlpha() ? 1 : 0);
    if (model instanceof IndexColorModel palette) {
      colours = isGrey(IntStream.range(0, palette.getMapSize()).map(palette::getRGB)) ? 1 : 3;
    }
    boolean deep = stored.getSampleModel().getSampleSize(0) > Byte.SIZE;
    return new PixelFormat(
        reader.getHeight(index),
        reader.getWidth(index),
        colours,
        model.hasAlpha(),
        deep ? ElementType.UINT16 : ElementType.UINT8);
  }

  private static boolean isGrey(IntStream colours) {
    return colours.allMatch(rgb -> (rgb & 0xffffff) == (rgb & 0xff) * 0x010101);
  }

  @Override
  public PixelRows rows(int page) throws IOException {
    return decode(
        path,
        bytes,
        reader -> {
          PixelFormat format = format(reader);
          ImageTypeSpecifier stored = type(reader);
          var parameters = reader.getDefaultReadParam();
          parameters.setDestinationType(stored);
          return rows(reader.read(index, parameters).getRaster(), stored.getColorModel(), format);
        });
  }

  private static PixelRows rows(Raster raster, ColorModel model, PixelFormat format) {
    int[] samples = new int[format.width() * raster.getNumBands()];
    ByteBuffer row = ByteBuffer.allocate(format.rowBytes());
    int[] y = {0};
    return () -> {
      row.clear();
      for (int sample : raster.getPixels(0, y[0]++, format.width(), 1, samples)) {
        if (model instanceof IndexColorModel palette) {
          int argb = palette.getRGB(sample);
          for (int colour = 0; colour < format.colours(); colour++) {
            row.put((byte) (argb >> (16 - 8 * colour)));
          }
          if (format.alpha()) {
            row.put((byte) (argb >>> 24));
          }
        } else {
          Narrowing.encode(row, format.type(), sample);
        }
      }
      return row.flip();
    };
  }
}
