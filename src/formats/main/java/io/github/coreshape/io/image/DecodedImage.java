package io.github.coreshape.io.image;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.linalg.ElementType;
import java.awt.image.ColorModel;
import java.awt.image.IndexColorModel;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import org.apache.commons.io.function.IOFunction;
import org.apache.commons.lang3.ArrayUtils;

/** One picture of a file that ImageIO decodes. A palette is looked up. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record DecodedImage(byte[] bytes, int index) implements ImageFile {
  /** The warnings with which ImageIO hands over half an image. */
  private static final Pattern DAMAGE = Pattern.compile("(?i)truncated|premature|corrupt");

  /** Runs a reader on the bytes, and refuses what it could decode only in part. */
  static <T> T decode(byte[] bytes, IOFunction<ImageReader, T> work) throws IOException {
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
            warnings.stream().noneMatch(DAMAGE.asPredicate()), "it is truncated or corrupt");
        return result;
      } finally {
        reader.dispose();
      }
    }
  }

  @Override
  public Header header() throws IOException {
    return new Header(decode(bytes, this::format), 1);
  }

  private PixelFormat format(ImageReader reader) throws IOException {
    if (reader.getFormatName().equalsIgnoreCase("gif") && reader.getNumImages(true) > 1) {
      throw Flaw.unsupported("the frames of an animated GIF", "save them as an animated PNG");
    }
    ImageTypeSpecifier stored = type(reader);
    ColorModel model = stored.getColorModel();
    int channels =
        model instanceof IndexColorModel palette ? levels(palette).length : stored.getNumBands();
    int colours = channels - (model.hasAlpha() ? 1 : 0);
    boolean deep = stored.getSampleModel().getSampleSize(0) > Byte.SIZE;
    ElementType type = deep ? ElementType.UINT16 : ElementType.UINT8;
    return new PixelFormat(
        reader.getHeight(index), reader.getWidth(index), colours, model.hasAlpha(), type);
  }

  private ImageTypeSpecifier type(ImageReader reader) throws IOException {
    return reader.getFormatName().startsWith("tif")
        ? reader.getRawImageType(index)
        : reader.getImageTypes(index).next();
  }

  /** Returns the levels of each channel, for all codes that a pixel may have. */
  private static int[][] levels(IndexColorModel model) {
    int size = 1 << model.getPixelSize();
    int[][] colours =
        PixelRows.palette(size, (channel, code) -> model.getRGB(code) >> (16 - 8 * channel));
    int[] alpha = IntStream.range(0, size).map(model::getAlpha).toArray();
    return model.hasAlpha() ? ArrayUtils.add(colours, alpha) : colours;
  }

  @Override
  public PixelRows rows(int page) throws IOException {
    return decode(bytes, this::rows);
  }

  private PixelRows rows(ImageReader reader) throws IOException {
    var parameters = reader.getDefaultReadParam();
    parameters.setDestinationType(type(reader));
    PixelRows rows = PixelRows.of(reader.read(index, parameters).getRaster());
    return type(reader).getColorModel() instanceof IndexColorModel palette
        ? rows.lookedUp(levels(palette), format(reader))
        : rows;
  }
}
