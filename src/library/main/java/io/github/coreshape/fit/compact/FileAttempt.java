package io.github.coreshape.fit.compact;

import io.github.coreshape.codec.CompactFiles;
import io.github.coreshape.codec.PartAxis;
import io.github.coreshape.codec.PartAxis.Basis;
import io.github.coreshape.codec.PartCoder;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A file whose means and factors are written at one step, and whose core can still be rounded at
 * any. The core is X projected on the factors as a reader gets them, so it takes up what it can of
 * their errors.
 */
final class FileAttempt implements AutoCloseable {
  /**
   * The share of a file that may be left unused, over the root of the core's entries: a larger core
   * takes longer to code again.
   */
  private static final double SLACK_PER_ROOT = 2.5e-5;

  /** That share is at most this. */
  private static final double MOST_SLACK = 0.012;

  /** The parts of a file, what it takes in all, and the step of its core. */
  record Encoded(List<byte[]> parts, RateDistortion cost, double step) {
    /** Returns the bytes of the fit's own part. */
    int ownBytes() {
      return parts.get(parts.size() - 1).length;
    }
  }

  private final ReducedPart own;
  private final Encoded before;
  private final PartCoder writer;
  private final Tensor core;

  /** The error of the rounded factors with an exact core. */
  private final double floor;

  /** Takes the parts of any means and then the fit's own, and what else the file takes. */
  FileAttempt(List<ReducedPart> parts, double step, RateDistortion fields) {
    own = parts.get(parts.size() - 1);
    before =
        parts.size() == 1
            ? new Encoded(List.of(), fields, step)
            : means(parts.subList(0, parts.size() - 1), step, fields);
    RankPlan plan = own.plan(step);
    writer = new PartCoder(plan.axes);
    Map<Integer, Tensor> factors = new HashMap<>();
    for (int mode = 0; mode < plan.axes.size(); mode++) {
      PartAxis axis = plan.axes.get(mode);
      if (axis.basis() != Basis.WHOLE) {
        factors.put(mode, writer.writeFactor(axis, own.factor(mode), plan.lengths[mode]));
      }
    }
    Tucker projection = new Tucker(ModeProducts.project(own.x, factors), factors);
    floor = own.errorOf(projection);
    core = projection.core().permute(writer.scan());
    projection.close();
  }

  /** Writes the means, each after a field with its length. */
  private static Encoded means(List<ReducedPart> parts, double step, RateDistortion fields) {
    try (FileAttempt last = new FileAttempt(parts, step, fields)) {
      Encoded all = last.code(Math.max(step, last.own.finest()));
      RateDistortion length = new RateDistortion(CompactFiles.lengthField(all.ownBytes()), 0);
      return new Encoded(all.parts, all.cost.plus(length), step);
    }
  }

  /** Writes the file with its core at a step. */
  Encoded code(double step) {
    PartCoder.Written part = writer.withCore(core, own.absolute(step));
    RateDistortion cost =
        new RateDistortion(part.bytes().length, floor + Math.pow(part.distance() / own.unit, 2));
    List<byte[]> all = new ArrayList<>(before.parts);
    all.add(part.bytes());
    return new Encoded(all, before.cost.plus(cost), step);
  }

  /**
   * Moves the step of the core until the file just meets a limit, and returns all that it tried.
   */
  List<Encoded> finish(CodingLimit limit, Encoded first) {
    double fixed = limit.spent(before.cost.plus(new RateDistortion(writer.bytes(), floor)));
    double room = limit.most() - fixed;
    double share = Math.min(MOST_SLACK, SLACK_PER_ROOT * Math.sqrt((double) core.size()));
    double slack = Math.min(room / 8, share * first.cost.bytes() * limit.byteWorth(first.step));
    StepSearch search = new StepSearch(first.step, limit.usualSlope(), own.finest());
    List<Encoded> tried = new ArrayList<>();
    for (Encoded file = first; ; file = code(search.step())) {
      tried.add(file);
      double left = limit.most() - limit.spent(file.cost);
      boolean done = room <= 0 || (left >= 0 && left <= slack);
      if (done || !search.advance((room - left) / (room - slack / 2), 0)) {
        return tried;
      }
    }
  }

  @Override
  public void close() {
    core.close();
  }
}
