package io.github.coreshape.fit.nonnegative;

import io.github.coreshape.base.Text;
import io.github.coreshape.tensor.Tensor;
import java.util.Optional;

/**
 * The negative entries of X, which every non-negative fit loses in full.
 *
 * @param count how many there are
 * @param share their share of ‖X‖², which is an RRE that no non-negative fit is below
 */
record Negatives(long count, double share) {
  /** More of ‖X‖² than this does not come from a little noise. */
  private static final double BEYOND_NOISE = 0.1;

  static Negatives of(Tensor x) {
    long[] count = {0};
    double[] share = {0};
    double norm = x.norm();
    (x.array().isRowMajor() ? x : x.mirrored())
        .forEachRun(
            (values, length) -> {
              for (int i = 0; i < length; i++) {
                if (values[i] < 0) {
                  count[0]++;
                  share[0] += (values[i] / norm) * (values[i] / norm);
                }
              }
            });
    return new Negatives(count[0], share[0]);
  }

  /** Says so if they are too many or too large for a sum of parts. */
  Optional<String> note(Tensor x) {
    return share <= BEYOND_NOISE && count <= x.size() / 2
        ? Optional.empty()
        : Optional.of(
            ("%s of %s entries are negative, and they alone keep the RRE of any non-negative fit at"
                    + " %s or more: if the tensor is no sum of parts, fit it without the constraint.")
                .formatted(Text.count(count), Text.count(x.size()), Text.lowerBound(share)));
  }
}
