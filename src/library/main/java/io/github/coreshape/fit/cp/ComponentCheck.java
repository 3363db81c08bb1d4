package io.github.coreshape.fit.cp;

import io.github.coreshape.base.Text;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.MeanAndDeviation;
import io.github.coreshape.fit.nonnegative.Momentum.Point;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Says whether the components of a CP fit can be read. They can if they do not cancel, if they
 * stand above the noise, and if all starts that reached the least error found the same ones. That
 * is evidence, and no proof.
 */
final class ComponentCheck {
  /** A start within this share of the least error fits as well, as far as the data can tell. */
  private static final double AS_GOOD = 1e-3;

  /** Two components are the same if their cosine times the ratio of their weights is above this. */
  private static final double SAME = 0.97;

  /** Diverging components tend to a cosine of −1, and from here on little is left of their sum. */
  private static final double CANCELLING = -0.8;

  private static final int MOST_LISTED = 8;

  private ComponentCheck() {}

  /** Returns the verdict on a fit of X, as a note. */
  static String of(MultiStart starts, Tensor x) {
    Cp cp = starts.best().model();
    for (int k = 0; k < cp.rank() && cp.weights()[k] > 0; k++) {
      for (int j = 0; j < k; j++) {
        if (cp.congruence(j, cp, k) < CANCELLING) {
          return ("Do not trust the components: %s and %s cancel each other, with a cosine of %s. Components"
                  + " diverge like this where no best fit of this rank exists. The error is true all"
                  + " the same; to read the components, try a lower rank or a non-negative fit.")
              .formatted(j, k, Text.number(cp.congruence(j, cp, k)));
        }
      }
    }
    long above = aboveNoise(cp, starts.best().rre(), x);
    return above == cp.rank()
        ? agreement(cp, starts.ends())
        : "Do not trust the components from %s on: they are no larger than those of noise as large as the error."
            .formatted(above);
  }

  /** All starts may find the same noise, whose components reach Σₙ √Iₙ deviations. */
  private static long aboveNoise(Cp cp, double rre, Tensor x) {
    MeanAndDeviation seen = MeanAndDeviation.of(x);
    double variance = rre / Math.max(1, seen.count() - cp.freedom()) * x.size() / seen.count();
    double roots = Arrays.stream(cp.dims()).mapToDouble(Math::sqrt).sum();
    double noise = roots * Math.sqrt(Math.max(0, variance)) * seen.norm();
    return Arrays.stream(cp.weights()).filter(weight -> weight > noise).count();
  }

  private static String agreement(Cp cp, List<Point<Cp>> ends) {
    double least = ends.stream().mapToDouble(Point::rre).min().orElseThrow();
    double limit = least * (1 + AS_GOOD) + Spectrum.GRAM_RESOLUTION;
    List<Cp> rivals = ends.stream().filter(end -> end.rre() <= limit).map(Point::model).toList();
    String reached = "%s of %s starts reached this error".formatted(rivals.size(), ends.size());
    IntPredicate differs = k -> !rivals.stream().allMatch(rival -> holds(rival, cp, k));
    List<Integer> unsettled = IntStream.range(0, cp.rank()).filter(differs).boxed().toList();
    if (rivals.size() == 1) {
      return "Do not trust the components yet: only %s, so a better fit may exist. A lower rank is easier to find."
          .formatted(reached);
    } else if (unsettled.isEmpty()) {
      return "The components can be trusted: %s, all with the same components, and no two cancel."
          .formatted(reached);
    }
    boolean many = unsettled.size() > MOST_LISTED;
    return "Do not trust all components: %s, but they differ in %s. The data may not determine so many: try a lower rank."
        .formatted(reached, many ? unsettled.size() + " of them" : "the components " + unsettled);
  }

  /** Tells whether a rival has component k of a fit, by the factor match score. */
  private static boolean holds(Cp rival, Cp cp, int k) {
    double[] ratios = Columns.scaled(1 / cp.weights()[k], rival.weights());
    return IntStream.range(0, ratios.length)
        .anyMatch(j -> cp.congruence(k, rival, j) * Math.min(ratios[j], 1 / ratios[j]) > SAME);
  }
}
