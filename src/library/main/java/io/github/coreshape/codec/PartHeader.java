package io.github.coreshape.codec;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.codec.PartAxis.Basis;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.linalg.Ledger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * What precedes the stream of a part, which is one Tucker decomposition: the fit's own, or that of
 * a mean.
 *
 * @param step what a 1 in the core stands for
 */
record PartHeader(List<PartAxis> axes, double step) {

  /** These hold a step to one part in 4,096, which is finer than any goal needs. */
  private static final int STEP_BYTES = 3;

  /** The rarest decision costs 12 bits, so the commonest costs over 1/2,900 of a bit. */
  private static final double MOST_NUMBERS_IN_A_BYTE = 8 * 2900;

  /** Rounds the step down to what its bytes hold. */
  PartHeader {
    long kept = -1L << (Byte.SIZE * (Double.BYTES - STEP_BYTES));
    step = Double.longBitsToDouble(Double.doubleToLongBits(step) & kept);
  }

  /** Returns the header's bytes, and a stream after them. */
  byte[] before(byte[] stream) {
    FileFields out = new FileFields();
    axes.forEach(axis -> out.number(axis.code()));
    return out.real(step, STEP_BYTES).bytes(stream).toArray();
  }

  /** Reads a header, and refuses sizes that its stream cannot hold. */
  static PartHeader read(ByteBuffer in, long[] dims) {
    List<PartAxis> axes =
        Arrays.stream(dims).mapToObj(length -> PartAxis.read(in, length)).toList();
    PartHeader header = new PartHeader(axes, FileFields.real(in, STEP_BYTES));
    Flaw.unless(
        header.numbers() <= MOST_NUMBERS_IN_A_BYTE * (in.remaining() + 1.0),
        "it claims more numbers than its bytes can hold");
    return header;
  }

  private double coreSize() {
    return axes.stream().mapToDouble(PartAxis::rank).reduce(1, (a, b) -> a * b);
  }

  private List<PartAxis> factors() {
    return axes.stream().filter(axis -> axis.basis() != Basis.WHOLE).toList();
  }

  /** Returns how many numbers the stream holds. */
  double numbers() {
    return coreSize()
        + factors().stream().mapToDouble(a -> a.rank() * (a.length() - (a.rank() - 1) / 2.0)).sum();
  }

  /** Refuses a part that could not be decoded here. */
  void checkMemory() {
    var factors =
        factors().stream().mapToDouble(a -> (double) a.length() * a.rank()).summaryStatistics();
    String what = "A compact fit of " + Text.number(numbers()) + " numbers";
    // The core is held in two orders, and a factor beside its reflections and its transform.
    double doubles = factors.getSum() + Math.max(2 * coreSize(), 4 * factors.getMax());
    Ledger.require(Double.BYTES * doubles, what);
    // The heap holds a few rows, and running means that take up to twice a slice of the core.
    int longest = axes.stream().mapToInt(PartAxis::length).max().orElseThrow();
    double slice =
        coreSize() / axes.stream().mapToInt(PartAxis::rank).filter(r -> r > 1).min().orElse(1);
    if (slice > 1 << 30) {
      throw new BadInputException("%s is too large to be coded: save a plain fit.", what);
    }
    requireHeap(Long.BYTES * (6.0 * longest + 2 * slice), what);
  }

  /** Refuses what would take more than half of the Java heap. */
  static void requireHeap(double heap, String what) {
    if (heap > Runtime.getRuntime().maxMemory() / 2.0) {
      throw new BadInputException(
          "%s needs %s of Java heap: allow that with -Xmx.", what, Text.bytes(2 * heap));
    }
  }
}
