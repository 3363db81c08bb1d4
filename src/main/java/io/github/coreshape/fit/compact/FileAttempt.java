package io.github.coreshape.fit.compact;

import io.github.coreshape.codec.CompactFiles;
import io.github.coreshape.fit.compact.Draft.Coded;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A file at one step: any means are written, and the fit's own part is a {@link Draft}. */
final class FileAttempt implements AutoCloseable {
  /** The share of a file that may be left unused: little, and more where a pass takes long. */
  private static final double LEAST_SLACK = 0.003;

  private static final double MOST_SLACK = 0.012;
  private static final double SLACK_FOR_AN_ENTRY = 3e-8;

  /** A sample need only find the step to within this share. */
  private static final double ROUGHLY = 0.01;

  /** The search ends after so many tries if it has a file to show. */
  private static final int PATIENCE = 6;

  /** The parts of a file, what it takes in all, and the step of its core. */
  record Result(List<byte[]> parts, Outlay outlay, double step) {}

  final Draft draft;
  private final List<byte[]> means = new ArrayList<>();
  private final Outlay others;
  private final Map<Double, Outlay> estimates = new HashMap<>();

  /** Takes the boxes of any means and then the fit's own, with their plans for a step. */
  FileAttempt(List<SliceBox> boxes, List<RankPlan> plans, double step, Outlay envelope) {
    int last = boxes.size() - 1;
    Outlay sum = envelope;
    for (int part = 0; part < last; part++) {
      try (Draft mean = new Draft(boxes.get(part), plans.get(part))) {
        Coded coded = mean.code(Math.max(step, boxes.get(part).finest()));
        means.add(coded.bytes());
        int counted = coded.bytes().length + CompactFiles.lengthField(coded.bytes().length);
        sum = sum.plus(new Outlay(counted, coded.outlay().error()));
      }
    }
    others = sum;
    draft = new Draft(boxes.get(last), plans.get(last));
  }

  Outlay estimate(double step) {
    return estimates.computeIfAbsent(step, at -> others.plus(draft.estimate(at)));
  }

  Result code(double step) {
    Coded coded = draft.code(step);
    List<byte[]> parts = new ArrayList<>(means);
    parts.add(coded.bytes());
    return new Result(parts, others.plus(coded.outlay()), step);
  }

  /** Looks for the step of the core that just meets a ceiling, and returns the best file seen. */
  Optional<Result> finish(Ceiling ceiling, double start, double finest) {
    double fixed = ceiling.spent(others.plus(draft.fixed));
    double room = ceiling.most() - fixed;
    if (room <= 0) {
      return Optional.empty();
    }
    double share = Math.min(MOST_SLACK, LEAST_SLACK + SLACK_FOR_AN_ENTRY * (double) draft.size());
    StepSearch search = new StepSearch(start, ceiling.usualSlope(), finest);
    double bytes = estimate(search.step()).bytes();
    double slack = Math.min(room / 8, share * bytes * ceiling.byteWorth(start));
    double aim = room - slack / 2;
    boolean moves = draft.isSampled();
    for (int tries = 0; moves && tries < PATIENCE; tries++) {
      moves = search.advance((ceiling.spent(estimate(search.step())) - fixed) / aim, ROUGHLY);
    }
    search = new StepSearch(search.step(), search.slope(), finest);
    Result best = null;
    for (int tries = 1; tries <= StepSearch.MOST_TRIES; tries++) {
      Result result = code(search.step());
      double spent = ceiling.spent(result.outlay);
      if (spent <= ceiling.most()
          && (best == null || ceiling.prefers(result.outlay, best.outlay))) {
        best = result;
      }
      if ((spent <= ceiling.most() && spent >= ceiling.most() - slack)
          || (tries >= PATIENCE && best != null && ceiling.isUsedBy(best.outlay))
          || !search.advance((spent - fixed) / aim, 0)) {
        break;
      }
    }
    return Optional.ofNullable(best);
  }

  @Override
  public void close() {
    draft.close();
  }
}
