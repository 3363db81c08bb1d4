package io.github.coreshape.io.image;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.linalg.ElementType;
import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * How one picture of a TIFF lies in its file. A strip is taken for a tile as wide as the picture.
 *
 * @param planes 1 if a pixel's samples lie together, and else their number
 */
record TiffPage(
    TiffDirectory tags,
    int height,
    int width,
    int samples,
    int planes,
    int bits,
    ElementType type,
    int photometric,
    TiffCodec codec,
    int predictor,
    int tileHeight,
    int tileWidth) {
  static final int WHITE_IS_ZERO = 0;
  static final int PALETTE = 3;
  static final int LUMINANCE = 6;
  static final int DIFFERENCES = 2;
  static final int FLOAT_DIFFERENCES = 3;

  /** No writer lets a tile jut out further than this. */
  private static final int MOST_OVERHANG = 1 << 14;

  static TiffPage of(TiffDirectory tags) throws IOException {
    int height = tags.number(TiffTag.HEIGHT, 0);
    int width = tags.number(TiffTag.WIDTH, 0);
    int samples = tags.number(TiffTag.SAMPLES, 1);
    int strip = tags.number(TiffTag.ROWS_PER_STRIP, 0);
    int tileHeight =
        tags.number(TiffTag.TILE_HEIGHT, strip == 0 ? height : Math.min(height, strip));
    int tileWidth = tags.number(TiffTag.TILE_WIDTH, width);
    Flaw.unless(
        IntStream.of(height, width, samples, tileHeight, tileWidth).allMatch(n -> n > 0)
            && Math.max(tileHeight - height, tileWidth - width) <= MOST_OVERHANG,
        "a page has no size that is possible");
    TiffCodec codec = TiffCodec.of(tags.number(TiffTag.COMPRESSION, 1));
    int predictor = codec.packsBytes() ? tags.number(TiffTag.PREDICTOR, 1) : 1;
    int bits = tags.number(TiffTag.BITS, 1);
    int photometric = tags.number(TiffTag.PHOTOMETRIC, 1);
    ElementType type = type(tags, bits);
    if (predictor > FLOAT_DIFFERENCES || (predictor > 1 && bits != Byte.SIZE * type.bytes())) {
      throw unsupported("the TIFF predictor " + predictor + " on " + bits + "-bit samples");
    } else if (tags.number(TiffTag.DEPTH, 1) > 1) {
      throw unsupported("a volume within one TIFF page");
    } else if (tags.count(TiffTag.METAMORPH_PLANES) > 1) {
      throw unsupported("MetaMorph's layout of a stack");
    }
    boolean subsampled =
        tags.count(TiffTag.SUBSAMPLING) == 0
            || Arrays.stream(tags.numbers(TiffTag.SUBSAMPLING)).anyMatch(n -> n > 1);
    if (photometric == LUMINANCE && samples > 1 && subsampled && codec != TiffCodec.JPEG) {
      codec = TiffCodec.OTHER;
    }
    int planes = tags.number(TiffTag.PLANAR, 1) == 2 ? samples : 1;
    return new TiffPage(
        tags,
        height,
        width,
        samples,
        planes,
        bits,
        type,
        photometric,
        codec,
        predictor,
        tileHeight,
        tileWidth);
  }

  private static ElementType type(TiffDirectory tags, int bits) throws IOException {
    int kind = tags.number(TiffTag.SAMPLE_FORMAT, 1);
    boolean whole = bits == 8 || bits == 16 || bits == 32 || bits == 64;
    if (Arrays.stream(tags.numbers(TiffTag.BITS)).distinct().count() > 1
        || Arrays.stream(tags.numbers(TiffTag.SAMPLE_FORMAT)).distinct().count() > 1) {
      throw unsupported("channels of different types");
    } else if (kind == 3 && whole && bits > 8) {
      return ElementType.valueOf("FLOAT" + bits);
    } else if (kind == 2 && whole) {
      return ElementType.valueOf("INT" + bits);
    } else if ((kind == 1 || kind == 4) && (whole || (bits > 0 && bits < 32 && bits != 24))) {
      return ElementType.valueOf("UINT" + (whole ? bits : bits < 8 ? 8 : bits < 16 ? 16 : 32));
    }
    throw unsupported(
        kind == 5 || kind == 6
            ? "complex numbers"
            : bits + "-bit samples of the TIFF format " + kind);
  }

  static Flaw unsupported(String what) {
    return Flaw.unsupported(what, "save it as .npy, or as plain pages of integers or floats");
  }

  /** Returns the samples of a pixel that lie in one tile. */
  int tileSamples() {
    return samples / planes;
  }

  int tileRowBytes() {
    return Math.toIntExact(
        (Math.multiplyExact((long) tileWidth * tileSamples(), (long) bits) + 7) / 8);
  }

  /** Returns the size of the picture in the file, if it is not packed. */
  long bytes() {
    return Math.multiplyExact((long) height * planes, (long) tileRowBytes());
  }

  long[] offsets() throws IOException {
    return tags.numbers(
        tags.count(TiffTag.TILE_OFFSETS) > 0 ? TiffTag.TILE_OFFSETS : TiffTag.STRIP_OFFSETS);
  }

  long[] lengths() throws IOException {
    return tags.numbers(
        tags.count(TiffTag.TILE_BYTES) > 0 ? TiffTag.TILE_BYTES : TiffTag.STRIP_BYTES);
  }
}
