package io.github.coreshape.fit.compact;

import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.compact.FileAttempt.Encoded;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Searches for the parts of a file under a ceiling. One step governs every choice: which slices are
 * kept, and how finely their columns and the core are rounded.
 *
 * <p>The step is first found on guesses, while the boxes grow and are rotated. Attempts then
 * correct it by what the coder really takes, and the step of the core alone closes the last gap.
 * OperationCount is counted in operations and never in time, so that a run repeats.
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

  /**
   * The core closes a gap only if all parts would move their step by less, as bytes then hardly
   * differ.
   */
  private static final double ATTEMPT_TOLERANCE = 0.15;

  /** A core whose step is further from the factors' than this factor wastes bytes, or they do. */
  private static final double MOST_STEP_RATIO = 1.6;

  private final List<SliceBox> boxes;
  private final SliceBox main;
  private final Outlay envelope;
  private final int sweeps;

  /** The last step found. The first is a guess amid those of usual goals. */
  private double step = 1e-3;

  /** The step for which the boxes were last rotated, and cut to size. */
  private double rotatedAt;

  /** Takes the boxes of any means and then the fit's own, and the bytes of all else in the file. */
  Compressor(List<SliceBox> boxes, int envelope, int sweeps, Ceiling ceiling) {
    this.boxes = boxes;
    this.envelope = new Outlay(envelope, 0);
    this.sweeps = sweeps;
    main = boxes.get(boxes.size() - 1);
    do {
      guess(ceiling, main.finest());
    } while (grow());
    // Rotating frees bits, which moves the step and the ranks, so it comes in two halves.
    for (int half : new int[] {sweeps - sweeps / 2, sweeps / 2}) {
      rotate(half);
      guess(ceiling, Math.max(main.finest(), step / MOST_STEP_RATIO));
    }
  }

  /** Returns the best file found under a ceiling near the first one, if any is. */
  Optional<Encoded> under(Ceiling ceiling) {
    List<Encoded> found = new ArrayList<>();
    StepSearch search = new StepSearch(step, ceiling.usualSlope(), main.finest());
    for (boolean moves = true; moves; ) {
      try (FileAttempt attempt = attempt()) {
        moves = search.advance(ceiling.spent(attempt.estimate(step)) / ceiling.most(), 0);
        if (Math.abs(Math.log(search.step() / step)) < ATTEMPT_TOLERANCE) {
          Optional<Encoded> result = attempt.finish(ceiling, search.step(), main.finest());
          result.ifPresent(found::add);
          if (result.filter(file -> isBalanced(file, ceiling)).isPresent()) {
            break;
          }
        }
      }
      step = search.step();
      // Growing undoes the rotation, so it waits until the boxes are plainly too small.
      if (step < rotatedAt / MOST_STEP_RATIO && grow()) {
        rotate(sweeps - sweeps / 2);
        search = new StepSearch(step, ceiling.usualSlope(), main.finest());
        moves = true;
      }
    }
    return found.stream().min(Comparator.comparing(Encoded::outlay, ceiling.bestFirst()));
  }

  private boolean isBalanced(Encoded file, Ceiling ceiling) {
    return ceiling.isUsedBy(file.outlay())
        && Math.abs(Math.log(file.step() / step)) < Math.log(MOST_STEP_RATIO);
  }

  /** Returns the smallest file. */
  Encoded coarsest() {
    step = StepSearch.COARSEST;
    return atTheStep();
  }

  /** Returns the file of least error. */
  Encoded finest() {
    do {
      step = main.finest();
    } while (grow());
    return atTheStep();
  }

  private Encoded atTheStep() {
    try (FileAttempt attempt = attempt()) {
      return attempt.code(step);
    }
  }

  private FileAttempt attempt() {
    Progress.check();
    return new FileAttempt(boxes, step, envelope);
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

  /** Moves the step to where the guesses meet the ceiling, but no finer than the boxes serve. */
  private void guess(Ceiling ceiling, double finest) {
    StepSearch search = new StepSearch(step, ceiling.usualSlope(), finest);
    Outlay total;
    do {
      total = envelope;
      for (SliceBox box : boxes) {
        total = total.plus(box.guess(box.plan(search.step() / GUESS_STEP_RATIO)));
      }
    } while (search.advance(ceiling.spent(total) / ceiling.most(), GUESS_TOLERANCE));
    step = search.step();
  }
}
