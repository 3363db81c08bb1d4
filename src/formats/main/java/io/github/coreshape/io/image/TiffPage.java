package io.github.coreshape.io.image;

import com.twelvemonkeys.imageio.metadata.tiff.TIFF;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.linalg.ElementType;
import java.util.stream.IntStream;

/**
 * How one picture of a TIFF lies in its file. A strip is taken for a tile as wide as the picture.
 */
final class TiffPage {
  static final int WHITE_IS_ZERO = 0;
  static final int PALETTE = 3;
  static final int LUMINANCE = 6;
  static final int DIFFERENCES = 2;
  static final int FLOAT_DIFFERENCES = 3;

  // Tags from outside the standard.
  private static final int DEPTH = 32997;
  private static final int METAMORPH_PLANES = 33629;

  /** No writer lets a tile jut out further than this. */
  private static final int MOST_OVERHANG = 1 << 14;

  final TiffDirectory tags;
  final int height;
  final int width;
  final int samples;
  final int planes; // 1 if a pixel's samples lie together, and else their number.
  final int bits;
  final ElementType type;
  final int photometric;
  final TiffCodec codec;
  final int predictor;
  final int tileHeight;
  final int tileWidth;

  TiffPage(TiffDirectory tags) {
    this.tags = tags;
    height = tags.number(TIFF.TAG_IMAGE_HEIGHT, 0);
    width = tags.number(TIFF.TAG_IMAGE_WIDTH, 0);
    samples = tags.number(TIFF.TAG_SAMPLES_PER_PIXEL, 1);
    planes = tags.number(TIFF.TAG_PLANAR_CONFIGURATION, 1) == 2 ? samples : 1;
    int strip = Math.min(height, tags.number(TIFF.TAG_ROWS_PER_STRIP, 0));
    tileHeight = tags.number(TIFF.TAG_TILE_HEIGTH, strip == 0 ? height : strip);
    tileWidth = tags.number(TIFF.TAG_TILE_WIDTH, width);
    Flaw.unless(
        IntStream.of(height, width, samples, tileHeight, tileWidth).allMatch(n -> n > 0)
            && Math.max(tileHeight - height, tileWidth - width) <= MOST_OVERHANG,
        "a page has no size that is possible");
    bits = tags.number(TIFF.TAG_BITS_PER_SAMPLE, 1);
    photometric = tags.number(TIFF.TAG_PHOTOMETRIC_INTERPRETATION, 1);
    TiffCodec stated = TiffCodec.of(tags.number(TIFF.TAG_COMPRESSION, 1));
    boolean subsampled =
        photometric == LUMINANCE
            && samples > 1
            && tags.numbers(TIFF.TAG_YCBCR_SUB_SAMPLING).max().orElse(2) > 1;
    codec = subsampled && stated != TiffCodec.JPEG ? TiffCodec.OTHER : stated;
    predictor = stated.packsBytes() ? tags.number(TIFF.TAG_PREDICTOR, 1) : 1;
    type = type(tags, bits);
    if (predictor > FLOAT_DIFFERENCES || (predictor > 1 && bits != Byte.SIZE * type.bytes())) {
      throw Flaw.unsupported("the TIFF predictor " + predictor + " on " + bits + "-bit samples");
    } else if (tags.number(DEPTH, 1) > 1 || tags.count(METAMORPH_PLANES) > 1) {
      throw Flaw.unsupported("a volume or a MetaMorph stack within one TIFF page");
    }
  }

  private static ElementType type(TiffDirectory tags, int bits) {
    int kind = tags.number(TIFF.TAG_SAMPLE_FORMAT, 1);
    boolean whole = bits == 8 || bits == 16 || bits == 32 || bits == 64;
    if (tags.numbers(TIFF.TAG_BITS_PER_SAMPLE).distinct().count() > 1
        || tags.numbers(TIFF.TAG_SAMPLE_FORMAT).distinct().count() > 1) {
      throw Flaw.unsupported("channels of different types");
    } else if (kind == 3 && whole && bits > 8) {
      return ElementType.valueOf("FLOAT" + bits);
    } else if (kind == 2 && whole) {
      return ElementType.valueOf("INT" + bits);
    } else if ((kind == 1 || kind == 4) && (whole || (bits > 0 && bits < 32 && bits != 24))) {
      return ElementType.valueOf("UINT" + Math.max(8, Integer.highestOneBit(2 * bits - 1)));
    } else if (kind == 5 || kind == 6) {
      throw Flaw.complexNumbers();
    }
    throw Flaw.unsupported(bits + "-bit samples of the TIFF format " + kind);
  }

  boolean hasSizeOf(TiffDirectory other) {
    return other.number(TIFF.TAG_IMAGE_HEIGHT, 0) == height
        && other.number(TIFF.TAG_IMAGE_WIDTH, 0) == width;
  }

  /** Returns the samples of a pixel that lie in one tile. */
  int tileSamples() {
    return samples / planes;
  }

  int tileRowBytes() {
    return Math.toIntExact((Math.multiplyExact((long) tileWidth * tileSamples(), bits) + 7) / 8);
  }

  /** Returns the size of the picture in the file, if it is not packed. */
  long bytes() {
    return Math.multiplyExact((long) height * planes, tileRowBytes());
  }

  /** Returns the values of a tag of tiles, or else of its twin for strips. */
  long[] either(int ofTiles, int ofStrips) {
    return tags.numbers(tags.count(ofTiles) > 0 ? ofTiles : ofStrips).toArray();
  }
}
