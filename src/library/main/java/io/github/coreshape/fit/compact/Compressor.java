package io.github.coreshape.fit.compact;

import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.compact.FileAttempt.Encoded;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * Searches for the parts of a file under a limit. One step governs every choice: which slices are
 * kept, and how finely their columns and the core are rounded.
 *
 * <p>The step is first found on guesses, while the parts grow and are rotated. Attempts then
 * correct it by what the coder really takes, and the step of the core alone closes the last gap.
 * Work is counted in operations and never in time, so that a run repeats.
 */
final class Compressor {
  /** Operations allowed for the rotation: about a tenth of a second. */
  private static final double ROTATION_WORK = 8e9;

  /** More for each entry of X, which keeps the rotation near the cost of one pass over it. */
  private static final double ROTATION_WORK_PER_ENTRY = 200;

  /** The trellis does at one step what a guess expects of a step this many times finer. */
  private static final double GUESS_STEP_RATIO = 1.22;

  /** Guesses miss the step by more than this share anyway, so they need come no nearer. */
  private static final double GUESS_TOLERANCE = 0.04;

  /** The core alone closes a gap that all parts would close within this factor of the step. */
  private static final double ATTEMPT_RATIO = 1.16;

  /** A core whose step is further from the factors' than this factor wastes bytes, or they do. */
  private static final double MOST_STEP_RATIO = 1.6;

  private final List<ReducedPart> parts;
  private final ReducedPart main;
  private final RateDistortion fields;
  private final int sweeps;

  /** The last step found. The first is a guess amid those of usual goals. */
  private double step = 1e-3;

  /** The step for which the parts were last rotated, and cut to size. */
  private double rotatedAt;

  /** Takes the parts of any means and then the fit's own, and the bytes of all else in the file. */
  Compressor(List<ReducedPart> parts, int fields, int sweeps, CodingLimit limit) {
    this.parts = parts;
    this.fields = new RateDistortion(fields, 0);
    this.sweeps = sweeps;
    main = parts.get(parts.size() - 1);
    do {
      guess(limit, main.finest());
    } while (grow());
    rotate();
    guess(limit, Math.max(main.finest(), step / MOST_STEP_RATIO)); // Rotating has freed bits.
  }

  /** Returns the best file found under a limit near the first one, or else the nearest to it. */
  Encoded under(CodingLimit limit) {
    Comparator<Encoded> bestFirst = Comparator.comparing(Encoded::cost, limit.bestFirst());
    List<Encoded> found = new ArrayList<>();
    StepSearch search = new StepSearch(step, limit.usualSlope(), main.finest());
    for (boolean moves = true; moves; ) {
      try (FileAttempt attempt = new FileAttempt(parts, step, fields)) {
        Encoded first = attempt.code(step);

        moves = search.advance(limit.spent(first.cost()) / limit.most(), 0);
        boolean near = isNear(search.step(), ATTEMPT_RATIO);
        Encoded best = near ? Collections.min(attempt.finish(limit, first), bestFirst) : first;
        found.add(best);
        if (near && limit.isMetBy(best.cost()) && isNear(best.step(), MOST_STEP_RATIO)) {
          break;
        }
      }
      step = search.step();
      // Growing undoes the rotation, so it waits until the parts are plainly too small.
      if (step < rotatedAt / MOST_STEP_RATIO) {
        while (grow()) {
          Progress.check();
        }
        rotate();
        search = new StepSearch(step, limit.usualSlope(), main.finest());
        moves = true;
      }
    }
    return Collections.min(found, bestFirst);
  }

  private boolean isNear(double other, double ratio) {
    return Math.max(other / step, step / other) < ratio;
  }

  private boolean grow() {
    boolean grew = false;
    for (ReducedPart part : parts) {
      grew |= part.grow(step);
    }
    return grew;
  }

  private void rotate() {
    for (ReducedPart part : parts) {
      double work = (ROTATION_WORK / main.x.size() + ROTATION_WORK_PER_ENTRY) * part.x.size();
      part.rotate(step, work, sweeps);
    }
    rotatedAt = step;
  }

  /** Moves the step to where the guesses meet the limit, but no finer than the parts serve. */
  private void guess(CodingLimit limit, double finest) {
    StepSearch search = new StepSearch(step, limit.usualSlope(), finest);
    RateDistortion total;
    do {
      total = fields;
      for (ReducedPart part : parts) {
        total = total.plus(part.guess(part.plan(search.step() / GUESS_STEP_RATIO)));
      }
    } while (search.advance(limit.spent(total) / limit.most(), GUESS_TOLERANCE));
    step = search.step();
  }
}
