package io.github.coreshape.tensor;

import io.github.coreshape.base.Internal;
import io.github.coreshape.packing.Shape;

/**
 * A decomposition of a centred or scaled tensor together with the means and scales, so that all it
 * rebuilds is in the units of X. {@link Treatment#around} makes one.
 */
@Internal
public record Treated(Decomposition inner, Treatment treatment) implements Decomposition {
  /** Returns the decomposition without any means and scales. */
  public static Decomposition innerOf(Decomposition decomposition) {
    return decomposition instanceof Treated treated ? treated.inner : decomposition;
  }

  /** Returns the means and scales of a decomposition, which may be none. */
  public static Treatment treatmentOf(Decomposition decomposition) {
    return decomposition instanceof Treated treated
        ? treated.treatment
        : Treatment.none(decomposition.dims());
  }

  @Override
  public long[] dims() {
    return inner.dims();
  }

  @Override
  public Shape shape() {
    return inner.shape();
  }

  @Override
  public long parameters() {
    return inner.parameters() + treatment.parameters();
  }

  @Override
  public Tensor box(long[] from, long[] lengths) {
    Tensor box = inner.box(from, lengths);
    treatment.undo(from, box);
    return box;
  }

  @Override
  public String toString() {
    return inner + ", " + treatment;
  }
}
