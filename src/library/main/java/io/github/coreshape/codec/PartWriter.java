package io.github.coreshape.codec;

import io.github.coreshape.tensor.Tensor;
import java.util.List;

/** Writes a part: each factor once, in the order of the modes, and then a core at any step. */
public final class PartWriter {
  /** The squared error, in steps, that one bit is worth. Fine quantisation has 0.37 in theory. */
  public static final double BIT_WORTH = 0.3;

  private final PartHeader header;
  private final BitCoder.Writer bits = new BitCoder.Writer();
  private final PartCoder coder = new PartCoder(bits);

  /** A whole part, and the norm of what rounding did to its core. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Written(byte[] bytes, double distance) {}

  /** Starts a part, and refuses one that could not be decoded here. */
  public PartWriter(List<PartAxis> axes) {
    header = new PartHeader(axes, 1);
    header.checkMemory();
  }

  /**
   * Writes a factor with orthonormal columns, and returns the one that a reader gets.
   *
   * @param lengths the length at which each column is rounded to whole numbers
   */
  public Tensor factor(PartAxis axis, Tensor columns, double[] lengths) {
    if (axis.basis() == PartAxis.Basis.SAMPLES) {
      return coder.writeFactor(axis, columns, lengths);
    }
    try (Tensor cosines = Cosines.analyse(columns)) {
      return coder.writeFactor(axis, cosines, lengths);
    }
  }

  /** Returns the bytes of the part so far. */
  public int bytes() {
    return header.before(bits.copy().finish()).length - 1;
  }

  /** Returns the modes in the order in which {@link #withCore} takes them. */
  public int[] scan() {
    return header.scan();
  }

  /** Returns the whole part, with a core that is rounded at about this step. */
  public Written withCore(Tensor scanned, double step) {
    PartHeader stepped = new PartHeader(header.axes(), step);
    BitCoder.Writer stream = bits.copy();
    double squares = coder.continuedIn(stream).writeCore(scanned, stepped.step());
    return new Written(stepped.before(stream.finish()), Math.sqrt(squares) * stepped.step());
  }
}
