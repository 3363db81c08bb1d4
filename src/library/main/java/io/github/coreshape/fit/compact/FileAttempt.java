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
  /**
   * The share of a file that may be left unused, over the root of the core's entries: a larger core
   * takes longer to code again.
   */
  private static final double SLACK_PER_ROOT = 2.5e-5;

  /** That share is at most this, which a second pass over the core nearly always meets. */
  private static final double MOST_SLACK = 0.012;

  /** A sample is no more exact than this share of the step. */
  private static final double SAMPLE_TOLERANCE = 0.01;

  /** The parts of a file, what it takes in all, and the step of its core. */
  record Encoded(List<byte[]> parts, Outlay outlay, double step) {
    /** Returns the bytes of the fit's own part. */
    int ownBytes() {
      return parts.get(parts.size() - 1).length;
    }
  }

  private final Draft draft;
  private final List<byte[]> means = new ArrayList<>();
  private final Outlay others;
  private final Map<Double, Outlay> estimates = new HashMap<>();

  /** Takes the boxes of any means and then the fit's own, and the step of all. */
  FileAttempt(List<SliceBox> boxes, double step, Outlay envelope) {
    int last = boxes.size() - 1;
    Outlay sum = envelope;
    for (int part = 0; part < last; part++) {
      try (Draft mean = new Draft(boxes.get(part), boxes.get(part).plan(step))) {
        Coded coded = mean.code(Math.max(step, boxes.get(part).finest()));
        means.add(coded.bytes());
        int counted = coded.bytes().length + CompactFiles.lengthField(coded.bytes().length);
        sum = sum.plus(new Outlay(counted, coded.outlay().error()));
      }
    }
    others = sum;
    draft = new Draft(boxes.get(last), boxes.get(last).plan(step));
  }

  Outlay estimate(double step) {
    return estimates.computeIfAbsent(step, at -> others.plus(draft.estimate(at)));
  }

  Encoded code(double step) {
    Coded coded = draft.code(step);
    List<byte[]> parts = new ArrayList<>(means);
    parts.add(coded.bytes());
    return new Encoded(parts, others.plus(coded.outlay()), step);
  }

  /** Looks for the step of the core that just meets a ceiling, and returns the best file seen. */
  Optional<Encoded> finish(Ceiling ceiling, double start, double finest) {
    double fixed = ceiling.spent(others.plus(draft.fixed));
    double room = ceiling.most() - fixed;
    if (room <= 0) {
      return Optional.empty();
    }
    double share = Math.min(MOST_SLACK, SLACK_PER_ROOT * Math.sqrt((double) draft.size()));
    double slack = Math.min(room / 8, share * estimate(start).bytes() * ceiling.byteWorth(start));
    double aim = room - slack / 2;
    StepSearch search = new StepSearch(start, ceiling.usualSlope(), finest);
    for (boolean moves = draft.isSampled(); moves; ) {
      moves =
          search.advance((ceiling.spent(estimate(search.step())) - fixed) / aim, SAMPLE_TOLERANCE);
    }
    search = new StepSearch(search.step(), ceiling.usualSlope(), finest);
    Encoded best = null;
    double left;
    do {
      Encoded result = code(search.step());
      left = ceiling.most() - ceiling.spent(result.outlay);
      if (left >= 0
          && (best == null || ceiling.bestFirst().compare(result.outlay, best.outlay) < 0)) {
        best = result;
      }
    } while ((left < 0 || left > slack) && search.advance((room - left) / aim, 0));
    return Optional.ofNullable(best);
  }

  @Override
  public void close() {
    draft.close();
  }
}
