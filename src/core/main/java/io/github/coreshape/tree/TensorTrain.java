package io.github.coreshape.tree;

import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;

/**
 * A tensor train: X̂[i₀, …, i_{N−1}] = G₀[:, i₀, :] ⋯ G_{N−1}[:, i_{N−1}, :], a product of
 * matrices. Core Gₖ is Rₖ₋₁ × Iₖ × Rₖ, the two outer ranks are 1, and there are no leaf matrices.
 *
 * <pre>{@code
 * TensorTrain train = TreeSvd.ofTrain(x).truncate(Shape.of(20, 8));
 * Tensor middle = train.core(1);   // 20 x I₁ x 8
 * }</pre>
 */
public final class TensorTrain implements Decomposition {
  private final Network network;

  TensorTrain(Network network) {
    this.network = network;
  }

  /** Returns the core of one mode. */
  public Tensor core(int mode) {
    Dims.checkMode(mode, network.layout.dims.length);
    long before = mode == 0 ? 1 : network.ranks[mode - 1];
    long after = mode == network.layout.root ? 1 : network.ranks[mode];
    return network.node(mode).viewAs(before, network.layout.dims[mode], after).withName("");
  }

  /** Returns the N − 1 inner ranks: rank k lies between modes k and k + 1. */
  @Override
  public Shape shape() {
    return network.shape();
  }

  @Override
  public long[] dims() {
    return network.dims();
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
  public String toString() {
    return "Tensor train of a " + Text.dims(dims()) + " tensor at ranks " + shape();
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
