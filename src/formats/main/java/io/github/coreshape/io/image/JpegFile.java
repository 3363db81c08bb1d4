package io.github.coreshape.io.image;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.linalg.ElementType;
import java.awt.image.Raster;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;

/**
 * A JPEG, in the colours that were saved. ImageIO decodes its components only, as it would also
 * apply a colour profile and turn CMYK into RGB.
 */
final class JpegFile implements ImageFile {
  private static final int FIRST_FRAME = 0xc0;
  private static final int LOSSLESS = 0xc3;
  private static final int HUFFMAN_TABLES = 0xc4;
  private static final int LAST_FRAME = 0xcf;
  private static final int SCAN = 0xda;

  private final byte[] bytes;
  final PixelFormat format;
  private final boolean luminance;

  JpegFile(byte[] bytes, Consumer<String> notes) {
    this.bytes = bytes;
    ByteBuffer in = ByteBuffer.wrap(bytes);
    int frame = 0;
    int adobe = -1;
    boolean jfif = false;
    for (int at = 2; at + 18 < bytes.length; ) {
      int marker = bytes[at + 1] & 0xff;
      if (bytes[at] != -1 || marker == 0xff || marker == 0) {
        at++; // Padding.
        continue;
      } else if (marker == SCAN) {
        break;
      }
      String name = new String(bytes, at + 4, 5, StandardCharsets.ISO_8859_1);
      if (marker >= FIRST_FRAME && marker <= LAST_FRAME && marker != HUFFMAN_TABLES) {
        frame = frame == 0 ? at : frame;
      } else if (name.equals("Adobe")) {
        adobe = bytes[at + 15];
      } else if (name.startsWith("MPF\0")) {
        notes.accept("holds further pictures (MPO), and only the first was read.");
      }
      jfif |= name.equals("JFIF\0");
      at += 2 + in.getChar(at + 2);
    }
    Flaw.unless(frame > 0, "it is truncated before its picture");
    int coding = bytes[frame + 1] & 0xff;
    int bits = bytes[frame + 4];
    boolean lossless = coding == LOSSLESS;
    if (coding > LOSSLESS || (bits != Byte.SIZE && !lossless)) {
      String what = coding > LOSSLESS ? "arithmetic or hierarchical" : bits + "-bit";
      throw Flaw.unsupported(what + " JPEG coding", "save it as PNG, or as TIFF with deflate");
    }
    ElementType type = bits > Byte.SIZE ? ElementType.UINT16 : ElementType.UINT8;
    int colours = bytes[frame + 9] & 0xff;
    format = new PixelFormat(in.getChar(frame + 5), in.getChar(frame + 7), colours, false, type);
    luminance =
        switch (format.colours()) {
          case 3 -> !lossless && (jfif || (adobe < 0 ? bytes[frame + 10] != 'R' : adobe > 0));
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
