package io.github.coreshape.network;

import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.tensor.Tensor;
import java.util.Map;
import java.util.concurrent.atomic.DoubleAdder;

/**
 * A tensor made ready for one layout: it is row-major with its modes in the order of the leaves, so
 * that the modes under each node adjoin.
 *
 * <p>All decompositions of it are made of two steps, whose operations it counts. Searches end by
 * this count and not by a clock, so the same input gives the same fit on a busy machine.
 */
public final class OrderedTensor implements AutoCloseable {
  /** What one call costs however small its tensor is. */
  private static final double CALL = 1e6;

  /** What reading an entry from memory costs. */
  private static final double READ = 100;

  /** The layout over the lengths of this tensor. */
  public final TreeLayout layout;

  public final Tensor ordered;
  public final DoubleAdder operations = new DoubleAdder();

  public OrderedTensor(Tensor x, TreeLayout layout) {
    this.layout = layout.withDims(x.dims());
    ordered = inOrder(x, layout.modes(layout.root));
  }

  /** Permutes X, unless it lies in that order already. Closing the result leaves X open. */
  static Tensor inOrder(Tensor x, int[] order) {
    NdArray entries = Tensors.array(x).inOrder(order);
    return entries.equals(Tensors.array(x)) ? x.withName("") : Tensor.of(entries);
  }

  /** Views y with three modes, so that a matricization is the unfolding of the middle one. */
  public static Tensor around(Tensor y, long before, long rows) {
    return Tensors.viewAs(y, before, rows, y.size() / before / rows);
  }

  public LeftSvd svd(Tensor y, int mode, int count, boolean precise) {
    operations.add(
        3 * CALL + y.size() * (READ + (precise ? 4 : 1) * LeftSvd.costPerEntry(y, mode, count)));
    return LeftSvd.of(y, mode, count, Precision.of(precise));
  }

  /** Views y as {@code before} × rows × the rest, and projects its middle on a basis. */
  public Tensor project(Tensor y, long before, Tensor basis) {
    operations.add(CALL + y.size() * (READ + 2.0 * basis.dim(1)));
    return ModeProducts.project(around(y, before, basis.dim(0)), Map.of(1, basis));
  }

  @Override
  public void close() {
    ordered.close();
  }
}
