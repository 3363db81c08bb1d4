package io.github.coreshape.fit.compact;

/**
 * Looks for the step at which a quantity meets its aim, by the secant method on their logarithms.
 * Sizes and errors move in jumps, so it bisects wherever the secant leaves what is known.
 */
final class StepSearch {
  /** Steps are shares of the tensor's norm. At this one, every number rounds to 0. */
  private static final double COARSEST = 4;

  /** A file holds a step to this share of it, so there is nothing to find between nearer ones. */
  private static final double RESOLUTION = 0x1p-12;

  /** Enough to cross all steps and then bisect to the resolution, twice over. */
  private static final int MOST_TRIES = 48;

  /** A secant across a jump or a flat stretch moves the slope by at most this factor. */
  private static final double MOST_SLOPE_CHANGE = 4;

  private final double finest;
  private double at;
  private double slope;
  private double longestMove = 1;
  private double under = Double.NaN;
  private double over = Double.NaN;
  private double last = Double.NaN;
  private double lastExcess;
  private int tries;

  /** Starts at a step, with a guess of the slope that has the right sign. */
  StepSearch(double step, double slope, double finest) {
    this.finest = Math.log(finest);
    this.slope = slope;
    at = clamp(Math.log(step), this.finest, Math.log(COARSEST));
  }

  private static double clamp(double value, double least, double most) {
    return Math.max(least, Math.min(most, value));
  }

  /** Returns the step to try. */
  double step() {
    return Math.exp(at);
  }

  /**
   * Takes the quantity over its aim at the step, and moves on. Returns whether to go on, which is
   * while the step changes by more than a tolerance, as a share of it.
   */
  boolean advance(double ratio, double tolerance) {
    double excess = Math.log(Math.max(ratio, Double.MIN_NORMAL));
    if (tries++ > 0 && at != last) {
      double secant = (excess - lastExcess) / (at - last);
      slope *= clamp(secant / slope, 1 / MOST_SLOPE_CHANGE, MOST_SLOPE_CHANGE);
    }
    last = at;
    lastExcess = excess;
    if (excess > 0) {
      over = at;
    } else {
      under = at;
    }
    double length = clamp(Math.abs(excess / slope), RESOLUTION, longestMove);
    longestMove = Math.max(longestMove, 2 * length);
    at = clamp(at + Math.copySign(length, -excess / slope), finest, Math.log(COARSEST));
    if (Math.abs(at - last) > Math.abs(over - under) * 0.9) {
      at = (under + over) / 2;
    }
    return tries < MOST_TRIES && Math.abs(at - last) > Math.max(tolerance, RESOLUTION / 2);
  }
}
