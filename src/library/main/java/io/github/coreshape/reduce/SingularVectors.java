package io.github.coreshape.reduce;

import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.tensor.Tensor;
import java.util.Map;

/**
 * The leading singular vectors of each mode of X itself. They serve where {@link Shrinking} cannot:
 * on a small or sparse tensor, for errors near rounding, and where memory leaves no room.
 */
record SingularVectors(ModeSpectra spectra, Map<Integer, Tensor> bases) implements Subspaces {
  @Override
  public Tensor projection() {
    return ModeProducts.project(spectra.tensor(), bases);
  }

  @Override
  public void close() {
    bases.values().forEach(Tensor::close);
  }
}
