package io.github.coreshape.fit.missing;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * One way to part the observed entries into those that are fitted and those that are held back.
 *
 * <p>Slices with few observed entries are the hardest to guess and hold many of the gaps, but they
 * have little to hold back. So the held-back entries come in classes, by how thin their slices are,
 * and each class counts as much as its gaps do.
 */
final class Fold {
  final Observed fitted;
  final List<Observed> held = new ArrayList<>();

  /** For each class, its share of the gaps over its count of held-back entries. */
  private final List<Double> weights = new ArrayList<>();

  Fold(Observed all, IntPredicate isHeld, byte[] classOfEntry, double[] shareOfGaps) {
    fitted = all.count() == 1 ? all : all.where(isHeld.negate());
    for (int thinness = 0; thinness < shareOfGaps.length; thinness++) {
      int wanted = thinness;
      if (shareOfGaps[wanted] > 0) {
        add(all.where(isHeld.and(entry -> classOfEntry[entry] == wanted)), shareOfGaps[wanted]);
      }
    }
    if (held.isEmpty()) {
      add(all.count() == 1 ? all : all.where(isHeld), 1);
    }
  }

  private void add(Observed entries, double share) {
    if (entries.count() > 0) {
      held.add(entries);
      weights.add(share / entries.count());
    }
  }

  /** Turns a sum over held-back entries into the mean to expect for a gap. */
  double perGap(ToDoubleFunction<Observed> sum) {
    return IntStream.range(0, held.size())
        .mapToDouble(i -> weights.get(i) * sum.applyAsDouble(held.get(i)))
        .sum();
  }
}
