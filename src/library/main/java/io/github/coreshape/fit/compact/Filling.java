package io.github.coreshape.fit.compact;

import io.github.coreshape.fit.Spread;
import io.github.coreshape.io.stream.Spool;
import io.github.coreshape.io.stream.Views;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Map;

/**
 * Fills the gaps of a tensor with values that are cheap to code, since a reader drops them anyway.
 *
 * <p>The gaps start at the mean, and then take the values of the truncated HOSVD of the filled
 * tensor, again and again at rising ranks. Low ranks cannot follow the edge of a gap, so they carry
 * the data smoothly across it before high ranks would spend numbers on it.
 */
final class Filling {
  /** The ranks double after so many rounds. More rounds gained little on maps and scans. */
  private static final int ROUNDS_FOR_A_RANK = 2;

  private Filling() {}

  /** Returns X with its NaN filled, as far as a ceiling makes that worth while. */
  static Tensor of(Tensor x, double unit, ShapeSpace space, Ceiling ceiling) {
    double mean = Spread.of(x).mean();
    Tensor filled =
        Views.edited(
            x,
            (position, values, count) -> {
              for (int i = 0; i < count; i++) {
                values[i] = Double.isNaN(values[i]) ? mean : values[i];
              }
            });
    int[] ranks = space.smallest();
    while (true) {
      double error = 0;
      for (int round = 0; round < ROUNDS_FOR_A_RANK; round++) {
        Tucker guess = truncated(filled, space, ranks);
        filled.close();
        filled = filledFrom(guess, x);
        error = Residual.of(guess, x, unit).rre();
        guess.close();
      }
      int[] now = ranks;
      int[] next = new int[now.length];
      Arrays.setAll(
          next,
          n ->
              Math.max(
                  now[n], Math.min(2 * now[n], Math.min(space.most(n), ModeSpectra.side(x, n)))));
      if (Arrays.equals(next, now)
          || SliceBox.isEnough(space.cost(now), error, ceiling)
          || space.cost(next) > x.array().allowance()) {
        return filled;
      }
      ranks = next;
    }
  }

  private static Tucker truncated(Tensor x, ShapeSpace space, int[] ranks) {
    ModeSpectra spectra =
        new ModeSpectra(x, n -> space.isWhole(n) ? 1 : ranks[n], Precision.DOUBLE);
    Map<Integer, Tensor> factors = spectra.factors(space, ranks);
    return new Tucker(ModeProducts.project(x, factors), factors);
  }

  private static Tensor filledFrom(Tucker guess, Tensor x) {
    return Spool.like(
        x,
        ElementType.FLOAT64,
        runs ->
            guess.forEachPair(
                x,
                (given, rebuilt) -> {
                  double[] values = given.toArray();
                  double[] guesses = rebuilt.toArray();
                  ByteBuffer run =
                      ByteBuffer.allocate(Double.BYTES * values.length)
                          .order(ByteOrder.nativeOrder());
                  for (int i = 0; i < values.length; i++) {
                    run.putDouble(Double.isNaN(values[i]) ? guesses[i] : values[i]);
                  }
                  runs.accept(run.flip());
                }));
  }
}
