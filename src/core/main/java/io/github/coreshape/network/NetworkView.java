package io.github.coreshape.network;

import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;

/** A decomposition that shows a {@link Network} in the terms of its own format. */
public interface NetworkView extends Decomposition {
  /** Returns the arrays as the library holds them, which are no part of the API. */
  Network network();

  /** Shows other arrays, of the same layout but for its lengths, in this format. */
  NetworkView over(Network other);

  @Override
  default long[] dims() {
    return network().dims();
  }

  @Override
  default Shape shape() {
    return network().shape();
  }

  @Override
  default long parameters() {
    return network().parameters();
  }

  @Override
  default Tensor box(long[] from, long[] lengths) {
    return network().box(from, lengths);
  }

  @Override
  default String format() {
    return network().format();
  }

  @Override
  default String formatInWords() {
    return network().formatInWords();
  }
}
