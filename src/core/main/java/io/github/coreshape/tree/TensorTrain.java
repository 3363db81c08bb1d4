package io.github.coreshape.tree;

import io.github.coreshape.base.Text;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;

/**
 * A tensor train: X̂[i₀, …, i_{N−1}] = G₀[:, i₀, :] ⋯ G_{N−1}[:, i_{N−1}, :], a product of
 * matrices. Core Gₖ is Rₖ₋₁ × Iₖ × Rₖ, the two outer ranks are 1, and there are no leaf matrices.
 * Its shape has the N − 1 inner ranks: rank k lies between modes k and k + 1.
 *
 * <pre>{@code
 * TensorTrain train = TreeSvd.ofTrain(x).truncate(Shape.of(20, 8));
 * Tensor middle = train.core(1);   // 20 x I₁ x 8
 * }</pre>
 */
public final class TensorTrain extends NetworkView {
  TensorTrain(Network network) {
    super(network);
  }

  /** Returns the core of one mode. */
  public Tensor core(int mode) {
    Network network = Network.of(this);
    Dims.checkMode(mode, network.layout.dims.length);
    long before = mode == 0 ? 1 : network.ranks[mode - 1];
    long after = mode == network.layout.root ? 1 : network.ranks[mode];
    return Tensors.viewAs(network.node(mode), before, network.layout.dims[mode], after)
        .withName("");
  }

  @Override
  public String toString() {
    return "Tensor train of a " + Text.dims(dims()) + " tensor at ranks " + shape();
  }

  @Override
  protected TensorTrain over(Network other) {
    return new TensorTrain(other);
  }
}
