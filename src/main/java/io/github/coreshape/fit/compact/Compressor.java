package io.github.coreshape.fit.compact;

import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.compact.FileAttempt.Result;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Searches for the parts of a file under a ceiling. One step governs every choice: which slices are
 * kept, and how finely their columns and the core are rounded.
 *
 * <p>The step is first found on guesses, while the boxes grow and are turned. Attempts then correct
 * it by what the coder really takes, and the step of the core alone closes the last gap. Effort is
 * counted in operations and never in time, so that a run repeats.
 */
final class Compressor {
  /** Operations allowed for a rotation: under a tenth of a second, and more for a large tensor. */
  private static final double TURNING = 4e9;

  private static final double TURNING_FOR_AN_ENTRY = 100;

  /** A guess at one step is about what the coder achieves at a step this much coarser. */
  private static final double PESSIMISM = 1.22;

  /** Guesses need only come this near to their step, and attempts the second share. */
  private static final double ROUGHLY = 0.04;

  private static final double NEARLY = 0.15;

  /** The core's step may close a gap by moving this many times, or a gap of the second share. */
  private static final double ASTRAY = 1.6;

  private static final double SMALL_GAP = 0.015;

  /** With a part and a tensor up to these sizes, steps beside the found one are tried too. */
  private static final long SMALL_PART = 1 << 14;

  private static final long SMALL_TENSOR = 1 << 23;
  private static final double[] BESIDE = {0.75, 0.83, 0.9, 0.95, 1.05, 1.11, 1.2, 1.33};

  private final List<SliceBox> boxes;
  private final SliceBox main;
  private final Outlay envelope;
  private final int sweeps;
  private Ceiling ceiling;
  private double step = 1e-3;
  private boolean small;

  /** A box that grows loses its turn. It gets one more, as each turn also crops it. */
  private boolean turnsAgain = true;

  private @Nullable Result best;

  /** The ranks of the last attempts that were under the ceiling and over it. */
  private final int[][] sides = new int[2][];

  /** Takes the boxes of any means and then the fit's own, and the bytes of all else in the file. */
  Compressor(List<SliceBox> boxes, int envelope, int sweeps, Ceiling ceiling) {
    this.boxes = boxes;
    this.envelope = new Outlay(envelope, 0);
    this.sweeps = sweeps;
    this.ceiling = ceiling;
    main = boxes.get(boxes.size() - 1);
    do {
      guess();
    } while (grow());
    // Turning frees bits, which moves the step and the ranks, so it comes in two halves.
    for (int half = 0; half < 2; half++) {
      turn();
      guess();
    }
  }

  /** Returns the best file found under a ceiling near the first one, if any is. */
  Optional<Result> under(Ceiling asked) {
    ceiling = asked;
    best = null;
    boolean settled = search(null);
    double found = step;
    for (int i = 0; i < BESIDE.length && small; i++) {
      step = Math.max(finest(), found * BESIDE[i]);
      try (FileAttempt attempt = attempt(plans(null))) {
        finish(attempt, step);
      }
    }
    if (!settled) {
      for (int[] ranks : between()) {
        step = found;
        search(ranks);
      }
    }
    if (best == null && ceiling instanceof Ceiling.OfError) {
      growFully();
      search(main.plan(step, null).ranks());
    }
    step = found;
    return Optional.ofNullable(best);
  }

  /** Returns the file of the coarsest step, or of the finest. */
  Result extreme(boolean coarsest) {
    if (coarsest) {
      step = StepSearch.COARSEST;
    } else {
      growFully();
    }
    try (FileAttempt attempt = attempt(plans(null))) {
      return attempt.code(step);
    }
  }

  /** Moves the step until the core of an attempt closes its gap well. Tells whether one did. */
  private boolean search(int @Nullable [] ranks) {
    StepSearch search = new StepSearch(step, ceiling.usualSlope(), finest());
    boolean moves = true;
    for (int tries = 0; moves && tries < StepSearch.MOST_TRIES; tries++) {
      step = search.step();
      if (ranks == null && (tries > 0 || step < 2 * finest()) && grow()) {
        if (turnsAgain) {
          turn();
        }
        turnsAgain = false;
        search = new StepSearch(step, ceiling.usualSlope(), finest());
        continue;
      }
      List<RankPlan> plans = plans(ranks);
      try (FileAttempt attempt = attempt(plans)) {
        double ratio = ceiling.spent(attempt.estimate(step)) / ceiling.most();
        sides[ratio > 1 ? 1 : 0] = plans.get(plans.size() - 1).ranks();
        small = attempt.draft.numbers() <= SMALL_PART && main.x.size() <= SMALL_TENSOR;
        // The aim is a little low, since the core cannot make room if the factors take nearly all.
        moves =
            search.advance(ratio / (1 - SMALL_GAP / 3), 0) && !(ranks == null && search.hasJump());
        boolean near = Math.abs(Math.log(search.step() / step)) < NEARLY;
        Result result = near || small ? finish(attempt, near ? search.step() : step) : null;
        if (near
            && result != null
            && ceiling.isUsedBy(result.outlay())
            && (Math.abs(ratio - 1) < SMALL_GAP
                || Math.abs(Math.log(result.step() / step)) < Math.log(ASTRAY))) {
          return true;
        }
      }
    }
    return false;
  }

  /** Returns the best file of an attempt, if it has one, and keeps it if it is the best of all. */
  private @Nullable Result finish(FileAttempt attempt, double start) {
    Result result = attempt.finish(ceiling, start, finest()).orElse(null);
    if (result != null && (best == null || ceiling.prefers(result.outlay(), best.outlay()))) {
      best = result;
    }
    return result;
  }

  /** Returns a few ranks from one side of a jump to the other, evenly spaced in proportion. */
  private List<int[]> between() {
    List<int[]> all = new ArrayList<>();
    for (int i = 0; i <= 4 && sides[0] != null && sides[1] != null; i++) {
      double share = i / 4.0;
      int[] ranks = new int[sides[0].length];
      Arrays.setAll(
          ranks,
          n -> (int) Math.round(sides[0][n] * Math.pow((double) sides[1][n] / sides[0][n], share)));
      if (all.isEmpty() || !Arrays.equals(ranks, all.get(all.size() - 1))) {
        all.add(ranks);
      }
    }
    return all;
  }

  private double finest() {
    return Math.max(0x1p-100, main.finest());
  }

  private FileAttempt attempt(List<RankPlan> plans) {
    Progress.check();
    return new FileAttempt(boxes, plans, step, envelope);
  }

  private List<RankPlan> plans(int @Nullable [] ranks) {
    return boxes.stream().map(box -> box.plan(step, box.equals(main) ? ranks : null)).toList();
  }

  private boolean grow() {
    boolean grew = false;
    for (SliceBox box : boxes) {
      grew |= box.grow(box.plan(step, null));
    }
    return grew;
  }

  private void growFully() {
    do {
      step = finest();
    } while (grow());
  }

  private void turn() {
    for (SliceBox box : boxes) {
      double work = (TURNING / main.x.size() + TURNING_FOR_AN_ENTRY) * box.x.size();
      box.rotate(box.plan(step, null), work, sweeps / 2);
    }
  }

  /** Moves the step to where the guesses meet the ceiling. */
  private void guess() {
    StepSearch search = new StepSearch(step, ceiling.usualSlope(), finest());
    boolean moves = true;
    for (int tries = 0; moves && tries < StepSearch.MOST_TRIES; tries++) {
      Outlay total = envelope;
      for (SliceBox box : boxes) {
        total = total.plus(box.guess(box.plan(search.step() / PESSIMISM, null)));
      }
      moves = search.advance(ceiling.spent(total) / ceiling.most(), ROUGHLY);
    }
    step = search.fineSide();
  }
}
