package io.github.coreshape.io.array;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Tensor;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * NIfTI-1 and NIfTI-2 images, as one file or as a pair of .hdr and .img, with the axes as stored
 * and the scaling applied, as nibabel gives them.
 */
public final class Nifti {
  /** The size of a version's header, where its fields start, and the types that differ. */
  private record Version(
      int bytes,
      int magic,
      int datatype,
      int dim,
      int voxOffset,
      int slope,
      ElementType lengths,
      ElementType offsets,
      ElementType reals) {}

  private static final Version ONE =
      new Version(
          348, 344, 70, 40, 108, 112, ElementType.INT16, ElementType.FLOAT32, ElementType.FLOAT32);
  private static final Version TWO =
      new Version(
          540, 4, 12, 16, 168, 176, ElementType.INT64, ElementType.INT64, ElementType.FLOAT64);

  /** The bytes after the header that tell whether extensions follow. */
  private static final int EXTENDER = 4;

  private Nifti() {}

  /** Also knows Analyze 7.5, whose header is NIfTI-1's without the signature. */
  public static boolean recognizes(Source source) {
    String start = source.start();
    return start.startsWith("n+1\0", ONE.magic)
        || start.startsWith("ni1\0", ONE.magic)
        || start.startsWith("n+2\0", TWO.magic)
        || start.startsWith("ni2\0", TWO.magic)
        || (source.isNamed("hdr")
            && (start.startsWith("\\\1\0\0") || start.startsWith("\0\0\1\\")));
  }

  /** Tells whether a header has its entries in another file. */
  public static boolean isHalf(Source header) {
    return !header.start().startsWith("n+1", ONE.magic)
        && !header.start().startsWith("n+2", TWO.magic);
  }

  /** Reads an image. For a pair, {@code image} finds the second file. */
  public static Tensor read(Source source, Messages.Reading<Source> image) throws IOException {
    String start = source.start();
    Version version = start.startsWith("2\0", TWO.magic + 2) ? TWO : ONE;
    if (start.length() < version.bytes) {
      throw new EOFException();
    }
    ByteBuffer header = ByteBuffer.wrap(start.getBytes(StandardCharsets.ISO_8859_1));
    header.order(
        header.getInt(0) == version.bytes ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    boolean single = !isHalf(source);
    if (!single && !start.startsWith("ni", version.magic)) {
      throw Flaw.unsupported("the format Analyze 7.5", "convert it to NIfTI");
    }
    ByteBuffer dim = header.slice(version.dim, 8 * version.lengths.bytes()).order(header.order());
    double[] stated = RawArray.decode(dim, version.lengths); // Their count, and then the lengths.
    double offset = version.offsets.get(header, version.voxOffset);
    Flaw.unless(header.getInt(0) == version.bytes, "its header has the wrong size");
    Flaw.unless(stated[0] >= 1 && stated[0] <= 7, "it does not have 1 to 7 axes");
    Flaw.unless(offset >= 0 && offset < 0x1p53, "its data starts outside it");
    long[] dims = Arrays.stream(stated, 1, 1 + (int) stated[0]).mapToLong(n -> (long) n).toArray();
    if (dims[0] == -1) {
      throw Flaw.unsupported("FreeSurfer's way to state a long axis", "save it as NIfTI-2");
    }
    double slope = version.reals.get(header, version.slope);
    double intercept = version.reals.get(header, version.slope + version.reals.bytes());
    boolean scaled = Double.isFinite(slope) && slope != 0;
    Flaw.unless(!scaled || Double.isFinite(intercept), "its intercept is " + intercept);
    RawArray array =
        new RawArray(type(header.getShort(version.datatype)), header.order(), true, dims);
    Source data = single ? source : image.run();
    long first = Math.max((long) offset, single ? version.bytes + EXTENDER : 0);
    Tensor stored = Messages.parsing(data, () -> array.read(data, first));
    return scaled
        ? Recoding.of(new double[0], new double[] {slope}, new double[] {intercept}).of(stored)
        : stored;
  }

  private static ElementType type(int code) {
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
      case 32, 1792, 2048 -> throw Flaw.complexNumbers();
      case 128, 2304 -> throw Flaw.unsupported("colours as its voxels");
      default -> throw Flaw.unsupported("the NIfTI data type " + code);
    };
  }
}
