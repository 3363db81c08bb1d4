package io.github.coreshape.codec;

import static org.apache.commons.lang3.ArrayUtils.indexOf;

import io.github.coreshape.codec.PartAxis.Basis;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** Writes or reads a part: each factor once, in the order of the modes, and then the core. */
public final class PartCoder {
  /** The squared error, in steps, that one bit is worth. Fine quantisation has 0.37 in theory. */
  public static final double BIT_WORTH = 0.3;

  private final PartHeader header;
  private final BitCoder.Writer written = new BitCoder.Writer();
  private final CountModel factorModel = new CountModel(CodingPrior.FACTOR);

  /** An array is thought to start as high as the last factor did, and the first as high as this. */
  private long lead = 128;

  /** A whole part, and the norm of what rounding did to its core. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Written(byte[] bytes, double distance) {}

  /** Starts a part, and refuses one that could not be decoded here. */
  public PartCoder(List<PartAxis> axes) {
    header = new PartHeader(axes, 1);
    header.checkMemory();
  }

  /** Decodes a whole part, of a tensor with these mode lengths. */
  static Tucker read(ByteBuffer in, long[] dims) {
    PartHeader header = PartHeader.read(in, dims);
    PartCoder coder = new PartCoder(header.axes());
    BitCoder.Reader bits = new BitCoder.Reader(in);
    Map<Integer, Tensor> factors = new HashMap<>();
    for (int mode = 0; mode < dims.length; mode++) {
      PartAxis axis = header.axes().get(mode);
      if (axis.basis() != Basis.WHOLE) {
        factors.put(mode, coder.factor(bits, axis, (rows, earlier) -> rows.read()));
      }
    }
    Tensor core = coder.readCore(bits, header.step());
    bits.checkEnd();
    Flaw.unless(Double.isFinite(core.norm()), "its core overflows");
    return new Tucker(core, factors);
  }

  /**
   * Writes the leading columns of an orthonormal factor, and returns those that a reader gets.
   *
   * @param lengths the length at which each column is rounded to whole numbers
   */
  public Tensor writeFactor(PartAxis axis, Tensor factor, double[] lengths) {
    try (Tensor leading = factor.range(1, 0, axis.rank());
        Tensor stored = axis.basis() == Basis.COSINES ? Cosines.analyse(leading) : leading;
        Matrix wanted = Matrix.zeros(axis.length(), axis.rank())) {
      Blas.copy(Tensors.matrix(stored), wanted);
      return factor(written, axis, (rows, earlier) -> rows.write(earlier.express(wanted, lengths)));
    }
  }

  /** Multiplies out a factor, given how the row of each column is written or read. */
  private Tensor factor(
      BitCoder bits, PartAxis axis, BiFunction<ArrayCoder, Reflections, long[]> next) {
    long[] dims = {axis.rank(), axis.length()};
    MagnitudePredictor predictor = new MagnitudePredictor(CodingPrior.FACTOR, dims, lead);
    ArrayCoder rows = new ArrayCoder(bits, factorModel, predictor);
    return BlasThreads.off(
        () -> {
          Tensor factor = Tensors.empty(axis.length(), axis.rank());
          try (Reflections reflections = new Reflections(axis.length(), axis.rank())) {
            for (int column = 0; column < axis.rank(); column++) {
              long[] values = next.apply(rows, reflections);
              int pivot = reflections.add(values);
              lead = column == 0 ? values[pivot] : lead;
              predictor.drop(pivot);
            }
            Blas.copy(reflections.multiplyOut(), Tensors.matrix(factor));
          }
          if (axis.basis() == Basis.SAMPLES) {
            return factor;
          }
          try (factor) {
            return Cosines.synthesise(factor);
          }
        });
  }

  /** Returns the bytes of the part so far. */
  public int bytes() {
    return header.before(written.copy().finish()).length - 1;
  }

  /** Returns the modes in the order in which the core is coded, which makes its rows long. */
  public int[] scan() {
    double[] lowestFirst = header.axes().stream().mapToDouble(axis -> -axis.rank()).toArray();
    return Columns.descending(lowestFirst).stream().mapToInt(mode -> mode).toArray();
  }

  /** Returns the whole part, with a core in the order of the scan that is rounded near a step. */
  public Written withCore(Tensor scanned, double step) {
    PartHeader stepped = new PartHeader(header.axes(), step);
    BitCoder.Writer bits = written.copy();
    ArrayCoder rows = coreRows(bits, scanned.dims());
    double[] row = new double[(int) scanned.dim(scanned.order() - 1)];
    double error = 0;
    for (long at = 0; at < scanned.size(); at += row.length) {
      Tensors.array(scanned).block().get(at, row, row.length);
      Arrays.setAll(row, k -> row[k] / stepped.step());
      long[] values = rows.write(row);
      for (int k = 0; k < row.length; k++) {
        error += Math.pow(row[k] - Trellis.steps(values[k]), 2);
      }
    }
    return new Written(stepped.before(bits.finish()), Math.sqrt(error) * stepped.step());
  }

  private Tensor readCore(BitCoder bits, double step) {
    int[] scan = scan();
    long[] dims = Arrays.stream(scan).mapToLong(n -> header.axes().get(n).rank()).toArray();
    ArrayCoder rows = coreRows(bits, dims);
    double[] row = new double[(int) dims[dims.length - 1]];
    try (Tensor scanned = Tensors.empty(dims)) {
      for (long at = 0; at < scanned.size(); at += row.length) {
        long[] values = rows.read();
        Arrays.setAll(row, k -> step * Trellis.steps(values[k]));
        Tensors.array(scanned).block().put(at, row, row.length);
      }
      return scanned.permute(IntStream.range(0, scan.length).map(n -> indexOf(scan, n)).toArray());
    }
  }

  private ArrayCoder coreRows(BitCoder bits, long[] dims) {
    CodingPrior prior = CodingPrior.CORE;
    return new ArrayCoder(bits, new CountModel(prior), new MagnitudePredictor(prior, dims, lead));
  }
}
