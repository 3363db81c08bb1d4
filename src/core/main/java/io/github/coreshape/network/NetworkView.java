package io.github.coreshape.network;

import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;

/** A decomposition that shows a {@link Network} in the terms of its own format. */
public abstract class NetworkView implements Decomposition {
  final Network network;

  /** Takes the arrays, which {@link Network#of} gives back. */
  protected NetworkView(Network network) {
    this.network = network;
  }

  /** Shows other arrays, of the same layout but for its lengths, in this format. */
  protected abstract NetworkView over(Network other);

  @Override
  public double rre(Tensor x) {
    return network.rre(x);
  }

  @Override
  public long[] dims() {
    return network.dims();
  }

  @Override
  public Shape shape() {
    return network.shape();
  }

  @Override
  public long parameters() {
    return network.parameters();
  }

  @Override
  public Tensor box(long[] from, long[] lengths) {
    return network.box(from, lengths);
  }

  @Override
  public String format() {
    return network.format();
  }

  @Override
  public String formatInWords() {
    return network.formatInWords();
  }
}
