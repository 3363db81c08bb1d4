package io.github.coreshape.fit.compact;

import io.github.coreshape.fit.compact.FileAttempt.Encoded;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Searches for the parts of a file under a limit. One step governs every choice: which slices are
 * kept, and how finely their columns and the core are rounded.
 *
 * <p>The step is first found on guesses, while the boxes grow and are rotated. Attempts then
 * correct it by what the coder really takes, and the step of the core alone closes the last gap.
 * Work is counted in operations and never in time, so that a run repeats.
 */
final class Compressor {
  /** Operations allowed for each half of the rotation: under a tenth of a second. */
  private static final double ROTATION_WORK = 4e9;

  /** More for each entry of X, which keeps the rotation near the cost of one pass over it. */
  private static final double ROTATION_WORK_PER_ENTRY = 100;

  /** The trellis does at one step what a guess expects of a step this many times finer. */
  private static final double GUESS_STEP_RATIO = 1.22;

  /** Guesses miss the step by more than this share anyway, so they need come no nearer. */
  private static final double GUESS_TOLERANCE = 0.04;

  /** The core alone closes a gap that all parts would close within this factor of the step. */
  private static final double ATTEMPT_RATIO = 1.16;

  /** A core whose step is further from the factors' than this factor wastes bytes, or they do. */
  private static final double MOST_STEP_RATIO = 1.6;

  private final List<SliceBox> boxes;
  private final SliceBox main;
  private final RateDistortion fields;
  private final int sweeps;

  /** The last step found. The first is a guess amid those of usual goals. */
  private double step = 1e-3;

  /** The step for which the boxes were last rotated, and cut to size. */
  private double rotatedAt;

  /** Takes the boxes of any means and then the fit's own, and the bytes of all else in the file. */
  Compressor(List<SliceBox> boxes, int fields, int sweeps, CodingLimit limit) {
    this.boxes = boxes;
    this.fields = new RateDistortion(fields, 0);
    this.sweeps = sweeps;
    main = boxes.get(boxes.size() - 1);
    do {
      guess(limit, main.finest());
    } while (grow());
    // Rotating frees bits, which moves the step and the ranks, so it comes in two halves.
    for (int half : new int[] {sweeps - sweeps / 2, sweeps / 2}) {
      rotate(half);
      guess(limit, Math.max(main.finest(), step / MOST_STEP_RATIO));
    }
  }

  /** Returns the best file found under a limit near the first one, if any is. */
  Optional<Encoded> under(CodingLimit limit) {
    List<Encoded> found = new ArrayList<>();
    StepSearch search = new StepSearch(step, limit.usualSlope(), main.finest());
    for (boolean moves = true; moves; ) {
      try (FileAttempt attempt = new FileAttempt(boxes, step, fields)) {
        Encoded first = attempt.code(step);
        moves = search.advance(limit.spent(first.cost()) / limit.most(), 0);
        if (isNear(search.step(), ATTEMPT_RATIO)) {
          List<Encoded> files = attempt.finish(limit, first);
          found.addAll(files);
          if (files.stream()
              .anyMatch(
                  file -> limit.isUsedBy(file.cost()) && isNear(file.step(), MOST_STEP_RATIO))) {
            break;
          }
        }
      }
      step = search.step();
      // Growing undoes the rotation, so it waits until the boxes are plainly too small.
      if (step < rotatedAt / MOST_STEP_RATIO && grow()) {
        rotate(sweeps - sweeps / 2);
        search = new StepSearch(step, limit.usualSlope(), main.finest());
        moves = true;
      }
    }
    return found.stream().min(Comparator.comparing(Encoded::cost, limit.bestFirst()));
  }

  /** Returns the file of least error. */
  Encoded finest() {
    do {
      step = main.finest();
    } while (grow());
    return at(step);
  }

  /** Returns the file with all parts at one step. */
  Encoded at(double same) {
    try (FileAttempt attempt = new FileAttempt(boxes, same, fields)) {
      return attempt.code(same);
    }
  }

  private boolean isNear(double other, double ratio) {
    return Math.max(other / step, step / other) < ratio;
  }

  private boolean grow() {
    boolean grew = false;
    for (SliceBox box : boxes) {
      grew |= box.grow(box.plan(step));
    }
    return grew;
  }

  private void rotate(int mostSweeps) {
    for (SliceBox box : boxes) {
      double work = (ROTATION_WORK / main.x.size() + ROTATION_WORK_PER_ENTRY) * box.x.size();
      box.rotate(box.plan(step), work, mostSweeps);
    }
    rotatedAt = step;
  }

  /** Moves the step to where the guesses meet the limit, but no finer than the boxes serve. */
  private void guess(CodingLimit limit, double finest) {
    StepSearch search = new StepSearch(step, limit.usualSlope(), finest);
    RateDistortion total;
    do {
      total = fields;
      for (SliceBox box : boxes) {
        total = total.plus(box.guess(box.plan(search.step() / GUESS_STEP_RATIO)));
      }
    } while (search.advance(limit.spent(total) / limit.most(), GUESS_TOLERANCE));
    step = search.step();
  }
}
