package io.github.coreshape.network;

import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.tensor.Tensor;

/**
 * A tensor made ready for one layout: it is row-major with its modes in the order of the leaves, so
 * that the modes under each node adjoin.
 */
public final class OrderedTensor implements AutoCloseable {
  /** The layout over the lengths of this tensor. */
  public final TreeLayout layout;

  public final Tensor ordered;
  private final Temporaries copy = new Temporaries();

  public OrderedTensor(Tensor x, TreeLayout layout) {
    this.layout = layout.withDims(x.dims());
    int[] order = layout.modes(layout.root);
    ordered = x.array().isRowMajor() && Network.isAscending(order) ? x : copy.add(x.permute(order));
  }

  @Override
  public void close() {
    copy.close();
  }
}
