package io.github.coreshape.io.saved.compact;

import io.github.coreshape.base.Progress;
import io.github.coreshape.io.saved.compact.Draft.Coded;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Searches for the parts of a file under a ceiling. One step governs every choice: which slices are
 * kept, and how finely their columns and the core are rounded.
 *
 * <p>The step is first found on guesses, while the boxes grow and are turned. Drafts then correct
 * it by what the coder really takes, and the step of the core alone closes the last gap. Effort is
 * counted in operations and never in time, so that a run repeats.
 */
final class Compressor {
  /** Operations allowed for rotations: a tenth of a second or two, and more for a large tensor. */
  private static final double TURNING = 8e9;

  private static final double TURNING_FOR_AN_ENTRY = 200;

  /** Guesses need only come this near to their step, and drafts the second share. */
  private static final double ROUGHLY = 0.04;

  private static final double NEARLY = 0.15;

  /** A guess at one step is about what the coder achieves at a step this much coarser. */
  private static final double PESSIMISM = 1.22;

  /** With at most this many entries in the core, steps beside the found one are tried too. */
  private static final long SMALL_CORE = 1 << 13;

  private static final long SMALL_TENSOR = 1 << 23;
  private static final double[] BESIDE = {0.88, 1.14, 0.75, 1.33};

  /**
   * The share of a file that may be left unused, and the same where a pass over the core is dear.
   */
  private static final double SLACK = 0.002;

  private static final double HASTY_SLACK = 0.01;

  /** A search ends after the first count of tries if it is near, and after the second anyway. */
  private static final int PATIENCE = 8;

  private static final int MOST_TRIES = 48;

  /** The parts of a file, and what it takes in all. */
  record Result(List<byte[]> parts, Outlay outlay) {}

  private final List<SliceBox> boxes;
  private final SliceBox main;
  private final Outlay envelope;
  private final int sweeps;
  private double step = 1e-3;
  private double slope;
  private boolean turned;
  private long coreSize;
  private @Nullable Result best;

  /** Takes the boxes of any means and then the fit's own, and the bytes of all else in the file. */
  Compressor(List<SliceBox> boxes, int envelope, int sweeps) {
    this.boxes = boxes;
    this.envelope = new Outlay(envelope, 0);
    this.sweeps = sweeps;
    main = boxes.get(boxes.size() - 1);
  }

  /** Returns the best file found under a ceiling, if any is. */
  Optional<Result> under(Ceiling ceiling) {
    best = null;
    slope = ceiling.usualSlope();
    settle(ceiling);
    StepSearch search = new StepSearch(step, slope, finest());
    boolean moves = true;
    for (int tries = 0; moves && tries < MOST_TRIES; tries++) {
      step = search.step();
      List<RankPlan> plans = plans();
      if (tries > 0 && grow(plans)) {
        turn(plans(), TURNING / 2);
        search = new StepSearch(step, slope, finest());
        continue;
      }
      try (Attempt attempt = new Attempt(plans)) {
        moves = search.advance(ceiling.spent(attempt.estimate(step)) / ceiling.most(), 0);
        boolean near = Math.abs(Math.log(search.step() / step)) < NEARLY;
        if (near || isSmall()) {
          attempt.finish(ceiling, search.step());
        }
        moves &= !(near && isFull(ceiling));
      }
    }
    double found = step;
    for (int i = 0; i < BESIDE.length && isSmall(); i++) {
      step = Math.max(finest(), found * BESIDE[i]);
      try (Attempt attempt = new Attempt(plans())) {
        attempt.finish(ceiling, step);
      }
    }
    step = found;
    return Optional.ofNullable(best);
  }

  /** Returns the file of the coarsest step, or of the finest. */
  Result extreme(boolean coarsest) {
    step = coarsest ? StepSearch.COARSEST : finest();
    try (Attempt attempt = new Attempt(plans())) {
      return attempt.code(step);
    }
  }

  private boolean isSmall() {
    return coreSize <= SMALL_CORE && main.x.size() <= SMALL_TENSOR;
  }

  private boolean isFull(Ceiling ceiling) {
    return best != null
        && (!(ceiling instanceof Ceiling.OfBytes bytes) || bytes.fills(best.outlay));
  }

  private double finest() {
    return Math.max(0x1p-100, main.finest());
  }

  private List<RankPlan> plans() {
    Progress.check();
    return boxes.stream().map(box -> box.plan(step)).toList();
  }

  private boolean grow(List<RankPlan> plans) {
    boolean grew = false;
    for (int part = 0; part < boxes.size(); part++) {
      grew |= boxes.get(part).grow(plans.get(part));
    }
    return grew;
  }

  private void turn(List<RankPlan> plans, double work) {
    for (int part = 0; part < boxes.size(); part++) {
      SliceBox box = boxes.get(part);
      double share = (double) box.x.size() / main.x.size();
      box.rotate(plans.get(part), share * work + TURNING_FOR_AN_ENTRY * box.x.size(), sweeps / 2);
    }
  }

  /** Finds the step on guesses, with boxes that are large enough and turned for it. */
  private void settle(Ceiling ceiling) {
    List<RankPlan> plans = guess(ceiling);
    while (grow(plans)) {
      plans = guess(ceiling);
    }
    // Turning frees bits, which moves the step and the ranks, so it comes in two halves.
    for (int half = 0; half < 2 && !turned; half++) {
      turn(plans, TURNING / 2);
      plans = guess(ceiling);
    }
    turned = true;
  }

  private List<RankPlan> guess(Ceiling ceiling) {
    StepSearch search = new StepSearch(step, ceiling.usualSlope(), finest());
    for (int tries = 1; ; tries++) {
      step = search.step();
      Outlay total = envelope;
      for (SliceBox box : boxes) {
        total = total.plus(box.guess(box.plan(step / PESSIMISM)));
      }
      if (!search.advance(ceiling.spent(total) / ceiling.most(), ROUGHLY) || tries == MOST_TRIES) {
        List<RankPlan> plans = plans();
        return plans;
      }
    }
  }

  /** The means written at the present step, and a draft of the fit's own part. */
  private final class Attempt implements AutoCloseable {
    private final List<byte[]> means = new ArrayList<>();
    private final Draft draft;
    private Outlay others = envelope;

    Attempt(List<RankPlan> plans) {
      for (int part = 0; part < boxes.size() - 1; part++) {
        SliceBox box = boxes.get(part);
        try (Draft mean = new Draft(box, plans.get(part))) {
          Coded coded = mean.code(Math.max(step, box.finest()));
          means.add(coded.bytes());
          int counted = new Fields().counted(coded.bytes()).toArray().length;
          others = others.plus(new Outlay(counted, coded.outlay().error()));
        }
      }
      draft = new Draft(main, plans.get(boxes.size() - 1));
      coreSize = draft.size();
    }

    Outlay estimate(double at) {
      return others.plus(draft.estimate(at));
    }

    Result code(double at) {
      Coded coded = draft.code(at);
      List<byte[]> parts = new ArrayList<>(means);
      parts.add(coded.bytes());
      return new Result(parts, others.plus(coded.outlay()));
    }

    /** Looks for the step of the core that just meets the ceiling, and keeps any best file. */
    void finish(Ceiling ceiling, double start) {
      double fixed = ceiling.spent(others.plus(draft.fixed));
      double room = ceiling.most() - fixed;
      if (room < 0) {
        return;
      }
      StepSearch search = new StepSearch(start, ceiling.usualSlope(), finest());
      for (int tries = 0; draft.isSampled() && tries < PATIENCE; tries++) {
        if (!search.advance((ceiling.spent(estimate(search.step())) - fixed) / room, ROUGHLY / 2)) {
          break;
        }
      }
      search = new StepSearch(search.step(), search.slope(), finest());
      for (int tries = 1; tries <= MOST_TRIES; tries++) {
        Result result = code(search.step());
        double spent = ceiling.spent(result.outlay) - fixed;
        if (ceiling.spent(result.outlay) <= ceiling.most()
            && (best == null || ceiling.prefers(result.outlay, best.outlay))) {
          best = result;
        }
        double share = draft.size() > 1 << 19 ? HASTY_SLACK : SLACK;
        double slack = Math.min(room / 8, share * result.outlay.bytes() * ceiling.byteWorth(step));
        boolean done = spent <= room && spent >= room - slack;
        if (done
            || (tries >= PATIENCE && isFull(ceiling))
            || !search.advance(spent / Math.max(Double.MIN_NORMAL, room - slack / 2), 0)) {
          return;
        }
      }
    }

    @Override
    public void close() {
      draft.close();
    }
  }
}
