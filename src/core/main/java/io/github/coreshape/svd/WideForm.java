package io.github.coreshape.svd;

import io.github.coreshape.storage.Gram;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.tensor.Tensor;

/**
 * The wide form A of an unfolding, scaled so that ‖A‖² is far from overflow.
 *
 * @param trace ‖A‖², the trace of the Gram matrix
 * @param scale the power of two that the entries are multiplied by
 */
record WideForm(Panels panels, double trace, double scale) {
  static WideForm of(Tensor x, int mode) {
    double scale = Gram.scaleFor(x.norm());
    return new WideForm(Panels.of(x.array(), mode, scale), Math.pow(x.norm() * scale, 2), scale);
  }
}
