package io.github.coreshape.fit.compact;

import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.MeanAndDeviation;
import io.github.coreshape.fit.Residual;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;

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

  /** Returns X with its NaN filled, as far as a limit makes that worth while. */
  static Tensor of(Tensor x, double unit, ShapeSpace space, CodingLimit limit) {
    Tensor filled = Masks.filled(x, MeanAndDeviation.of(x).mean());
    for (int[] ranks = space.smallest(); ; ) {
      double error = 0;
      for (int round = 0; round < ROUNDS_FOR_A_RANK; round++) {
        try (Tensor before = filled;
            Reduction small = Reduction.keeping(before, space, ranks)) {
          Tucker guess = new Tucker(small.projection(), small.bases());
          filled = Masks.completed(x, guess);
          error = Residual.of(guess, x, unit).rre();
        }
      }
      int[] next = space.usable(Arrays.stream(ranks).map(rank -> 2 * rank).toArray());
      boolean enough = limit.ofBytes() ? space.cost(ranks) > limit.numbers() : error < limit.most();
      if (enough || Arrays.equals(next, ranks) || space.cost(next) > Tensors.array(x).allowance()) {
        return filled;
      }
      ranks = next;
    }
  }
}
