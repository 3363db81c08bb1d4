package io.github.coreshape.codec;

import io.github.coreshape.base.Progress;
import io.github.coreshape.codec.PartAxis.Basis;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** Writes or reads the stream of a part: the factors column by column, and then the core. */
final class PartCoder {
  /** An array is thought to start as high as the last factor did, and the first as high as this. */
  private static final long FIRST_LEAD = 128;

  private final BitCoder bits;

  private final CountModel factorModel = new CountModel(CodingPrior.FACTOR);
  private long lead = FIRST_LEAD;

  PartCoder(BitCoder bits) {
    this.bits = bits;
  }

  /** Fills in the values of a factor's next column, when they are to be written. */
  private interface Columns {
    void round(int column, Reflections earlier, MagnitudePredictor predictor, long[] values);
  }

  /** Decodes a whole part, of a tensor with these mode lengths. */
  static Tucker read(ByteBuffer in, long[] dims) {
    PartHeader header = PartHeader.read(in, dims);
    BitCoder.Reader bits = new BitCoder.Reader(in);
    PartCoder coder = new PartCoder(bits);
    Map<Integer, Tensor> factors = new HashMap<>();
    for (int mode = 0; mode < dims.length; mode++) {
      PartAxis axis = header.axes().get(mode);
      if (axis.basis() != Basis.WHOLE) {
        factors.put(mode, coder.factor(axis, (column, earlier, predictor, values) -> {}));
      }
    }
    Tensor core = coder.readCore(header);
    bits.checkEnd();
    FileFields.check(Double.isFinite(core.norm()), "its core overflows");
    return new Tucker(core, factors);
  }

  /**
   * Writes the columns of a matrix that is in the axis's basis, and returns the factor that a
   * reader gets. Each column is rounded to whole numbers at its own length.
   */
  Tensor writeFactor(PartAxis axis, Tensor columns, double[] lengths) {
    Viterbi viterbi = new Viterbi(factorModel, axis.length());
    double[] direction = new double[axis.length()];
    try (Matrix wanted = Matrix.zeros(axis.length(), axis.rank())) {
      Blas.copy(columns.array().matrix(), wanted);
      return factor(
          axis,
          (column, earlier, predictor, values) -> {
            earlier.express(wanted, lengths[column], direction);
            viterbi.round(direction, predictor, values);
          });
    }
  }

  private Tensor factor(PartAxis axis, Columns columns) {
    return BlasThreads.off(
        () -> {
          MagnitudePredictor predictor =
              new MagnitudePredictor(
                  CodingPrior.FACTOR, new long[] {axis.rank(), axis.length()}, lead);
          long[] values = new long[axis.length()];
          Tensor factor = Tensor.empty(axis.length(), axis.rank());
          try (Reflections reflections = new Reflections(axis.length(), axis.rank())) {
            for (int column = 0; column < axis.rank(); column++) {
              predictor.startRow();
              columns.round(column, reflections, predictor, values);
              row(factorModel, predictor, values);
              int pivot = reflections.add(values);
              lead = column == 0 ? values[pivot] : lead;
              predictor.drop(pivot);
            }
            Blas.copy(reflections.multiplyOut(), factor.array().matrix());
          }
          if (axis.basis() == Basis.SAMPLES) {
            return factor;
          }
          try (factor) {
            return Cosines.synthesise(factor);
          }
        });
  }

  /** Returns a coder that goes on from here in another stream, for the core alone. */
  PartCoder continuedIn(BitCoder other) {
    PartCoder copy = new PartCoder(other);
    copy.lead = lead;
    return copy;
  }

  /** Writes a core that is in the order of the scan, and returns its squared error in steps. */
  double writeCore(Tensor core, double step) {
    CountModel model = new CountModel(CodingPrior.CORE);
    MagnitudePredictor predictor = new MagnitudePredictor(CodingPrior.CORE, core.dims(), lead);
    Viterbi viterbi = new Viterbi(model, predictor.width());
    long[] values = new long[predictor.width()];
    double[] row = new double[values.length];
    Block entries = core.viewAs(core.size() / row.length, row.length).array().matrix().block();
    double error = 0;
    for (long at = 0; at < core.size(); at += row.length) {
      entries.get(at, row, row.length);
      Arrays.setAll(row, k -> row[k] / step);
      predictor.startRow();
      viterbi.round(row, predictor, values);
      row(model, predictor, values);
      for (int k = 0; k < row.length; k++) {
        double difference = row[k] - Trellis.steps(values[k]);
        error += difference * difference;
      }
    }
    return error;
  }

  private Tensor readCore(PartHeader header) {
    int[] scan = header.scan();
    long[] dims = Arrays.stream(scan).mapToLong(n -> header.axes().get(n).rank()).toArray();
    CountModel model = new CountModel(CodingPrior.CORE);
    MagnitudePredictor predictor = new MagnitudePredictor(CodingPrior.CORE, dims, lead);
    long[] values = new long[predictor.width()];
    double[] row = new double[values.length];
    try (Tensor scanned = Tensor.empty(dims)) {
      Block entries =
          scanned.viewAs(scanned.size() / row.length, row.length).array().matrix().block();
      for (long at = 0; at < scanned.size(); at += row.length) {
        predictor.startRow();
        row(model, predictor, values);
        for (int k = 0; k < row.length; k++) {
          row[k] = header.step() * Trellis.steps(values[k]);
        }
        entries.put(at, row, row.length);
      }
      int[] back = new int[scan.length];
      IntStream.range(0, scan.length).forEach(n -> back[scan[n]] = n);
      return scanned.permute(back);
    }
  }

  /** Writes the values of a row that the predictor has started, or reads them. */
  private void row(CountModel model, MagnitudePredictor predictor, long[] values) {
    Progress.check();
    predictor.rewind();
    int state = 0;
    for (int k = 0; k < predictor.width(); k++) {
      long count = model.code(bits, predictor.level(k), state & 1, (Math.abs(values[k]) + 1) >> 1);
      long magnitude = Trellis.magnitude(state, count);
      boolean negative = count > 0 && bits.bit(values[k] < 0, BitCoder.CERTAIN / 2);
      values[k] = negative ? -magnitude : magnitude;
      predictor.see(k, magnitude);
      state = Trellis.next(state, count);
    }
    predictor.endRow(values);
  }
}
