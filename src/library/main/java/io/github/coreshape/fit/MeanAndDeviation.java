package io.github.coreshape.fit;

import io.github.coreshape.io.stream.Sparse;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.NormAndMean;
import io.github.coreshape.tensor.Tensor;

/**
 * How the entries of a tensor that are not NaN lie about their mean.
 *
 * @param deviation ‖X − mean‖ over those entries
 */
public record MeanAndDeviation(long count, double mean, double deviation) {
  public static final MeanAndDeviation NONE = new MeanAndDeviation(0, 0, 0);

  /** ‖X‖² less the mean's part has eight digits left as long as it is this share of ‖X‖². */
  private static final double LEAST_SHARE = 1e-6;

  /** Takes it from the norm and the mean. Only NaN or a huge offset costs a pass of its own. */
  public static MeanAndDeviation of(Tensor x) {
    if (x.storedEntries() < x.size()) {
      long further = Double.isNaN(Sparse.absent(x)) ? 0 : x.size() - x.storedEntries() - 1;
      return of(Sparse.values(x)).and(new MeanAndDeviation(further, 0, 0));
    }
    NormAndMean measured = Tensors.array(x).normAndMean();
    double share = 1 - Math.pow(measured.mean() / measured.norm(), 2) * (double) x.size();
    if (share > LEAST_SHARE) {
      return new MeanAndDeviation(x.size(), measured.mean(), measured.norm() * Math.sqrt(share));
    }
    MeanAndDeviation[] all = {NONE};
    Tensors.array(x).forEach((position, values, count) -> all[0] = all[0].and(of(values, count)));
    return all[0];
  }

  /**
   * Measures from one of the values, in units of the farthest, so that no digit is lost. The array
   * is overwritten.
   */
  public static MeanAndDeviation of(double[] values, int length) {
    int count = 0;
    double unit = Double.MIN_NORMAL;
    for (int i = 0; i < length; i++) {
      if (!Double.isNaN(values[i])) {
        values[count++] = values[i];
        unit = Math.max(unit, Math.abs(values[i] - values[0]));
      }
    }
    if (count == 0) {
      return NONE;
    }
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < count; i++) {
      double step = (values[i] - values[0]) / unit;
      sum += step;
      squares += step * step;
    }
    double shift = sum / count;
    return new MeanAndDeviation(
        count, values[0] + unit * shift, unit * Math.sqrt(squares - shift * sum));
  }

  /** Returns those of both sets of entries together (Chan, Golub and LeVeque, 1979). */
  public MeanAndDeviation and(MeanAndDeviation other) {
    if (other.count == 0) {
      return this;
    }
    double share = (double) other.count / (double) (count + other.count);
    double apart = other.mean - mean;
    return new MeanAndDeviation(
        count + other.count,
        mean + share * apart,
        Math.hypot(
            Math.hypot(deviation, other.deviation), apart * Math.sqrt(share * (double) count)));
  }

  /** Returns the norm of the entries. */
  public double norm() {
    return Math.hypot(deviation, mean * Math.sqrt((double) count));
  }
}
