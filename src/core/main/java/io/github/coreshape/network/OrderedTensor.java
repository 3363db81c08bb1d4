package io.github.coreshape.network;

import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * A tensor made ready for one layout: its modes are in the order of the leaves, so that the modes
 * under each node adjoin. For a search, long modes are first projected on their leading vectors.
 */
public final class OrderedTensor implements AutoCloseable {
  /** Vectors beyond half again a rank, which let a small rank move too. */
  private static final int SPARE_VECTORS = 6;

  /** A projection that keeps more of a mode than this saves less than it costs. */
  private static final double WORTH_PROJECTING = 0.75;

  /** The layout over the projected mode lengths. */
  public final TreeLayout layout;

  /** The projected tensor, row-major and in the order of the leaves. */
  public final Tensor ordered;

  private final Tensor projected;
  private final TreeLayout whole;
  private final Map<Integer, Tensor> bases;
  private final double outside;
  private final Temporaries owned = new Temporaries();

  /** Holds X itself. */
  public OrderedTensor(Tensor x, TreeLayout layout) {
    this(x, layout, Map.of());
  }

  private OrderedTensor(Tensor x, TreeLayout whole, Map<Integer, Tensor> bases) {
    this.whole = whole;
    this.bases = bases;
    bases.values().forEach(owned::add);
    projected = bases.isEmpty() ? x : owned.add(ModeProducts.project(x, bases));
    outside = Spectrum.lostShare(projected, x);
    layout = whole.withDims(projected.dims());
    int[] order = layout.modes(layout.root);
    boolean ready = projected.array().isRowMajor() && Network.isAscending(order);
    ordered = ready ? projected : owned.add(projected.permute(order));
  }

  /** Projects each mode that one edge cuts off on half again as many vectors as its rank. */
  public static OrderedTensor around(TreeSpectra spectra, TreeLayout layout, int[] ranks) {
    Map<Integer, Tensor> bases = new HashMap<>();
    for (int edge = 0; edge < ranks.length; edge++) {
      int mode = spectra.singleMode(layout, edge);
      int room = (int) Math.min(layout.side(edge), ranks[edge] * 3L / 2 + SPARE_VECTORS);
      if (mode != TreeLayout.NO_MODE
          && !bases.containsKey(mode)
          && room < WORTH_PROJECTING * layout.dims[mode]) {
        bases.put(mode, spectra.vectors(mode, ranks[edge], room));
      }
    }
    return new OrderedTensor(spectra.x, layout, bases);
  }

  /** Returns the RRE against X of a network that is a projection of this tensor. */
  public double rre(Network network) {
    return outside + (1 - outside) * network.rreOfProjection(projected);
  }

  /** Returns a new network over the mode lengths of X. */
  public Network lift(Network network) {
    return lift(network, whole, bases);
  }

  /** Returns a new network, in which each mode that has a basis is expanded by it. */
  public static Network lift(Network network, TreeLayout layout, Map<Integer, Tensor> bases) {
    Tensor[] nodes = new Tensor[layout.root + 1];
    Arrays.setAll(
        nodes,
        node -> {
          Tensor basis = bases.get(layout.mode(node));
          return ModeProducts.expand(
              network.node(node),
              basis == null ? Map.of() : Map.of(layout.children(node).length, basis));
        });
    return new Network(layout, nodes);
  }

  @Override
  public void close() {
    owned.close();
  }
}
