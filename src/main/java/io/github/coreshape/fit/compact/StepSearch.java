package io.github.coreshape.fit.compact;

/**
 * Looks for the step at which a quantity meets its aim, by the secant method on their logarithms.
 * Sizes and errors move in jumps, so it bisects wherever the secant leaves what is known.
 */
final class StepSearch {
  /** Steps are shares of the tensor's norm. At this one, every number rounds to 0. */
  static final double COARSEST = 4;

  /** A file holds a step to this share of it, so there is nothing to find between nearer ones. */
  private static final double RESOLUTION = 0x1p-12;

  /** No search takes more tries than this. */
  static final int MOST_TRIES = 48;

  /** Between steps that are nearer than this share, a secant is mostly noise. */
  private static final double BASELINE = 0.02;

  /** A change by the second share, between steps within the first, is a jump and no slope. */
  private static final double NEAR = 0.04;

  private static final double JUMP = 0.2;

  private final double finest;
  private double at;
  private double slope;
  private double stride = 1;
  private double haste = 1;
  private double under = Double.NaN;
  private double over = Double.NaN;
  private double last = Double.NaN;
  private double lastExcess;
  private double underExcess;
  private double overExcess;

  /** Starts at a step, with a guess of the slope that has the right sign. */
  StepSearch(double step, double slope, double finest) {
    this.finest = Math.log(finest);
    this.slope = slope;
    at = clamp(Math.log(step));
  }

  private double clamp(double log) {
    return Math.max(finest, Math.min(Math.log(COARSEST), log));
  }

  /** Returns the step to try. */
  double step() {
    return Math.exp(at);
  }

  /** Tells whether the quantity jumps past its aim, between two steps that are near. */
  boolean hasJump() {
    return Math.abs(under - over) < NEAR && overExcess - underExcess > JUMP;
  }

  /** Returns the step, or the finer side of the jump that the search has ended at. */
  double fineSide() {
    return Math.abs(under - over) < 4 * NEAR ? Math.exp(Math.min(under, over)) : step();
  }

  double slope() {
    return slope;
  }

  /**
   * Takes the quantity over its aim at the step, and moves on. Returns whether the step changed by
   * more than a tolerance, as a share of it.
   */
  boolean advance(double ratio, double tolerance) {
    double excess = Math.log(Math.max(ratio, Double.MIN_NORMAL));
    if (Math.abs(at - last) > BASELINE) {
      double secant = (excess - lastExcess) / (at - last);
      slope = secant / slope > 0.25 ? secant : slope / 4;
      haste = 1 / 1.5;
    }
    boolean sameSide = !Double.isNaN(last) && (excess > 0) == (lastExcess > 0);
    last = at;
    lastExcess = excess;
    if (excess > 0) {
      over = at;
      overExcess = excess;
    } else {
      under = at;
      underExcess = excess;
    }
    // A second miss on the same side calls for a longer move, whatever the slope says.
    haste = sameSide ? 1.5 * haste : 1;
    double move = Math.max(-stride, Math.min(stride, -haste * excess / slope));
    stride *= Math.abs(move) == stride ? 2 : 1;
    double next = clamp(at + Math.copySign(Math.max(Math.abs(move), RESOLUTION), move));
    if (!Double.isNaN(under + over)) {
      double share = (next - at) / (under + over - 2 * at);
      boolean creeps = sameSide && share < 0.1 && Math.abs(excess) > 0.1;
      next = share > 0 && share < 0.9 && !creeps ? next : (under + over) / 2;
    }
    at = next;
    return Math.abs(at - last) > Math.max(tolerance, RESOLUTION / 2);
  }
}
