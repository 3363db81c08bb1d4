package io.github.coreshape.svd;

import io.github.coreshape.tensor.Panels;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;

/**
 * The wide form A of an unfolding, scaled so that ‖A‖² is far from overflow.
 *
 * @param trace ‖A‖², the trace of the Gram matrix
 */
record WideForm(Panels panels, double trace) {
  static WideForm of(Tensor x, int mode) {
    double norm = x.norm();
    double scale = norm == 0 || isModerate(norm) ? 1 : Math.scalb(1.0, -Math.getExponent(norm));
    return new WideForm(Panels.of(x, mode, scale), Math.pow(norm * scale, 2));
  }

  /** Tells whether the fourth power of a norm is far from overflow and underflow. */
  static boolean isModerate(double norm) {
    return norm > 1e-50 && norm < 1e50;
  }

  double[] shares(double[] values) {
    return Arrays.stream(values).map(value -> trace == 0 ? 0 : value / trace).toArray();
  }
}
