package io.github.coreshape.codec;

import io.github.coreshape.tensor.Tensor;
import java.util.function.Consumer;

/** The rows of a tensor: its fibres along the last mode. */
public final class Fibres {
  private Fibres() {}

  /** Hands over each row in turn, times a scale, in an array that is reused. */
  public static void forEach(Tensor x, double scale, Consumer<double[]> visitor) {
    double[] row = new double[(int) x.dim(x.order() - 1)];
    int[] filled = {0};
    x.forEachRun(
        (values, count) -> {
          for (int from = 0; from < count; ) {
            int at = filled[0];
            int taken = Math.min(count - from, row.length - at);
            for (int i = 0; i < taken; i++) {
              row[at + i] = scale * values[from + i];
            }
            from += taken;
            filled[0] = (at + taken) % row.length;
            if (filled[0] == 0) {
              visitor.accept(row);
            }
          }
        });
  }
}
