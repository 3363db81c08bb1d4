package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.fit.Gauge;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Decomposition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Minimises Σ (x − x̂)² + λ ‖θ‖² over all numbers θ of a network at once. The sum is over the given
 * entries, and λ is the ridge.
 *
 * <p>The method is L-BFGS (Nocedal, 1980), with each number scaled by its curvature. The loss is
 * blind to changes of basis on the edges, so a descent would be slow to find the best basis for the
 * ridge: each round starts by balancing them.
 */
record Lbfgs(Observed entries, SampledNetwork sampled, double ridge) {

  /** The steps whose change of the gradient is remembered, as is usual for L-BFGS. */
  private static final int MOVES_REMEMBERED = 5;

  /** Each balancing wipes that memory, so a round is several times as long. */
  private static final int STEPS_PER_ROUND = 25;

  /** A slow descent may be cut short, as the next attempt goes on from its result. */
  private static final int MOST_ROUNDS = 6;

  /** A descent ends when a step gains less than this share of the loss: no choice hangs on it. */
  private static final double LEAST_GAIN = 1e-3;

  /** The gain is judged over several steps, since single ones are uneven. */
  private static final int STEPS_JUDGED = 4;

  /** A loss of this share of the variation counts as none: ten digits are right. */
  private static final double EXACT_SHARE = 1e-20;

  /** Descends until a step gains less than a share of the loss, or the rounds are used up. */
  static Decomposition descend(Decomposition given, double ridge, Observed entries) {
    NetworkView start = (NetworkView) given;
    Network network = Network.of(start);
    Lbfgs descent = new Lbfgs(entries, entries.sampled(network), ridge);
    boolean settled = false;
    for (int round = 0; round < MOST_ROUNDS && !settled; round++) {
      try (Network balanced = Gauge.balanced(network)) {
        settled = descent.round(descent.sampled.point(balanced), balanced.layout.root + 1);
      }
      network = descent.sampled.network();
    }
    return network.shownLike(start);
  }

  /** Returns whether the descent has settled. It ends with a loss at its last point. */
  private boolean round(double[] start, int nodes) {
    double[] point = start;
    // With no move yet, the nodes share the step that each would take.
    double[] scale =
        Arrays.stream(sampled.curvature(point)).map(c -> 1 / (c + ridge) / nodes).toArray();
    double[] objectives = new double[STEPS_PER_ROUND + 1];
    objectives[0] = objective(point);
    double[] gradient = Columns.plus(sampled.gradient(), ridge, point);
    List<Move> moves = new ArrayList<>();
    for (int step = 1; step <= STEPS_PER_ROUND; step++) {
      Progress.check();
      double[] moved = Columns.scaled(-1, direction(gradient, scale, moves));
      double slope = 2 * Columns.dot(moved, gradient);
      for (double length = 1; ; length /= 2, moved = Columns.scaled(0.5, moved)) {
        if (length < 1e-9 || !(slope < 0)) { // The step is lost in rounding.
          objective(point);
          return true;
        }
        objectives[step] = objective(Columns.plus(point, 1, moved));
        if (objectives[step] <= objectives[step - 1] + 1e-4 * length * slope) {
          break;
        }
      }
      point = Columns.plus(point, 1, moved);
      double loss = objectives[step] - ridge * Columns.dot(point, point);
      double gain = objectives[Math.max(0, step - STEPS_JUDGED)] - objectives[step];
      if (loss <= Math.max(EXACT_SHARE * entries.variation, Spectrum.ROUNDING * entries.energy)
          || (step >= STEPS_JUDGED && gain <= STEPS_JUDGED * LEAST_GAIN * loss)) {
        return true;
      }
      double[] before = gradient;
      gradient = Columns.plus(sampled.gradient(), ridge, point);
      double[] change = Columns.plus(gradient, -1, before);
      double bend = Columns.dot(moved, change);
      if (bend > 0) {
        moves.add(0, new Move(moved, change, bend));
        moves = moves.subList(0, Math.min(moves.size(), MOVES_REMEMBERED));
        scale = Columns.scaled(bend / Columns.dot(change, Columns.times(scale, change)), scale);
      }
    }
    return false;
  }

  /** A step, the change of the gradient along it, and their inner product. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Move(double[] step, double[] change, double bend) {}

  /** Applies the inverse Hessian: the scale, with an update of BFGS for each move, newest first. */
  private static double[] direction(double[] gradient, double[] scale, List<Move> moves) {
    if (moves.isEmpty()) {
      return Columns.times(scale, gradient);
    }
    Move move = moves.get(0);
    double weight = Columns.dot(move.step, gradient) / move.bend;
    double[] rest = Columns.plus(gradient, -weight, move.change);
    double[] older = direction(rest, scale, moves.subList(1, moves.size()));
    return Columns.plus(older, weight - Columns.dot(move.change, older) / move.bend, move.step);
  }

  private double objective(double[] point) {
    return sampled.loss(point) + ridge * Columns.dot(point, point);
  }
}
