package io.github.coreshape.io.image;

import io.github.coreshape.io.file.Messages;
import io.github.coreshape.linalg.ElementType;
import java.awt.image.Raster;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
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

  private final Path path;
  private final byte[] bytes;
  private final PixelFormat format;
  private final boolean luminance;

  JpegFile(Path path, byte[] bytes, Consumer<String> notes) {
    this.path = path;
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
    if (frame == 0) {
      throw Messages.damaged(path, "it is truncated before its picture");
    }
    format = format(in, frame);
    boolean lossless = (bytes[frame + 1] & 0xff) == LOSSLESS;
    luminance =
        switch (format.colours()) {
          case 3 -> !lossless && (jfif || (adobe < 0 ? bytes[frame + 10] != 'R' : adobe > 0));
          case 4 -> adobe == 2;
          default -> false;
        };
  }

  private PixelFormat format(ByteBuffer in, int frame) {
    int kind = in.get(frame + 1) & 0xff;
    int bits = in.get(frame + 4);
    if (kind > LOSSLESS || (bits != Byte.SIZE && kind != LOSSLESS)) {
      String what = kind > LOSSLESS ? "arithmetic or hierarchical" : bits + "-bit";
      throw Messages.unsupported(
          path, what + " JPEG coding", "save it as PNG, or as TIFF with deflate");
    }
    ElementType type = bits > Byte.SIZE ? ElementType.UINT16 : ElementType.UINT8;
    return new PixelFormat(
        in.getChar(frame + 5), in.getChar(frame + 7), in.get(frame + 9) & 0xff, false, type);
  }

  @Override
  public List<PixelFormat> formats() {
    return List.of(format);
  }

  @Override
  public PixelRows rows(int page) throws IOException {
    // Inks are saved inverted, and YCCK is made of inks that are not.
    int inverted = format.colours() != 4 ? 0 : luminance ? 0b1000 : 0b1111;
    return rows(luminance, inverted);
  }

  /**
   * Decodes the picture.
   *
   * @param toRgb whether the first components are luminance and chroma
   * @param inverted a bit for each component that is to be subtracted from 255
   */
  PixelRows rows(boolean toRgb, int inverted) throws IOException {
    Raster raster = DecodedImage.decode(path, bytes, reader -> reader.readRaster(0, null));
    int bands = format.colours();
    if (raster.getNumBands() != bands) {
      throw Messages.unsupported(
          path, "a JPEG of " + bands + " components", "save it as PNG or TIFF");
    }
    int[] samples = new int[format.width() * bands];
    ByteBuffer row = ByteBuffer.allocate(format.rowBytes());
    int[] y = {0};
    return () -> {
      raster.getPixels(0, y[0]++, format.width(), 1, samples);
      row.clear();
      for (int at = 0; at < samples.length; at++) {
        if (toRgb && at % bands == 0) {
          toRgb(samples, at);
        }
        if (format.type() == ElementType.UINT16) {
          row.putShort((short) samples[at]);
        } else {
          row.put((byte) ((inverted >> at % bands & 1) == 0 ? samples[at] : 0xff - samples[at]));
        }
      }
      return row.flip();
    };
  }

  /** Applies the conversion of ITU-T T.871. */
  private static void toRgb(int[] samples, int at) {
    int luma = samples[at];
    int blue = samples[at + 1] - 128;
    int red = samples[at + 2] - 128;
    samples[at] = clamped(luma + 1.402 * red);
    samples[at + 1] = clamped(luma - 0.344136 * blue - 0.714136 * red);
    samples[at + 2] = clamped(luma + 1.772 * blue);
  }

  private static int clamped(double value) {
    return (int) Math.max(0, Math.min(0xff, value + 0.5));
  }
}
