package io.github.coreshape.fit.missing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.tensor.Dims;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Where a tensor has no value: at NaN, and where a mask is 0 or NaN. */
final class Gaps {
  private final Tensor x;
  private final BitSet gaps = new BitSet();

  Gaps(Tensor x, @Nullable Tensor mask) {
    this.x = x;
    if (mask != null && !Arrays.equals(mask.dims(), x.dims())) {
      throw new BadInputException(
          "The mask is %s, but the tensor is %s: give one flag for each entry, 0 for a missing one.",
          Text.dims(mask.dims()), Text.dims(x.dims()));
    }
    if (x.size() > Integer.MAX_VALUE) {
      throw new BadInputException(
          "Missing values are handled for up to 2^31 - 1 entries, and this tensor has %s: fill"
              + " them in beforehand.",
          Text.count(x.size()));
    }
    if (mask != null) {
      walk(mask, (at, flag) -> gaps.set(at, flag == 0 || Double.isNaN(flag)));
    }
    walk(x, (at, value) -> gaps.set(at, gaps.get(at) || Double.isNaN(value)));
    if (count() == x.size()) {
      throw new BadInputException(
          "All %s entries are missing: there is nothing to fit.", Text.count(x.size()));
    }
  }

  int count() {
    return gaps.cardinality();
  }

  BadInputException refusal() {
    return Dims.missingValues(count(), Dims.index(x.dims(), gaps.nextSetBit(0)));
  }

  /** Lists the other entries, and refuses infinite ones. */
  Observed observed() {
    int count = (int) x.size() - count();
    Memory.require((double) Double.BYTES * x.size(), "Filling in missing values");
    int[] positions = new int[count];
    double[] values = new double[count];
    int[] next = {0};
    walk(
        x,
        (at, value) -> {
          if (!gaps.get(at)) {
            positions[next[0]] = at;
            values[next[0]++] = value;
          }
        });
    Observed observed = new Observed(x.dims(), positions, values);
    if (!Double.isFinite(observed.energy)) {
      try (Tensor withZeros = observed.among(0)) {
        withZeros.checkFinite();
      }
    }
    return observed;
  }

  private interface Visitor {
    void visit(int position, double value);
  }

  private static void walk(Tensor tensor, Visitor visitor) {
    int[] position = {0};
    tensor.forEachRun(
        (values, count) -> {
          for (int i = 0; i < count; i++) {
            visitor.visit(position[0] + i, values[i]);
          }
          position[0] += count;
        });
  }
}
