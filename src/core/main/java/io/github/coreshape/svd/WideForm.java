package io.github.coreshape.svd;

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
    double norm = x.norm();
    double scale = norm == 0 || isModerate(norm) ? 1 : Math.scalb(1.0, -Math.getExponent(norm));
    return new WideForm(Panels.of(x.array(), mode, scale), Math.pow(norm * scale, 2), scale);
  }

  /** Tells whether the fourth power of a norm is far from overflow and underflow. */
  static boolean isModerate(double norm) {
    return norm > 1e-50 && norm < 1e50;
  }
}
