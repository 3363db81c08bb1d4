package io.github.coreshape.fit.nonnegative;

import io.github.coreshape.base.Progress;
import io.github.coreshape.cp.Columns;
import java.util.ArrayList;
import java.util.Arrays;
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

  /** A decomposition and its RRE. */
  public record Point<T>(T model, double rre) {}

  /** Goes on from one decomposition by a share of the step that led there from another. */
  public interface Extrapolation<T> {
    T beyond(T now, T before, double share);
  }

  /**
   * Sweeps until the errors say to stop, or a sweep with no momentum gains nothing.
   *
   * @param sweep leaves its argument as it is
   * @param isDone takes the RREs of the sweeps that were kept so far
   */
  public static <T> Point<T> descend(
      T start,
      Function<T, Point<T>> sweep,
      Extrapolation<T> ahead,
      Predicate<List<Double>> isDone) {
    Point<T> best = sweep.apply(start);
    T before = best.model;
    List<Double> history = new ArrayList<>(List.of(best.rre));
    for (int streak = 0; !isDone.test(history); ) {
      Progress.check();
      Point<T> next = sweep.apply(ahead.beyond(best.model, before, streak / (streak + 3.0)));
      if (next.rre < best.rre) {
        before = best.model;
        best = next;
        history.add(best.rre);
        streak++;
      } else if (streak == 0) {
        break;
      } else {
        streak = 0;
      }
    }
    return best;
  }

  /** Extrapolates some matrices, each given by its columns. */
  public static double[][][] beyond(double[][][] now, double[][][] before, double share) {
    double[][][] ahead = new double[now.length][][];
    Arrays.setAll(
        ahead, n -> Columns.of(now[n].length, k -> beyond(now[n][k], before[n][k], share)));
    return ahead;
  }

  /** Extrapolates a column. */
  public static double[] beyond(double[] now, double[] before, double share) {
    return Columns.plus(Columns.scaled(1 + share, now), -share, before);
  }
}
