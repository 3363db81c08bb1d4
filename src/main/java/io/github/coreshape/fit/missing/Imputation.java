package io.github.coreshape.fit.missing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.tree.Formats;
import io.github.coreshape.fit.tucker.PaperPipeline;
import io.github.coreshape.fit.tucker.TuckerFormat;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Solver;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Fits the observed entries by iterated imputation: decompose, take the missing entries from the
 * decomposition, and decompose again.
 *
 * <p>A rank too many would learn the first guesses and keep them. So the guesses are first improved
 * by small Tucker decompositions, whose ranks grow only by the singular values that stand out.
 */
final class Imputation {
  private static final int WARM_UP_ROUNDS = 60;
  private static final int FINAL_ROUNDS = 300;

  /** The guesses stop improving where HOOI does, a little below this. */
  private static final double LEAST_RRE = 1e-10;

  private final GappyTensor gappy;
  private final Format format;
  private final Options options;

  Imputation(GappyTensor gappy, Format format, Options options) {
    this.format = format;
    this.gappy = gappy;
    this.options = options;
  }

  Fit fit(Goal goal) {
    if (goal instanceof Goal.Reaching reaching && reaching.maxRre() < LEAST_RRE) {
      throw new BadInputException(
          "A largest RRE of %s is out of reach with missing values: take 1e-10 or more.",
          Text.number(reaching.maxRre()));
    }
    try (Progress progress = Progress.of("Imputing", 0)) {
      gappy.guessMean();
      Fit small = warmUp(goal, progress);
      boolean free =
          format instanceof TuckerFormat
              && options.solver() == Solver.AUTO
              && goal instanceof Goal.Within;
      if (free && small != null && small.rre() < Spectrum.GRAM_RESOLUTION) {
        return Fit.of(small.decomposition(), Fit.TUCKER, Solver.AUTO.toString(), small.rre());
      }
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

  /** Returns the last small fit, or null if the goal leaves no room for one. */
  private @Nullable Fit warmUp(Goal goal, Progress progress) {
    Tensor x = gappy.filled();
    ShapeSpace space = new ShapeSpace(x.dims(), options.limits());
    long most = (x.size() - gappy.missing()) / 2;
    double enough = Spectrum.GRAM_RESOLUTION;
    if (goal instanceof Goal.Within within) {
      most = Math.min(most, within.budget());
    } else if (goal instanceof Goal.Reaching reaching) {
      enough = Math.max(enough, reaching.maxRre());
    } else {
      most = Math.min(most, format.fit(x, goal).parameters());
    }
    Fit fit = null;
    int[] ranks = space.smallest();
    while (space.fits(ranks, most)) {
      fit = settle(atShape(Fit.TUCKER, Shape.of(ranks)), 1e-2, WARM_UP_ROUNDS, progress);
      if (fit.rre() <= enough || !grow(ranks, space, most)) {
        break;
      }
    }
    return fit;
  }

  /** Takes in each singular value whose square is over half of the largest one left out. */
  private boolean grow(int[] ranks, ShapeSpace space, long most) {
    Hosvd hosvd = new PaperPipeline(gappy.filled(), options.limits(), options.hooi(), most).hosvd();
    double[][] shares = new double[ranks.length][];
    double largest = 0;
    for (int mode = 0; mode < ranks.length; mode++) {
      shares[mode] = Arrays.stream(hosvd.shares(mode)).limit(space.most(mode)).toArray();
      largest =
          Math.max(largest, ranks[mode] < shares[mode].length ? shares[mode][ranks[mode]] : 0);
    }
    for (int mode = 0; mode < ranks.length; mode++) {
      while (ranks[mode] < shares[mode].length && shares[mode][ranks[mode]] > largest / 2) {
        ranks[mode]++;
      }
    }
    return largest > 0;
  }

  private Fit atShape(String name, Shape shape) {
    return Formats.parse(name, gappy.filled().dims(), options.with(Solver.AUTO))
        .fit(gappy.filled(), new Goal.AtShape(shape));
  }

  /** An error on all entries that is this small is small enough on the observed ones alone. */
  private Fit choose(Goal goal) {
    return format.fit(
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
    return atShape(fit.format(), fit.shape());
  }

  /** Takes a fit's guesses, and restates it with its observed RRE and no bound. */
  private Fit observed(Fit fit, Fit start) {
    return Fit.of(
        fit.decomposition(), start.format(), start.solver(), gappy.guess(fit.decomposition()));
  }
}
