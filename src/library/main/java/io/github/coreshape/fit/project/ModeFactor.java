package io.github.coreshape.fit.project;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.result.Modes;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.Treated;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.stream.IntStream;

/**
 * The factor matrix of one mode of a fit, in treated units. A tree's factors are its leaves, and a
 * train's are its two outer cores. Each slice is a mixture of a few basic ones, by its row of that
 * factor.
 */
public final class ModeFactor {
  public final int mode;
  public final int rank;
  private final Decomposition whole;

  /** Finds the factor, or refuses a mode that has none. */
  public ModeFactor(Result fit, int mode) {
    int order = fit.dims().length;
    Dims.checkMode(mode, order);
    this.mode = mode;
    whole = Treated.innerOf(fit.decomposition());
    if (whole instanceof Tucker tucker && tucker.isWhole(mode)) {
      throw new BadInputException(
          "This fit keeps %s whole, so it has no factor to find rows of: take another mode, or"
              + " fit again without keeping it whole.",
          Modes.spell(fit.labels(), mode));
    } else if (whole instanceof NetworkView view && view.network().node(node(view)).order() != 2) {
      throw new BadInputException(
          "This %s has no factor matrix for %s: fit the format tucker%s.",
          whole.formatInWords(),
          Modes.spell(fit.labels(), mode),
          order == 1 ? "" : ", or take its first or last mode");
    }
    rank =
        whole instanceof NetworkView view
            ? (int) (view.network().node(node(view)).size() / fit.dims()[mode])
            : whole.shape().rank(0);
  }

  private int node(NetworkView view) {
    TreeLayout layout = view.network().layout;
    return IntStream.rangeClosed(0, layout.root)
        .filter(v -> layout.mode(v) == mode)
        .findFirst()
        .orElseThrow();
  }

  /** Returns the decomposition of the basic slices. */
  public Decomposition basis() {
    return with(Factors.identity(rank, rank));
  }

  /**
   * Returns the decomposition of the slices that some rows stand for. It shares the fit's arrays.
   */
  public Decomposition with(Tensor rows) {
    if (!(whole instanceof NetworkView view)) {
      return ((Cp) whole).withColumns(mode, Columns.of(rows));
    }
    Network network = view.network();
    Tensor[] nodes =
        IntStream.rangeClosed(0, network.layout.root)
            .mapToObj(network::node)
            .toArray(Tensor[]::new);
    nodes[node(view)] = network.layout.legs(node(view))[0] == mode ? rows : rows.permute(1, 0);
    return new Network(network.layout.withDims(replaced(whole.dims(), mode, rows.dim(0))), nodes);
  }

  /** Returns a copy with one value replaced. */
  static long[] replaced(long[] values, int place, long value) {
    long[] changed = values.clone();
    changed[place] = value;
    return changed;
  }
}
