package io.github.coreshape.io.array;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Tensor;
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

  /** The bytes after the header that tell whether extensions follow. */
  private static final int EXTENDER = 4;

  /** The header opens with its size, 348, in either byte order. */
  private static final String ANALYZE = "(?s)(\\x5c\1\0\0|\0\0\1\\x5c).*";

  private Nifti() {}

  /** Also knows Analyze 7.5, whose header is NIfTI-1's without the signature. */
  public static boolean recognizes(Source source) {
    return isSigned(source, "[+i]") || (source.isNamed("hdr") && source.start().matches(ANALYZE));
  }

  /** A signature has a "+" for one file, or an "i" for a pair, and then the version. */
  private static boolean isSigned(Source source, String kind) {
    return source.start().matches("(?s)(.{344}n" + kind + "1|.{4}n" + kind + "2)\0.*");
  }

  /** Tells whether a header has its entries in another file. */
  public static boolean isHalf(Source header) {
    return !isSigned(header, "[+]");
  }

  /** Reads an image. For a pair, {@code image} finds the second file. */
  public static Tensor read(Source source, Messages.Reading<Source> image) throws IOException {
    String start = source.start();
    boolean two = start.startsWith("2\0", 6); // Version 2 has wider fields, in other places.
    int size = two ? 540 : 348;
    boolean single = !isHalf(source);
    Flaw.unless(start.length() >= size, "it is truncated");
    if (!isSigned(source, "[+i]")) {
      throw Flaw.unsupported("the format Analyze 7.5", "convert it to NIfTI");
    }
    ByteBuffer header = ByteBuffer.wrap(start.getBytes(StandardCharsets.ISO_8859_1));
    header.order(header.getInt(0) == size ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    long[] stated = new long[8]; // The count of axes, and then their lengths.
    Arrays.setAll(stated, n -> two ? header.getLong(16 + 8 * n) : header.getShort(40 + 2 * n));
    double offset = two ? (double) header.getLong(168) : header.getFloat(108);
    Flaw.unless(header.getInt(0) == size, "its header has the wrong size");
    Flaw.unless(stated[0] >= 1 && stated[0] <= 7, "it does not have 1 to 7 axes");
    Flaw.unless(offset >= 0 && offset < 0x1p53, "its data starts outside it");
    long[] dims = Arrays.copyOfRange(stated, 1, 1 + (int) stated[0]);
    if (dims[0] == -1) {
      throw Flaw.unsupported("FreeSurfer's way to state a long axis", "save it as NIfTI-2");
    }
    double slope = two ? header.getDouble(176) : header.getFloat(112);
    double intercept = two ? header.getDouble(184) : header.getFloat(116);
    boolean scaled = Double.isFinite(slope) && slope != 0;
    Flaw.unless(!scaled || Double.isFinite(intercept), "its intercept is " + intercept);
    RawArray array = new RawArray(type(header.getShort(two ? 12 : 70)), header.order(), true, dims);
    Source data = single ? source : image.run();
    long first = Math.max((long) offset, single ? size + EXTENDER : 0);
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
