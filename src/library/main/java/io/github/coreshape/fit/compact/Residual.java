package io.github.coreshape.fit.compact;

import io.github.coreshape.linalg.Cores;
import io.github.coreshape.storage.Boxes;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The difference between X and what a decomposition rebuilds, at the entries that X has.
 *
 * @param rre its squared norm, in squared units
 * @param largest the largest error at any entry
 */
record Residual(double rre, double largest) {
  /** Entries that are rebuilt at a time: what stays in cache, unless the core itself is larger. */
  private static final int BOX = 1 << 17;

  /** Entries that are copied to the heap at a time. */
  private static final int RUN = 1 << 11;

  /** Measures in one pass. The unit is a norm like that of X, which keeps squares in range. */
  static Residual of(Decomposition decoded, Tensor x, double unit) {
    Tensor stored = x.array().isRowMajor() ? x : x.mirrored();
    List<Supplier<Residual>> boxes = new ArrayList<>();
    Boxes.forEach(
        stored.dims(),
        Math.max(BOX, Math.min(decoded.parameters(), Memory.limit() / 256)),
        (from, lengths) ->
            boxes.add(
                () -> {
                  try (Tensor given = stored.box(from, lengths);
                      Tensor rebuilt =
                          x.array().isRowMajor()
                              ? decoded.box(from, lengths)
                              : mirroredBox(decoded, from, lengths)) {
                    return between(given, rebuilt, 1 / Math.max(unit, Double.MIN_NORMAL));
                  }
                }));
    List<Residual> parts = Cores.map(boxes, Supplier::get);
    return new Residual(
        parts.stream().mapToDouble(Residual::rre).sum(),
        parts.stream().mapToDouble(Residual::largest).max().orElseThrow());
  }

  private static Tensor mirroredBox(Decomposition decoded, long[] from, long[] lengths) {
    try (Tensor box = decoded.box(reversed(from), reversed(lengths))) {
      return box.mirrored().copy();
    }
  }

  private static long[] reversed(long[] values) {
    return IntStream.range(0, values.length)
        .mapToLong(n -> values[values.length - 1 - n])
        .toArray();
  }

  private static Residual between(Tensor given, Tensor rebuilt, double scale) {
    double[] values = new double[RUN];
    double[] others = new double[RUN];
    double squares = 0;
    double largest = 0;
    for (long done = 0; done < given.size(); done += RUN) {
      int count = (int) Math.min(RUN, given.size() - done);
      given.viewAs(1, given.size()).array().matrix().block().get(done, values, count);
      rebuilt.viewAs(1, given.size()).array().matrix().block().get(done, others, count);
      for (int i = 0; i < count; i++) {
        double error = Double.isNaN(values[i]) ? 0 : Math.abs(values[i] - others[i]);
        squares += (scale * error) * (scale * error);
        largest = error > largest ? error : largest;
      }
    }
    return new Residual(squares, largest);
  }
}
