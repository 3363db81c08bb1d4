package io.github.coreshape.fit.nonnegative;

import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.nonnegative.Alternation.Parts;
import io.github.coreshape.fit.tucker.TuckerFormat;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.HashMap;
import java.util.Map;

/**
 * X compressed by a free fit whose ranks are half as large again as those of a shape. Non-negative
 * fits at that shape and near it are made on this, and only finished on X (Zhou, Cichocki, Zhao and
 * Xie, 2015).
 */
final class Compressed implements AutoCloseable {
  /** Rounds after which shapes can be compared. */
  private static final int TRIAL_ROUNDS = 30;

  /** Rounds for a fit that never slows down, as one of exact data may not. */
  private static final int MOST_ROUNDS = 1000;

  /** Rounds on X itself. They gain up to 1% and give the true error; each reads X once a mode. */
  private static final int FINAL_ROUNDS = 3;

  private final Tensor x;
  private final Format free;
  private final Tucker box;

  Compressed(Tensor x, ShapeSpace space, Shape near) {
    this.x = x;
    RankLimits whole = RankLimits.none();
    int[] ranks = near.toArray();
    for (int mode = 0; mode < ranks.length; mode++) {
      whole = space.isWhole(mode) ? whole.whole(mode) : whole;
      ranks[mode] = (int) Math.min(x.dim(mode), ranks[mode] + ranks[mode] / 2 + 2L);
    }
    free = new TuckerFormat(Options.DEFAULT.with(whole).withoutBound());
    box = free.fit(x, new Goal.AtShape(Shape.of(ranks))).tucker();
  }

  /** Returns the largest ranks that can be tried. */
  Shape room() {
    return box.shape();
  }

  /** Returns an RRE by which shapes can be compared. */
  double trial(Shape shape) {
    Parts parts = descend(shape, TRIAL_ROUNDS);
    parts.tucker().close();
    return parts.rre();
  }

  /** Returns the finished decomposition of X at a shape, with its true RRE. */
  Parts fit(Shape shape) {
    Tucker start = descend(shape, MOST_ROUNDS).tucker();
    Parts parts =
        new Alternation(new Tucker(x, Map.of()), x.norm()).descend(start, FINAL_ROUNDS, 0);
    Tucker tucker = Components.arranged(parts.tucker(), x.norm());
    parts.tucker().close();
    return new Parts(tucker, parts.rre() < Spectrum.RESIDUAL_BELOW ? tucker.rre(x) : parts.rre());
  }

  private Parts descend(Shape shape, int rounds) {
    Tucker small = free.fit(box.core(), new Goal.AtShape(shape)).tucker();
    Map<Integer, Tensor> factors = new HashMap<>();
    small
        .factors()
        .forEach(
            (mode, turn) -> {
              try (Tensor q = ModeProducts.project(box.factor(mode), Map.of(1, turn))) {
                factors.put(mode, Anchors.start(q));
              }
            });
    Alternation alternation = new Alternation(box, x.norm());
    Tucker start = alternation.withCore(factors, small.core().dims());
    double freeRre = Spectrum.lostShare(small.core(), x);
    small.close();
    return alternation.descend(start, rounds, freeRre);
  }

  @Override
  public void close() {
    box.close();
  }
}
