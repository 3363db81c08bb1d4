package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.stream.IntStream;

/** NIfTI-1 images, with the axes as stored and the scaling applied, as nibabel gives them. */
@Internal
public final class Nifti {
  private static final int HEADER_BYTES = 348;
  private static final int MOST_OFFSET = 1 << 30;

  // Where the fields of the header start.
  private static final int DIM = 40;
  private static final int DATATYPE = 70;
  private static final int VOX_OFFSET = 108;
  private static final int SCL_SLOPE = 112;
  private static final int SCL_INTER = 116;
  private static final int MAGIC = 344;

  private Nifti() {}

  public static boolean recognizes(Source source) {
    String start = source.start();
    return start.startsWith("n+1\0", MAGIC)
        || start.startsWith("ni1\0", MAGIC)
        || start.startsWith("n+2\0", 4);
  }

  public static Tensor read(Source source) throws IOException {
    ByteBuffer header = header(source);
    int order = header.getShort(DIM);
    float offset = header.getFloat(VOX_OFFSET);
    if (order < 1 || order > 7 || !(offset >= HEADER_BYTES && offset <= MOST_OFFSET)) {
      throw new BadInputException(
          "%s has a damaged header, with %d axes and data from byte %s: save it again.",
          source, order, Text.number(offset));
    }
    long[] dims =
        IntStream.rangeClosed(1, order).mapToLong(n -> header.getShort(DIM + 2 * n)).toArray();
    ElementType type = type(header.getShort(DATATYPE), source);
    RawArray array = new RawArray(type, header.order(), true, dims);
    array.checkFits(source, type.bytes(), source.mostBytes() - (long) offset);
    double slope = header.getFloat(SCL_SLOPE);
    double intercept = header.getFloat(SCL_INTER);
    boolean scaled = Double.isFinite(slope) && slope != 0 && !(slope == 1 && intercept == 0);
    if (scaled && !Double.isFinite(intercept)) {
      throw new BadInputException(
          "%s has a damaged header, with the intercept %s: save it again.", source, intercept);
    }
    if (!scaled && !source.gzipped()) {
      return array.inFile(source.path(), (long) offset);
    }
    try (InputStream in = source.open()) {
      in.skipNBytes((long) offset);
      return scaled
          ? array.read(in, type.bytes(), (bytes, at) -> slope * type.get(bytes, at) + intercept)
          : array.read(in);
    }
  }

  private static ByteBuffer header(Source source) {
    ByteBuffer header = ByteBuffer.wrap(source.start().getBytes(StandardCharsets.ISO_8859_1));
    if (header.getInt(0) != HEADER_BYTES) {
      header.order(ByteOrder.LITTLE_ENDIAN);
    }
    if (header.getInt(0) != HEADER_BYTES || !source.start().startsWith("n+1", MAGIC)) {
      throw new BadInputException(
          "%s is NIfTI-2, half of an .hdr and .img pair, or damaged: save it as one NIfTI-1 file.",
          source);
    }
    return header;
  }

  private static ElementType type(int code, Source source) {
    return switch (code) {
      case 2 -> ElementType.UINT8;
      case 4 -> ElementType.INT16;
      case 8 -> ElementType.INT32;
      case 16 -> ElementType.FLOAT32;
      case 64 -> ElementType.FLOAT64;
      case 256 -> ElementType.INT8;
      case 512 -> ElementType.UINT16;
      case 768 -> ElementType.UINT32;
      case 1024 -> ElementType.INT64;
      case 1280 -> ElementType.UINT64;
      case 32, 1792, 2048 ->
          throw new BadInputException(
              "%s holds complex numbers: save their real part or magnitude instead.", source);
      default ->
          throw new BadInputException(
              "%s has the NIfTI data type %d: save it as integers, float32 or float64.",
              source, code);
    };
  }
}
