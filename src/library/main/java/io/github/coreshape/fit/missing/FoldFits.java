package io.github.coreshape.fit.missing;

import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.missing.HoldOut.Fold;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.result.Errors.SizeTried;
import io.github.coreshape.tensor.Decomposition;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A decomposition for each fold, all of one shape, with their RRE on the entries that they were
 * fitted to and on those held back.
 *
 * @param best the one of them with the least error on all observed entries
 * @param rreOfMean the RRE on the held-back entries of guessing the mean. Errors are judged as
 *     shares of this, since an offset makes any RRE look small.
 */
record FoldFits(
    List<Decomposition> each,
    Decomposition best,
    double ridge,
    double rre,
    double validationRre,
    double rreOfMean) {
  /** A smaller share of the error is within the chance of what was held back. */
  private static final double LEAST_GAIN = 0.01;

  /** Guesses with this share of the error of the mean are right to eight digits. */
  private static final double EXACT_SHARE = 1e-16;

  /** Above this share, the structure may need more ranks before it shows at all. */
  private static final double NOTHING_FOUND_SHARE = 0.5;

  /** Fits each fold, by its number, and measures the errors. */
  static FoldFits of(HoldOut holdOut, double ridge, Function<Integer, Decomposition> fit) {
    record Run(Decomposition guesses, double loss, double energy, Map<Observed, Double> held) {
      double lossOnAll() {
        return held.values().stream().reduce(loss, Double::sum);
      }
    }
    Function<Integer, Run> measured =
        i -> {
          Fold fold = holdOut.folds.get(i);
          Decomposition guesses = fit.apply(i);
          Map<Observed, Double> held = new LinkedHashMap<>(fold.held());
          held.replaceAll((entries, share) -> entries.lossOf(guesses));
          return new Run(guesses, fold.fitted().lossOf(guesses), fold.fitted().energy, held);
        };
    List<Run> runs = Cores.map(IntStream.range(0, holdOut.folds.size()).boxed().toList(), measured);
    double energy = Math.max(Double.MIN_NORMAL, runs.stream().mapToDouble(Run::energy).sum());
    return new FoldFits(
        runs.stream().map(Run::guesses).toList(),
        Collections.min(runs, Comparator.comparingDouble(Run::lossOnAll)).guesses(),
        ridge,
        runs.stream().mapToDouble(Run::loss).sum() / energy,
        holdOut.rre(Fold::toChooseBy, (i, held) -> runs.get(i).held().getOrDefault(held, 0.0)),
        holdOut.rre(Fold::toChooseBy, (i, held) -> held.lossOf(holdOut.fitted(i).mean)));
  }

  boolean beats(FoldFits other) {
    return validationRre < (1 - LEAST_GAIN) * other.validationRre && !other.isExact();
  }

  boolean isExact() {
    return validationRre < Math.max(EXACT_SHARE * rreOfMean, Goal.LEAST_RRE);
  }

  boolean foundNothing() {
    return validationRre > NOTHING_FOUND_SHARE * rreOfMean;
  }

  FoldFits orBetter(FoldFits other) {
    return other.validationRre < validationRre ? other : this;
  }

  /** Returns the errors of the last of each size, by rising size. */
  static List<SizeTried> curve(List<FoldFits> tried) {
    TreeMap<Long, SizeTried> bySize = new TreeMap<>();
    for (FoldFits one : tried) {
      long size = one.best.parameters();
      bySize.put(size, new SizeTried(one.best.shape(), size, one.rre, one.validationRre));
    }
    return List.copyOf(bySize.values());
  }
}
