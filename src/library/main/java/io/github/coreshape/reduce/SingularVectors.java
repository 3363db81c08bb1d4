package io.github.coreshape.reduce;

import io.github.coreshape.bound.Prover;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.shapes.ShapeSpace;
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
  public Prover prover(ShapeSpace space, Prover.Losses losses) {
    return Prover.of(spectra, space);
  }

  @Override
  public void close() {
    bases.values().forEach(Tensor::close);
  }
}
