package io.github.coreshape.fit.missing;

import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.Search;
import io.github.coreshape.fit.cp.CpFormat;
import io.github.coreshape.fit.cp.RankLadder;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.FitScope;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.SizeTried;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Imputes with CP, which fits the observed entries by itself. It takes no ridge, since that would
 * bend the components: the rank alone is chosen on held-back entries.
 */
final class CpImputation implements Search {
  /** The error is multiplied by this power of the rank, so that a chance gain buys no component. */
  private static final double PRICE_OF_RANK = 0.015;

  /** Guesses with this share of the error of the mean are right to six digits. */
  private static final double EXACT_SHARE = 1e-12;

  private final Tensor x;
  private final CpFormat format;

  /** The observed entries are listed in this unit, so that no square overflows. */
  private final double unit;

  private final Observed all;
  private final HoldOut holdOut;
  private final List<Fold> folds;
  private final double rreOfMean;
  private final Map<Integer, SizeTried> tried = new TreeMap<>();

  /** Prepares to impute the NaN of X. */
  CpImputation(Tensor x, CpFormat format) {
    this.x = x;
    this.format = format;
    Observed entries = Observed.of(x);
    double norm = Masks.zeroed(x).norm();
    unit = norm == 0 ? 1 : norm;
    all =
        new Observed(
            entries.dims, entries.positions, HeapArrays.map(entries.values, v -> v / unit));
    holdOut = new HoldOut(all);
    folds = holdOut.folds();
    rreOfMean =
        heldBack(
            folds.stream()
                .mapToDouble(fold -> fold.perGap(held -> held.lossOf(fold.fitted.mean)))
                .sum());
  }

  @Override
  public Result atShape(Shape shape) {
    return judged(format.fitObserved(x, new Goal.AtShape(shape)));
  }

  @Override
  public Result reaching(double maxRre) {
    return judged(format.fitObserved(x, new Goal.Reaching(maxRre)));
  }

  @Override
  public Result within(long budget) {
    Result fit = aboveNoise(budget);
    return GapNotes.unspent(fit.parameters(), budget - budget % Cp.numbersPerComponent(all.dims))
        .stream()
        .findAny()
        .map(fit::withNote)
        .orElse(fit);
  }

  /** A component stands above the noise if it helps to guess the held-back entries. */
  @Override
  public Result aboveNoise(long budget) {
    int rank =
        RankLadder.best(
            CpFormat.mostRank(all.dims, budget),
            r ->
                Math.max(at(r).validationRre(), EXACT_SHARE * rreOfMean)
                    * Math.pow(r, PRICE_OF_RANK));
    Result fit = atShape(Shape.of(rank));
    return fit.with(fit.origin().by(Solver.AUTO.toString()));
  }

  /** Fits each fold at a rank. */
  private SizeTried at(int rank) {
    record Trial(double rre, double lossPerGap) {}
    Function<Fold, Trial> trial =
        fold -> {
          try (Tensor seen = fold.fitted.among(Double.NaN);
              Tensor guesses = format.trial(seen, rank).reconstruct()) {
            return new Trial(
                fold.fitted.share(loss(fold.fitted, guesses, 1)),
                fold.perGap(held -> loss(held, guesses, 1)));
          }
        };
    return tried.computeIfAbsent(
        rank,
        unused -> {
          List<Trial> trials = Cores.map(folds, trial);
          return new SizeTried(
              Shape.of(rank),
              rank * Cp.numbersPerComponent(all.dims),
              trials.stream().mapToDouble(Trial::rre).sum() / trials.size(),
              heldBack(trials.stream().mapToDouble(Trial::lossPerGap).sum()));
        });
  }

  private static double loss(Observed entries, Tensor guesses, double unit) {
    Matrix row = guesses.viewAs(1, guesses.size()).array().matrix();
    return IntStream.range(0, entries.count())
        .mapToDouble(i -> Math.pow(row.get(0, entries.positions[i]) / unit - entries.values[i], 2))
        .sum();
  }

  /** Turns a sum over the folds of the loss for each gap into an RRE. */
  private double heldBack(double loss) {
    double energy = folds.stream().mapToDouble(fold -> fold.perGap(held -> held.energy)).sum();
    return loss / (energy > 0 ? energy : folds.size());
  }

  /** Adds what the held-back entries say of a fit's rank, and the guess for any empty slices. */
  private Result judged(Result fit) {
    Cp cp = (Cp) fit.decomposition();
    SizeTried size = at(cp.rank());
    EmptySlices empty = new EmptySlices(all);
    double estimate =
        empty.validationRre(
            mode -> {
              try (Tensor guesses = empty.withMean(cp, mode, i -> true).reconstruct()) {
                return all.share(loss(all, guesses, unit));
              }
            },
            size.validationRre());
    Result judged =
        fit.with(empty.filled(cp))
            .with(fit.errors().withValidation(estimate, List.copyOf(tried.values())))
            .withScope(FitScope::onObserved);
    boolean exact = size.validationRre() <= EXACT_SHARE * rreOfMean;
    List<String> notes =
        new ArrayList<>(GapNotes.of(size, exact, rreOfMean, all.count(), holdOut.pieces()));
    notes.addAll(empty.describe(x.labels()));
    notes.add(GapNotes.imputed(all));
    for (String note : notes) {
      judged = judged.withNote(note);
    }
    return judged;
  }
}
