package io.github.coreshape.io.image;

import com.twelvemonkeys.imageio.plugins.tiff.BigTIFFImageReaderSpi;
import com.twelvemonkeys.imageio.plugins.tiff.TIFFImageMetadata;
import com.twelvemonkeys.imageio.plugins.tiff.TIFFImageReaderSpi;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.io.array.RawArray;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.TensorBuilder;
import java.awt.image.ColorModel;
import java.awt.image.IndexColorModel;
import java.awt.image.Raster;
import java.awt.image.SampleModel;
import java.io.Closeable;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.plugins.tiff.BaselineTIFFTagSet;
import javax.imageio.stream.FileImageInputStream;
import javax.imageio.stream.ImageInputStream;
import org.jspecify.annotations.Nullable;

/** One image file, through ImageIO. Samples come as stored, with no gamma and no scaling. */
final class ImageFile implements Closeable {
  private static final int BIG_TIFF = 43;

  /** The warnings with which ImageIO hands over half an image. */
  private static final Pattern DAMAGE = Pattern.compile("(?i)truncated|premature|corrupt");

  /**
   * How a page stores its pixels.
   *
   * @param colours the channels other than alpha
   */
  record Format(int height, int width, int colours, boolean alpha, ElementType type) {
    int channels() {
      return colours + (alpha ? 1 : 0);
    }

    /** Returns the value of an opaque pixel's alpha. */
    double opaque() {
      return type == ElementType.UINT8 ? 0xff : type == ElementType.UINT16 ? 0xffff : 1;
    }

    @Override
    public String toString() {
      return height
          + " high and "
          + width
          + " wide, with "
          + channels()
          + " x "
          + type.name().toLowerCase(Locale.ROOT);
    }
  }

  private final Path path;
  private final ImageInputStream in;
  private final ImageReader reader;
  private final boolean tiff;
  private final List<String> warnings = new ArrayList<>();
  private @Nullable ImageReader jdkReader;

  private ImageFile(Path path, ImageInputStream in) throws IOException {
    this.path = path;
    this.in = in;
    tiff =
        new TIFFImageReaderSpi().canDecodeInput(in)
            || new BigTIFFImageReaderSpi().canDecodeInput(in);
    Iterator<ImageReader> others = ImageIO.getImageReaders(in);
    if (!tiff && !others.hasNext()) {
      throw new IOException("it is no PNG, JPEG, TIFF, BMP or GIF");
    }
    reader = tiff ? new TIFFImageReaderSpi().createReaderInstance(null) : others.next();
    reader.setInput(in);
    reader.addIIOReadWarningListener((source, warning) -> warnings.add(warning));
  }

  /** Work on an open image file. */
  interface Use<T> {
    T apply(ImageFile file) throws IOException;
  }

  static <T> T open(Path path, Use<T> use) {
    return Messages.decoding(
        path,
        "image",
        () -> {
          try (ImageInputStream in = new FileImageInputStream(path.toFile());
              ImageFile file = new ImageFile(path, in)) {
            return use.apply(file);
          }
        });
  }

  /** Returns the format of each page, from the headers alone. */
  List<Format> formats() throws IOException {
    boolean gif = reader.getFormatName().equalsIgnoreCase("gif");
    if (gif && reader.getNumImages(true) > 1) {
      throw new BadInputException(
          "%s is an animated GIF: save its frames as a folder of images.", path);
    }
    List<Format> formats = new ArrayList<>();
    int pages = tiff ? countPages() : 1;
    for (int page = 0; page < pages; page++) {
      formats.add(format(page));
    }
    return formats;
  }

  /** Follows a TIFF's chain of pages. ImageIO would take a cut in it for the end. */
  private int countPages() throws IOException {
    in.seek(0);
    in.setByteOrder(in.readByte() == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    in.seek(2);
    boolean big = in.readShort() == BIG_TIFF;
    in.seek(big ? 8 : 4);
    Set<Long> pages = new HashSet<>();
    for (long next = offset(big); next != 0 || pages.isEmpty(); next = offset(big)) {
      if (!pages.add(next)) {
        throw new IOException("its pages run in a circle");
      }
      in.seek(next);
      in.skipBytes(big ? 20 * in.readLong() : 12L * in.readUnsignedShort());
    }
    in.seek(0);
    return pages.size();
  }

  private long offset(boolean big) throws IOException {
    return big ? in.readLong() : in.readUnsignedInt();
  }

  private ImageTypeSpecifier type(int page) throws IOException {
    return tiff ? reader.getRawImageType(page) : reader.getImageTypes(page).next();
  }

  private Format format(int page) throws IOException {
    ImageTypeSpecifier stored = type(page);
    ColorModel model = stored.getColorModel();
    SampleModel samples = stored.getSampleModel();
    int bands =
        Math.max(samples.getNumBands(), tag(page, BaselineTIFFTagSet.TAG_SAMPLES_PER_PIXEL));
    int colours = bands - (model.hasAlpha() ? 1 : 0);
    ElementType type = elementType(page, samples.getSampleSize(0));
    if (model instanceof IndexColorModel palette) {
      boolean grey =
          IntStream.range(0, palette.getMapSize())
              .allMatch(
                  i ->
                      palette.getRed(i) == palette.getGreen(i)
                          && palette.getRed(i) == palette.getBlue(i));
      colours = grey ? 1 : 3;
      type = ElementType.UINT8;
    }
    return new Format(
        reader.getHeight(page), reader.getWidth(page), colours, model.hasAlpha(), type);
  }

  /** Asks a TIFF's own tags, because Java's images have no signed bytes and no unsigned ints. */
  private ElementType elementType(int page, int decodedBits) throws IOException {
    int kind = tag(page, BaselineTIFFTagSet.TAG_SAMPLE_FORMAT);
    int bits = tiff ? tag(page, BaselineTIFFTagSet.TAG_BITS_PER_SAMPLE) : decodedBits;
    if (kind == BaselineTIFFTagSet.SAMPLE_FORMAT_FLOATING_POINT && (bits == 32 || bits == 64)) {
      return ElementType.valueOf("FLOAT" + bits);
    } else if (kind == BaselineTIFFTagSet.SAMPLE_FORMAT_SIGNED_INTEGER
        && (bits == 8 || bits == 16 || bits == 32)) {
      return ElementType.valueOf("INT" + bits);
    } else if (kind == BaselineTIFFTagSet.SAMPLE_FORMAT_UNSIGNED_INTEGER && bits <= 32) {
      return bits <= 8 ? ElementType.UINT8 : bits <= 16 ? ElementType.UINT16 : ElementType.UINT32;
    }
    throw new BadInputException(
        "%s has %d-bit samples in the TIFF sample format %d: save it as float32, float64 or"
            + " integers of up to 32 bits.",
        path, bits, kind);
  }

  /** Returns the first number of a TIFF tag, or 1, which is the default of those asked for here. */
  private int tag(int page, int number) throws IOException {
    var field =
        tiff ? ((TIFFImageMetadata) reader.getImageMetadata(page)).getTIFFField(number) : null;
    Object value = field == null ? 1 : field.getValue();
    return ((Number) (value.getClass().isArray() ? Array.get(value, 0) : value)).intValue();
  }

  /** Copies a page, row by row. Grey becomes colour and alpha is added, if {@code to} has them. */
  void copy(int page, Format to, TensorBuilder builder, long position) throws IOException {
    Format from = format(page);
    ImageTypeSpecifier stored = type(page);
    boolean floats = from.type == ElementType.FLOAT32 || from.type == ElementType.FLOAT64;
    boolean inPlanes = stored.getNumBands() < tag(page, BaselineTIFFTagSet.TAG_SAMPLES_PER_PIXEL);
    Raster raster = floats || inPlanes ? decodeByJdk(page) : decode(page, stored);
    IndexColorModel palette = stored.getColorModel() instanceof IndexColorModel p ? p : null;
    int bands = raster.getNumBands();
    if (palette == null && bands != from.channels()) {
      throw new IOException("only " + bands + " of its " + from.channels() + " channels decode");
    }
    double[] samples = new double[to.width * bands];
    ByteBuffer row =
        ByteBuffer.allocate(Math.multiplyExact(to.width * to.channels(), to.type.bytes()))
            .order(ByteOrder.nativeOrder());
    for (int y = 0; y < to.height; y++) {
      raster.getPixels(0, y, to.width, 1, samples);
      row.clear();
      for (int at = 0; at < samples.length; at += bands) {
        int argb = palette == null ? 0 : palette.getRGB((int) samples[at]);
        for (int colour = 0; colour < to.colours; colour++) {
          int band = Math.min(colour, from.colours - 1);
          RawArray.encode(
              row, to.type, palette == null ? samples[at + band] : argb >> (16 - 8 * band) & 0xff);
        }
        if (to.alpha) {
          RawArray.encode(
              row,
              to.type,
              !from.alpha ? to.opaque() : palette == null ? samples[at + bands - 1] : argb >>> 24);
        }
      }
      builder.put(position + (long) y * to.width * to.channels(), row.flip());
      Progress.check();
    }
  }

  private Raster decode(int page, ImageTypeSpecifier stored) throws IOException {
    var parameters = reader.getDefaultReadParam();
    parameters.setDestinationType(stored);
    Raster raster = reader.read(page, parameters).getRaster();
    for (String warning : warnings) {
      if (DAMAGE.matcher(warning).find()) {
        throw new IOException(warning);
      }
    }
    return raster;
  }

  /**
   * Uses the JDK's TIFF reader. That of TwelveMonkeys reads more files, but it clamps floats to [0,
   * 1] and drops extra bands that lie in planes.
   */
  private Raster decodeByJdk(int page) throws IOException {
    for (var all = ImageIO.getImageReadersByFormatName("tiff"); jdkReader == null; ) {
      ImageReader candidate = all.next();
      if (candidate.getClass().getModule().equals(ImageIO.class.getModule())) {
        in.seek(0);
        if (!candidate.getOriginatingProvider().canDecodeInput(in)) {
          throw new BadInputException(
              "%s is a BigTIFF of floats or planes: save it as .npy or plain TIFF.", path);
        }
        candidate.setInput(in);
        jdkReader = candidate;
      }
    }
    return jdkReader.read(page).getRaster();
  }

  @Override
  public void close() {
    reader.dispose();
  }
}
