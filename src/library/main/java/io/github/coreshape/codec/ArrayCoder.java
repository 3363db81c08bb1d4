package io.github.coreshape.codec;

import io.github.coreshape.base.Progress;

/** Writes or reads one array of a part, which is a factor or the core, row by row. */
final class ArrayCoder {
  private final BitCoder bits;
  private final CountModel model;
  private final MagnitudePredictor predictor;
  private final Viterbi viterbi;
  private final long[] values;

  ArrayCoder(BitCoder bits, CountModel model, MagnitudePredictor predictor) {
    this.bits = bits;
    this.model = model;
    this.predictor = predictor;
    viterbi = new Viterbi(model, predictor.width());
    values = new long[predictor.width()];
  }

  /** Rounds a row that is given in steps, writes it, and returns it in a reused array. */
  long[] write(double[] row) {
    predictor.startRow();
    viterbi.round(row, predictor, values);
    return code();
  }

  /** Returns the next row in a reused array. */
  long[] read() {
    predictor.startRow();
    return code();
  }

  private long[] code() {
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
    return values;
  }
}
