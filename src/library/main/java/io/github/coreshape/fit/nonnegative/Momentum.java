package io.github.coreshape.fit.nonnegative;

import io.github.coreshape.base.Progress;
import io.github.coreshape.cp.Columns;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Speeds up an alternating method, as Nesterov's method does a gradient's. Each sweep starts a
 * little beyond the last result, in the direction that the sweeps have been taking. If that did
 * harm it is dropped, and the momentum is built up anew (Ang and Gillis, 2019).
 */
public final class Momentum {
  private Momentum() {}

  /** All numbers of a decomposition, as matrices by columns, and its RRE. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Point(double[][][] matrices, double rre) {}

  /**
   * Sweeps until the errors say to stop, or a sweep with no momentum gains nothing.
   *
   * @param sweep leaves its argument as it is
   * @param isDone takes the RREs of the sweeps that were kept so far
   */
  public static Point descend(
      double[][][] start, Function<double[][][], Point> sweep, Predicate<List<Double>> isDone) {
    Point best = sweep.apply(start);
    double[][][] before = best.matrices();
    List<Double> history = new ArrayList<>(List.of(best.rre()));
    for (int streak = 0; !isDone.test(history); ) {
      Progress.check();
      Point next = sweep.apply(beyond(best.matrices(), before, streak / (streak + 3.0)));
      if (next.rre() < best.rre()) {
        before = best.matrices();
        best = next;
        history.add(best.rre());
        streak++;
      } else if (streak == 0) {
        break;
      } else {
        streak = 0;
      }
    }
    return best;
  }

  private static double[][][] beyond(double[][][] now, double[][][] before, double share) {
    double[][][] ahead = new double[now.length][][];
    for (int n = 0; n < now.length; n++) {
      ahead[n] = new double[now[n].length][];
      for (int k = 0; k < now[n].length; k++) {
        ahead[n][k] = Columns.scaled(1 + share, now[n][k]);
        Columns.add(-share, before[n][k], ahead[n][k]);
      }
    }
    return ahead;
  }
}
