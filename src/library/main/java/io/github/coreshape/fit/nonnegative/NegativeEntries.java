package io.github.coreshape.fit.nonnegative;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.result.Result;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;

/**
 * The negative entries of X, which every non-negative fit loses in full.
 *
 * @param count how many there are
 * @param share their share of ‖X‖², which is an RRE that no non-negative fit is below
 */
public record NegativeEntries(long count, double share) {
  /** More of ‖X‖² than this does not come from a little noise. */
  private static final double BEYOND_NOISE = 0.1;

  /** Counts them. NaN marks a gap, and the share is then of the observed entries. */
  public static NegativeEntries of(Tensor x) {
    long[] count = {0};
    double[] share = {0};
    double norm = (Double.isNaN(x.norm()) ? Masks.zeroed(x) : x).norm();
    Tensors.array(x)
        .forEach(
            (position, values, length) -> {
              for (int i = 0; i < length; i++) {
                if (values[i] < 0) {
                  count[0]++;
                  share[0] += (values[i] / norm) * (values[i] / norm);
                }
              }
            });
    return new NegativeEntries(count[0], share[0]);
  }

  /** Refuses an RRE that no non-negative fit can reach, or that its method cannot see. */
  public void checkReach(double maxRre) {
    if (maxRre < Math.max(share, Spectrum.GRAM_RESOLUTION)) {
      throw new BadInputException(
          "An RRE of %s is out of reach for a non-negative fit, since %s: ask for more, or fit"
              + " without the constraint.",
          Text.number(maxRre),
          maxRre < share
              ? "the tensor's negative entries alone cost " + Text.lowerBound(share)
              : "its method cannot see errors below " + Text.number(Spectrum.GRAM_RESOLUTION));
    }
  }

  /** Adds a note to a fit if they are too many or too large for a sum of parts. */
  public Result noted(Result fit) {
    long size = Dims.size(fit.dims());
    return share <= BEYOND_NOISE && count <= size / 2
        ? fit
        : fit.withNote(
            ("%s of %s entries are negative, and they alone keep the RRE of any non-negative fit at"
                    + " %s or more: if the tensor is no sum of parts, fit it without the constraint.")
                .formatted(Text.count(count), Text.count(size), Text.lowerBound(share)));
  }
}
