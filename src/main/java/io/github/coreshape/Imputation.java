package io.github.coreshape;

import io.github.coreshape.base.Progress;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.tensor.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;

/**
 * Fits the observed entries by iterated imputation: decompose, take the missing entries from the
 * decomposition, and decompose again.
 *
 * <p>A large decomposition would learn the first guesses and keep them. So the guesses are first
 * improved by small Tucker decompositions that double in size.
 */
final class Imputation {
  private static final int WARM_UP_ROUNDS = 60;
  private static final int FINAL_ROUNDS = 300;

  private final GappyTensor gappy;
  private final Method method;

  Imputation(GappyTensor gappy, Method method) {
    this.gappy = gappy;
    this.method = method;
  }

  Fit fit(Goal goal) {
    try (Progress progress = Progress.of("Imputing", 0)) {
      gappy.guessMean();
      warmUp(goal, progress);
      // The ranks are chosen twice, the second time on guesses that suit ranks like them.
      Fit first = settle(choose(goal), 1e-3, WARM_UP_ROUNDS, progress);
      Fit second = settle(choose(goal), 1e-5, FINAL_ROUNDS, progress);
      boolean firstWins =
          goal instanceof Goal.Reaching
              ? first.parameters() < second.parameters()
              : first.rre() < second.rre();
      return firstWins ? first : second;
    }
  }

  private void warmUp(Goal goal, Progress progress) {
    Tensor x = gappy.filled();
    ShapeSpace space = new ShapeSpace(x.dims(), method.limits());
    long most = (x.size() - gappy.missing()) / 2;
    double enough = Spectrum.GRAM_RESOLUTION;
    if (goal instanceof Goal.Within within) {
      most = Math.min(most, within.budget() / 3 * 2);
    } else if (goal instanceof Goal.Reaching reaching) {
      enough = Math.max(enough, reaching.maxRre());
    } else if (goal instanceof Goal.AtShape) {
      most = Math.min(most, method.fit(x, goal).parameters() / 3 * 2);
    }
    Method small =
        new Method(Fit.TUCKER, Solver.AUTO, method.epsilon(), method.limits(), method.hooi());
    for (long budget = space.cost(space.smallest()); budget <= most; budget *= 2) {
      Fit fit = small.fit(gappy.filled(), new Goal.Within(budget));
      if (settle(fit, 1e-2, WARM_UP_ROUNDS, progress).rre() <= enough) {
        return;
      }
    }
  }

  /** An error on all entries that is this small is small enough on the observed ones alone. */
  private Fit choose(Goal goal) {
    return method.fit(
        gappy.filled(),
        goal instanceof Goal.Reaching reaching
            ? new Goal.Reaching(Math.max(1e-26, reaching.maxRre() * gappy.observedShare()))
            : goal);
  }

  /** Iterates at fixed ranks until a round gains less than a share of the observed RRE. */
  private Fit settle(Fit start, double tolerance, int rounds, Progress progress) {
    Fit best = observed(start, start);
    for (int round = 0; round < rounds && best.rre() >= Spectrum.GRAM_RESOLUTION; round++) {
      Fit next = observed(again(best), start);
      boolean settled = best.rre() - next.rre() <= tolerance * next.rre();
      best = next.rre() < best.rre() ? next : best;
      progress.step();
      if (settled) {
        break;
      }
    }
    return best;
  }

  private Fit again(Fit fit) {
    if (fit.format().equals(Fit.TUCKER)) {
      Hooi.Result result = new Hooi(1, 0).refine(gappy.filled(), fit.tucker());
      return Fit.of(result.tucker(), fit.format(), fit.solver(), result.rre());
    }
    return new Method(fit.format(), Solver.AUTO, method.epsilon(), method.limits(), method.hooi())
        .fit(gappy.filled(), new Goal.AtShape(fit.shape()));
  }

  /** Takes a fit's guesses, and restates it with its observed RRE and no bound. */
  private Fit observed(Fit fit, Fit start) {
    return Fit.of(
        fit.decomposition(), start.format(), start.solver(), gappy.guess(fit.decomposition()));
  }
}
