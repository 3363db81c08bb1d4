package io.github.coreshape.fit.missing;

import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.Climb;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.cp.CpFormat;
import io.github.coreshape.fit.cp.CpSearch;
import io.github.coreshape.fit.cp.MultiStart;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/**
 * Imputes with CP, which fits the observed entries by itself. It takes no ridge, since that would
 * bend the components: the rank alone is chosen on held-back entries.
 */
final class CpImputation extends Imputation {
  /** The error is multiplied by this power of the rank, so that a chance gain buys no component. */
  private static final double PRICE_OF_RANK = 0.015;

  /** Guesses with this share of the error of the mean are as good as a trial's few sweeps make. */
  private static final double EXACT_SHARE = 1e-12;

  private final CpFormat format;
  private final Climb<FoldFits> ranks = new Climb<>(this::trial, CpImputation::score);

  CpImputation(HoldOut holdOut, CpFormat format) {
    super(holdOut);
    this.format = format;
  }

  private FoldFits trial(Shape shape) {
    Function<Integer, Decomposition> ofFold =
        fold -> {
          try (Tensor seen = holdOut.fitted(fold).among(Double.NaN)) {
            return MultiStart.trial(seen, shape.rank(0), format.options().nonNegative());
          }
        };
    return FoldFits.of(holdOut, 0, ofFold);
  }

  private static double score(FoldFits fits) {
    double error = Math.max(fits.validationRre(), EXACT_SHARE * fits.rreOfMean());
    return error * Math.pow(rank(fits), PRICE_OF_RANK);
  }

  private static int rank(FoldFits fits) {
    return fits.best().shape().rank(0);
  }

  @Override
  public Result within(long budget) {
    return super.within(CpSearch.mostRank(all.x, budget) * Cp.numbersPerComponent(all.x.dims()));
  }

  /** Doubles the rank while that helps, and then takes small steps. */
  @Override
  Result best(long budget) {
    int most = CpSearch.mostRank(all.x, budget);
    // Structure may need a few components before it shows at all.
    FoldFits rough = ranks.from(shapes(most, 1, 2, 4), fits -> shapes(most, 2 * rank(fits)));
    FoldFits best = ranks.from(List.of(rough.best().shape()), fits -> near(most, rank(fits)));
    Result fit = atShape(best.best().shape());
    return fit.with(fit.origin().by(Solver.AUTO.toString()));
  }

  private static List<Shape> near(int most, int rank) {
    return shapes(most, rank - 1 - rank / 12, rank + 1 + rank / 12);
  }

  private static List<Shape> shapes(int most, int... ranks) {
    return Arrays.stream(ranks).mapToObj(r -> Shape.of(Math.max(1, Math.min(r, most)))).toList();
  }

  @Override
  public Result atShape(Shape shape) {
    return pursue(new Goal.AtShape(shape));
  }

  @Override
  public Result reaching(double maxRre) {
    return pursue(new Goal.Reaching(maxRre));
  }

  private Result pursue(Goal goal) {
    Result fit = format.fitObserved(all.x, goal);
    FoldFits folds = ranks.at(fit.shape());
    tried.addAll(ranks.trials());
    return judged(fit.with(((Cp) fit.decomposition()).times(1 / all.unit)), folds);
  }
}
