package io.github.coreshape.fit.tree;

import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.noise.TreeSignal;
import io.github.coreshape.fit.tucker.TuckerFormat;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.network.TreeSpectra;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TreeNetwork;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.function.BiFunction;

/** A tensor train, or a network on one tree. */
public record TreeFormat(TreeLayout layout, Options options) implements Format {
  public static TreeFormat named(String text, long[] dims, Options options) {
    return new TreeFormat(TreeLayout.named(text, dims), options);
  }

  @Override
  public Format with(Options other) {
    return new TreeFormat(layout, other);
  }

  @Override
  public Result fit(Tensor x, Goal goal) {
    // These two are refused in the tree's own words, and before any pass over X.
    goal.budget().ifPresent(layout::checkBudget);
    if (goal instanceof Goal.AtShape given) {
      layout.ranks(given.shape()); // Refuses a wrong count of ranks before any long work.
    }
    if (x.order() > 2 && layout.children(layout.root).length == x.order()) {
      return onStar(new TuckerFormat(options).fit(x, goal));
    } else if (goal instanceof Goal.AboveNoise) {
      BiFunction<Tensor, int[], Network> briefly =
          (small, ranks) -> AlternatingSweep.decompose(small, layout, ranks, 3, Double.MAX_VALUE);
      return new TreeSignal(x, layout, briefly).within(goal.budget().orElse(Long.MAX_VALUE));
    }
    return goal.pursue(new TreeSearch(new TreeSpectra(x), this, true));
  }

  /** A star is a Tucker decomposition (Remark 5.2), so the Tucker search serves it. */
  private Result onStar(Result fit) {
    Tucker tucker = fit.tucker();
    Tensor[] nodes = new Tensor[layout.root + 1];
    Arrays.setAll(
        nodes, v -> v == layout.root ? tucker.core().permute(layout.modes(v)) : tucker.factor(v));
    return fit.with(TreeNetwork.viewOf(new Network(layout, nodes)));
  }
}
