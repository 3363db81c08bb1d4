package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.cp.Columns;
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
final class Lbfgs {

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

  /** A step that is halved this often is lost in rounding. */
  private static final int MOST_HALVINGS = 30;

  /** A loss of this share of the variation counts as none: ten digits are right. */
  private static final double EXACT_SHARE = 1e-20;

  private final Observed entries;
  private final SampledNetwork sampled;
  private final double ridge;
  private final int nodes;
  private double loss;

  private Lbfgs(Observed entries, Network start, double ridge) {
    this.entries = entries;
    this.ridge = ridge;
    nodes = start.layout.root + 1;
    sampled = entries.sampled(start);
  }

  /** Descends until a step gains less than a share of the loss, or the rounds are used up. */
  static Decomposition descend(Decomposition given, double ridge, Observed entries) {
    NetworkView start = (NetworkView) given;
    Network network = start.network();
    Lbfgs descent = new Lbfgs(entries, network, ridge);
    boolean settled = false;
    for (int round = 0; round < MOST_ROUNDS && !settled; round++) {
      try (Network balanced = Gauge.balanced(network)) {
        settled = descent.round(descent.sampled.point(balanced));
      }
      network = descent.sampled.network();
    }
    return start.over(network);
  }

  /** Returns whether the descent has settled. It ends with a loss at its last point. */
  private boolean round(double[] start) {
    double[] point = start;
    double[] scale = Arrays.stream(sampled.curvature(point)).map(c -> 1 / (c + ridge)).toArray();
    double[] objectives = new double[STEPS_PER_ROUND + 1];
    objectives[0] = objective(point);
    double[] gradient = Columns.plus(sampled.gradient(), ridge, point);
    List<Move> moves = new ArrayList<>();
    for (int step = 1; step <= STEPS_PER_ROUND; step++) {
      Progress.check();
      double[] direction = direction(gradient, scale, moves);
      double slope = 2 * Columns.dot(direction, gradient);
      double[] next = point;
      double length = 1;
      for (int halving = 0; ; halving++, length /= 2) {
        if (halving == MOST_HALVINGS || !(slope > 0)) {
          objective(point);
          return true;
        }
        next = Columns.plus(point, -length, direction);
        objectives[step] = objective(next);
        if (objectives[step] <= objectives[step - 1] - 1e-4 * length * slope) {
          break;
        }
      }
      if (loss <= Math.max(EXACT_SHARE * entries.variation, Spectrum.ROUNDING * entries.energy)
          || (step >= STEPS_JUDGED
              && objectives[step - STEPS_JUDGED] - objectives[step]
                  <= STEPS_JUDGED * LEAST_GAIN * loss)) {
        return true;
      }
      double[] nextGradient = Columns.plus(sampled.gradient(), ridge, next);
      double[] moved = Columns.plus(next, -1, point);
      double[] change = Columns.plus(nextGradient, -1, gradient);
      double bend = Columns.dot(moved, change);
      if (bend > 0) {
        moves.add(new Move(moved, change, bend));
      }
      if (moves.size() > MOVES_REMEMBERED) {
        moves.remove(0);
      }
      point = next;
      gradient = nextGradient;
    }
    return false;
  }

  /** A step, the change of the gradient along it, and their inner product. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Move(double[] step, double[] change, double bend) {}

  /** The two loops of L-BFGS. With no move yet, the nodes share the step that each would take. */
  private double[] direction(double[] gradient, double[] scale, List<Move> moves) {
    double[] direction = gradient.clone();
    double[] weights = new double[moves.size()];
    for (int i = moves.size() - 1; i >= 0; i--) {
      weights[i] = Columns.dot(moves.get(i).step, direction) / moves.get(i).bend;
      Columns.add(-weights[i], moves.get(i).change, direction);
    }
    double factor = 1.0 / nodes;
    if (!moves.isEmpty()) {
      Move last = moves.get(moves.size() - 1);
      double scaled = 0;
      for (int i = 0; i < scale.length; i++) {
        scaled += last.change[i] * last.change[i] * scale[i];
      }
      factor = last.bend / scaled;
    }
    for (int i = 0; i < scale.length; i++) {
      direction[i] *= factor * scale[i];
    }
    for (int i = 0; i < moves.size(); i++) {
      Move move = moves.get(i);
      double weight = weights[i] - Columns.dot(move.change, direction) / move.bend;
      Columns.add(weight, move.step, direction);
    }
    return direction;
  }

  private double objective(double[] point) {
    loss = sampled.loss(point);
    return loss + ridge * Columns.dot(point, point);
  }
}
