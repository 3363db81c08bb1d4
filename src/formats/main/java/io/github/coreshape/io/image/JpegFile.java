package io.github.coreshape.io.image;

import com.twelvemonkeys.imageio.metadata.jpeg.JPEG;
import com.twelvemonkeys.imageio.metadata.jpeg.JPEGSegment;
import com.twelvemonkeys.imageio.metadata.jpeg.JPEGSegmentUtil;
import com.twelvemonkeys.imageio.stream.ByteArrayImageInputStream;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.linalg.ElementType;
import java.awt.image.Raster;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/**
 * A JPEG, in the colours that were saved. ImageIO decodes its components only, as it would also
 * apply a colour profile and turn CMYK into RGB.
 */
final class JpegFile implements ImageFile {

  private final byte[] bytes;
  final PixelFormat format;
  private final boolean luminance;

  JpegFile(byte[] bytes, Consumer<String> notes) throws IOException {
    this.bytes = bytes;
    ByteBuffer frame = ByteBuffer.allocate(0);
    int coding = 0;
    int adobe = -1;
    boolean jfif = false;
    ByteArrayImageInputStream in = new ByteArrayImageInputStream(bytes);
    for (JPEGSegment segment : JPEGSegmentUtil.readSegments(in, JPEGSegmentUtil.ALL_SEGMENTS)) {
      int marker = segment.marker();
      String name = String.valueOf(segment.identifier());
      if (marker >= JPEG.SOF0 && marker <= JPEG.SOF15 && marker != JPEG.DHT && coding == 0) {
        coding = marker;
        frame = ByteBuffer.wrap(segment.segmentData().readAllBytes());
      } else if (name.startsWith("Adobe")) {
        adobe = segment.segmentData().readAllBytes()[11];
      } else if (name.equals("MPF")) {
        notes.accept("holds further pictures (MPO), and only the first was read.");
      }
      jfif |= name.equals("JFIF");
    }
    Flaw.unless(coding > 0, "it is truncated before its picture");
    int bits = frame.get(0);
    boolean lossless = coding == JPEG.SOF3;
    if (coding > JPEG.SOF3 || (bits != Byte.SIZE && !lossless)) {
      String what = coding > JPEG.SOF3 ? "arithmetic or hierarchical" : bits + "-bit";
      throw Flaw.unsupported(what + " JPEG coding", "save it as PNG, or as TIFF with deflate");
    }
    ElementType type = bits > Byte.SIZE ? ElementType.UINT16 : ElementType.UINT8;
    format = new PixelFormat(frame.getChar(1), frame.getChar(3), frame.get(5) & 0xff, false, type);
    luminance =
        switch (format.colours()) {
          case 3 -> !lossless && (jfif || (adobe < 0 ? frame.get(6) != 'R' : adobe > 0));
          case 4 -> adobe == 2;
          default -> false;
        };
  }

  @Override
  public Header header() {
    return new Header(format, 1);
  }

  @Override
  public PixelRows rows(int page) throws IOException {
    PixelRows rows = components(luminance);
    return () -> {
      double[] row = rows.next();
      // Inks are saved inverted, and YCCK is made of inks that are not.
      for (int at = 0; format.colours() == 4 && at < row.length; at++) {
        row[at] = luminance && at % 4 < 3 ? row[at] : 0xff - row[at];
      }
      return row;
    };
  }

  /** Decodes the picture. With {@code toRgb}, the first components are luminance and chroma. */
  PixelRows components(boolean toRgb) throws IOException {
    Raster raster = DecodedImage.decode(bytes, reader -> reader.readRaster(0, null));
    int bands = format.colours();
    if (raster.getNumBands() != bands) {
      throw Flaw.unsupported("a JPEG of " + bands + " components", "save it as PNG or TIFF");
    }
    PixelRows rows = PixelRows.of(raster);
    return () -> {
      double[] row = rows.next();
      for (int at = 0; toRgb && at < row.length; at += bands) { // As in ITU-T T.871.
        double luma = row[at];
        double blue = row[at + 1] - 128;
        double red = row[at + 2] - 128;
        row[at] = level(luma + 1.402 * red);
        row[at + 1] = level(luma - 0.344136 * blue - 0.714136 * red);
        row[at + 2] = level(luma + 1.772 * blue);
      }
      return row;
    };
  }

  private static int level(double value) {
    return (int) Math.max(0, Math.min(0xff, value + 0.5));
  }
}
