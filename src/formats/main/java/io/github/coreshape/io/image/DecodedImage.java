package io.github.coreshape.io.image;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.linalg.ElementType;
import java.awt.image.ColorModel;
import java.awt.image.IndexColorModel;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import org.apache.commons.lang3.ArrayUtils;

/** One picture of a file that ImageIO decodes. A palette is looked up. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record DecodedImage(byte[] bytes, int index) implements ImageFile {
  /** The warnings with which ImageIO hands over half an image. */
  private static final Pattern DAMAGE = Pattern.compile("(?i)truncated|premature|corrupt");

  private static final Pattern UNSUPPORTED =
      Pattern.compile("(?i)unsupported|not (yet )?(supported|implemented)");

  /** Work with the reader of an image. */
  interface Decoding<T> {
    T apply(ImageReader reader) throws IOException;
  }

  /** Runs a reader on the bytes, and refuses what it could decode only in part. */
  static <T> T decode(byte[] bytes, Decoding<T> work) throws IOException {
    try (ImageInputStream in = new MemoryCacheImageInputStream(new ByteArrayInputStream(bytes))) {
      Iterator<ImageReader> readers = ImageIO.getImageReaders(in);
      if (!readers.hasNext()) {
        throw Flaw.unsupported(
            "a format other than PNG, JPEG, TIFF, BMP or GIF", "convert or remove it");
      }
      ImageReader reader = readers.next();
      try {
        List<String> warnings = new ArrayList<>();
        reader.setInput(in, false, true);
        reader.addIIOReadWarningListener((source, warning) -> warnings.add(warning));
        T result = work.apply(reader);
        Flaw.unless(
            warnings.stream().noneMatch(DAMAGE.asPredicate()),
            "its pixels are truncated or corrupt");
        return result;
      } catch (IOException | UnsupportedOperationException e) {
        String reason = String.valueOf(e.getMessage());
        if (UNSUPPORTED.matcher(reason).find()) {
          String what = "a variant of " + reader.getFormatName().toUpperCase(Locale.ROOT);
          throw Flaw.unsupported(what + " (" + Messages.quote(reason) + ")", "save it as PNG");
        }
        throw e;
      } finally {
        reader.dispose();
      }
    }
  }

  @Override
  public List<PixelFormat> formats() throws IOException {
    return List.of(decode(bytes, this::format));
  }

  private ImageTypeSpecifier type(ImageReader reader) throws IOException {
    return reader.getFormatName().startsWith("tif")
        ? reader.getRawImageType(index)
        : reader.getImageTypes(index).next();
  }

  private PixelFormat format(ImageReader reader) throws IOException {
    if (reader.getFormatName().equalsIgnoreCase("gif") && reader.getNumImages(true) > 1) {
      throw Flaw.unsupported(
          "the frames of an animated GIF", "save them as a folder of images or an animated PNG");
    }
    ImageTypeSpecifier stored = type(reader);
    ColorModel model = stored.getColorModel();
    int channels =
        model instanceof IndexColorModel palette ? levels(palette).length : stored.getNumBands();
    boolean deep = stored.getSampleModel().getSampleSize(0) > Byte.SIZE;
    return new PixelFormat(
        reader.getHeight(index),
        reader.getWidth(index),
        channels - (model.hasAlpha() ? 1 : 0),
        model.hasAlpha(),
        deep ? ElementType.UINT16 : ElementType.UINT8);
  }

  /** Returns the levels of each channel, for all codes that a pixel may have. */
  private static int[][] levels(IndexColorModel model) {
    Function<IntUnaryOperator, int[]> all =
        channel -> IntStream.range(0, 1 << model.getPixelSize()).map(channel).toArray();
    int[][] colours =
        PixelRows.palette(
            all.apply(model::getRed), all.apply(model::getGreen), all.apply(model::getBlue));
    return model.hasAlpha() ? ArrayUtils.add(colours, all.apply(model::getAlpha)) : colours;
  }

  @Override
  public PixelRows rows(int page) throws IOException {
    return decode(
        bytes,
        reader -> {
          ImageTypeSpecifier stored = type(reader);
          var parameters = reader.getDefaultReadParam();
          parameters.setDestinationType(stored);
          PixelRows rows = PixelRows.of(reader.read(index, parameters).getRaster());
          return stored.getColorModel() instanceof IndexColorModel palette
              ? rows.lookedUp(levels(palette), format(reader))
              : rows;
        });
  }
}
