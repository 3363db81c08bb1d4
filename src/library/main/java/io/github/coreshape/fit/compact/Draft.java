package io.github.coreshape.fit.compact;

import io.github.coreshape.codec.PartAxis;
import io.github.coreshape.codec.PartAxis.Basis;
import io.github.coreshape.codec.PartWriter;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A part whose factors are written, and whose core can still be rounded at any step. The core is X
 * projected on the factors as a reader gets them, so it takes up what it can of their errors.
 */
final class Draft implements AutoCloseable {
  /** A sample of the core has at least this many entries, so that the coder's chances settle. */
  private static final int LEAST_SAMPLE = 1 << 15;

  /** It keeps at least one index in so many, as a sparser one would save little more time. */
  private static final int MOST_THINNING = 16;

  /** It keeps at least this many indices, since the forecast learns from neighbouring ones. */
  private static final int LEAST_INDICES = 10;

  /** What the part takes without its core. */
  final Outlay fixed;

  private final SliceBox box;
  private final PartWriter writer;
  private final Tensor core;
  private final Tensor sample;

  /** The censuses of the core and of its sample, if that is smaller. */
  private final List<Census> censuses;

  /** A whole part, and what it takes. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Coded(byte[] bytes, Outlay outlay) {}

  Draft(SliceBox box, RankPlan plan) {
    this.box = box;
    List<PartAxis> axes = plan.axes;
    writer = new PartWriter(axes);
    Map<Integer, Tensor> factors = new HashMap<>();
    for (int mode = 0; mode < axes.size(); mode++) {
      PartAxis axis = axes.get(mode);
      if (axis.basis() != Basis.WHOLE) {
        try (Tensor columns = box.columns(mode, axis.rank())) {
          factors.put(mode, writer.factor(axis, columns, plan.lengths[mode]));
        }
      }
    }
    Tucker projection = new Tucker(ModeProducts.project(box.x, factors), factors);
    fixed = new Outlay(writer.bytes(), box.errorOf(projection));
    core = projection.core().permute(writer.scan());
    projection.close();
    sample = thinned(core);
    censuses =
        sample.size() == core.size()
            ? List.of()
            : Stream.of(core, sample).map(all -> new Census(all, mode -> false)).toList();
  }

  /** Keeps evenly spaced indices of the last mode but one, or returns a small core itself. */
  private static Tensor thinned(Tensor core) {
    int mode = Math.max(0, core.order() - 2);
    int length = (int) core.dim(mode);
    long least =
        Math.max(
            LEAST_INDICES,
            Math.max(length / MOST_THINNING, LEAST_SAMPLE * (long) length / core.size()));
    if (core.order() < 3 || least > length / 2) {
      return core;
    }
    int count = (int) least;
    try (Tensor picks = Tensor.of(new double[count * length], count, length)) {
      for (int i = 0; i < count; i++) {
        picks
            .array()
            .matrix()
            .block()
            .set((long) i * length + (2L * i + 1) * length / (2L * count), 1);
      }
      return core.times(mode, picks);
    }
  }

  /** Returns the entries of the core. */
  long size() {
    return core.size();
  }

  /** Tells whether {@link #estimate} is quicker than {@link #code}. */
  boolean isSampled() {
    return !censuses.isEmpty();
  }

  /** Estimates what the part takes at a step: the guess for the core, corrected by its sample. */
  Outlay estimate(double step) {
    Outlay coded = code(sample, step).outlay;
    if (!isSampled()) {
      return coded;
    }
    Outlay all = censuses.get(0).tally(0, box.absolute(step)).total();
    Outlay some = censuses.get(1).tally(0, box.absolute(step)).total();
    Outlay real = coded.minus(fixed);
    // The 1 keeps an empty sample from being divided by.
    return fixed.plus(
        new Outlay(
            real.bytes() * (1 + all.bytes()) / (1 + some.bytes()),
            real.error() * (1 + all.error()) / (1 + some.error())));
  }

  /** Writes the part with its core at a step. */
  Coded code(double step) {
    return code(core, step);
  }

  private Coded code(Tensor entries, double step) {
    PartWriter.Written part = writer.withCore(entries, box.absolute(step));
    double error = fixed.error() + Math.pow(part.distance() / box.unit, 2);
    return new Coded(part.bytes(), new Outlay(part.bytes().length, error));
  }

  @Override
  public void close() {
    sample.close();
    core.close();
  }
}
