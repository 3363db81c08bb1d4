package io.github.coreshape.reduce;

import io.github.coreshape.bound.Edges;
import io.github.coreshape.bound.Prover;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import java.util.Map;
import java.util.stream.IntStream;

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
  public Hooi.Result refine(Map<Integer, Tensor> factors, double rre, Hooi hooi) {
    return hooi.run(spectra.tensor(), factors, 0);
  }

  @Override
  public Prover prover(Edges edges, Prover.Losses losses) {
    Prover prover = new Prover(spectra.tensor(), edges, losses);
    IntStream.range(0, spectra.tensor().order())
        .forEach(mode -> prover.adopt(mode, spectra.spectrum(mode)));
    return prover;
  }

  @Override
  public void close() {
    bases.values().forEach(Tensor::close);
  }
}
