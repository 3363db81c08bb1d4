package io.github.coreshape.fit.nonnegative;

import io.github.coreshape.base.Progress;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.multilinear.TensorBuilder;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * Lowers the error of a non-negative decomposition. A round improves each factor in turn by {@link
 * Hals}, and then the core. It starts a little beyond the last result, in the direction that the
 * rounds have been taking, and is dropped if that did harm (Ang and Gillis, 2019).
 *
 * <p>The target is X, or X compressed to C ×ₙ Qₙ, in which case no round reads X. Cores are in
 * units of ‖X‖, so that no square overflows.
 *
 * @param target X itself if it keeps all modes whole
 * @param norm ‖X‖
 */
record Alternation(Tucker target, double norm) {
  /** Progress comes in bursts, so it is judged over this many rounds. */
  private static final int WINDOW = 10;

  /** The rounds end once a window closes less than this share of the gap to the free fit. */
  private static final double SLOW = 0.08;

  /** An RRE from Gram matrices is blind to differences below this. */
  private static final double BLUR = 1e-14;

  /** A decomposition and its RRE, in which all that the target lacks of X counts as lost. */
  record Parts(Tucker tucker, double rre) {}

  /**
   * Makes up to so many rounds, and at least one, from a start that it takes over.
   *
   * @param free the RRE of the free fit at this shape
   */
  Parts descend(Tucker start, int rounds, double free) {
    Parts best = round(start);
    Tucker before = start;
    double checked = best.rre();
    for (int made = 1, streak = 0; made < rounds; made++) {
      Progress.check();
      Tucker ahead = beyond(best.tucker(), before, streak / (streak + 3.0)); // As Nesterov's.
      Parts next = round(ahead);
      ahead.close();
      if (next.rre() < best.rre()) {
        before.close();
        before = best.tucker();
        best = next;
        streak++;
      } else {
        next.tucker().close();
        streak = 0;
      }
      if (made % WINDOW == 0) {
        if (checked - best.rre() < Math.max(BLUR, SLOW * (best.rre() - free))) {
          break;
        }
        checked = best.rre();
      }
    }
    before.close();
    return best;
  }

  private Parts round(Tucker start) {
    try (Round round = new Round(start.factors())) {
      round.factors.keySet().forEach(mode -> round.improveFactor(mode, start));
      return round.improveCore(start.core());
    }
  }

  /** Returns these factors, which it takes over, with a core that suits them. */
  Tucker withCore(Map<Integer, Tensor> factors, long[] ranks) {
    try (Round round = new Round(factors);
        Tensor zeros = TensorBuilder.scratch(ranks).build()) {
      return round.improveCore(zeros).tucker();
    }
  }

  /** The factors Uₙ in the course of one round, with the small matrices that stand for them. */
  private final class Round implements AutoCloseable {
    private final Temporaries kept = new Temporaries();
    private final Map<Integer, Tensor> factors = new TreeMap<>();
    private final Map<Integer, Tensor> grams = new HashMap<>(); // UₙᵀUₙ
    private final Map<Integer, Tensor> seen = new HashMap<>(); // QₙᵀUₙ

    Round(Map<Integer, Tensor> start) {
      start.forEach(this::set);
    }

    private void set(int n, Tensor u) {
      factors.put(n, u);
      grams.put(n, kept.add(product(u.array().matrix().transposed(), u.array().matrix())));
      seen.put(
          n, target.isWhole(n) ? u : kept.add(product(basis(n).transposed(), u.array().matrix())));
    }

    /** With X̂₍ₙ₎ = Uₙ H, a factor's problem has A = H Hᵀ and B = X₍ₙ₎ Hᵀ. */
    void improveFactor(int n, Tucker start) {
      grams.remove(n);
      seen.remove(n);
      Matrix core = kept.add(start.core().unfold(n)).array().matrix().transposed();
      Tensor a = kept.add(across(ModeProducts.expand(start.core(), grams), n, core));
      Tensor b = kept.add(inUnits(across(ModeProducts.project(target.core(), seen), n, core)));
      b = target.isWhole(n) ? b : kept.add(product(basis(n), b.array().matrix()));
      set(n, Hals.improve(start.factor(n), Map.of(1, a), b));
    }

    /** The core's problem has Aₙ = UₙᵀUₙ and B = X ×ₙ Uₙᵀ, which also give the error. */
    Parts improveCore(Tensor start) {
      Tensor b = kept.add(inUnits(ModeProducts.project(target.core(), seen)));
      Tensor core = Hals.improve(start, grams, b);
      double energy = core.inner(kept.add(ModeProducts.expand(core, grams)));
      return new Parts(new Tucker(core, factors), norm == 0 ? 0 : 1 - 2 * core.inner(b) + energy);
    }

    @Override
    public void close() {
      kept.close();
    }
  }

  private Matrix basis(int mode) {
    return target.factor(mode).array().matrix();
  }

  /** Returns Y₍ₙ₎ times a matrix, and frees Y. */
  private static Tensor across(Tensor y, int mode, Matrix columns) {
    try (y;
        Tensor unfolded = y.unfold(mode)) {
      return product(unfolded.array().matrix(), columns);
    }
  }

  private static Tensor product(Matrix a, Matrix b) {
    Tensor product = Tensor.empty(a.rows(), b.columns());
    Blas.multiply(a, b, 0, product.array().matrix());
    return product;
  }

  /** Returns Y / ‖X‖, and frees Y. */
  private Tensor inUnits(Tensor y) {
    try (y) {
      double[] entries = y.toArray();
      Arrays.setAll(entries, i -> norm == 0 ? 0 : entries[i] / norm);
      return Tensor.of(entries, y.dims());
    }
  }

  private static Tucker beyond(Tucker now, Tucker before, double share) {
    Map<Integer, Tensor> factors = new HashMap<>();
    now.factors().forEach((n, u) -> factors.put(n, beyond(u, before.factor(n), share)));
    return new Tucker(beyond(now.core(), before.core(), share), factors);
  }

  private static Tensor beyond(Tensor now, Tensor before, double share) {
    double[] entries = now.toArray();
    double[] earlier = before.toArray();
    Arrays.setAll(entries, i -> entries[i] + share * (entries[i] - earlier[i]));
    return Tensor.of(entries, now.dims());
  }
}
