package io.github.coreshape.fit.missing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Dims;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Slabs;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tensor.TensorBuilder;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** Where a tensor has no value: at NaN, and where a mask is 0 or NaN. */
final class Gaps {
  /** The bytes that imputing needs for an observed entry: its lists, indices and residuals. */
  private static final int HEAP_PER_ENTRY = 120;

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
      walk(mask::forEachRun, (at, flag) -> gaps.set(at, flag == 0 || Double.isNaN(flag)));
    }
    walk(x::forEachRun, (at, value) -> gaps.set(at, gaps.get(at) || Double.isNaN(value)));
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

  /** Returns the tensor with 0 in the gaps. */
  Tensor withZeros() {
    return copy().build();
  }

  /** Returns the tensor with a decomposition's values in the gaps. */
  Tensor with(Decomposition guesses) {
    TensorBuilder tensor = copy();
    walk(
        runs -> Slabs.forEachRun(guesses, runs),
        (at, guess) -> tensor.set(at, gaps.get(at) ? guess : tensor.get(at)));
    return tensor.build();
  }

  private TensorBuilder copy() {
    Memory.require((double) Double.BYTES * x.size(), "Filling in missing values");
    TensorBuilder tensor = TensorBuilder.scratch(x.dims());
    walk(x::forEachRun, (at, value) -> tensor.set(at, gaps.get(at) ? 0 : value));
    return tensor;
  }

  /** Lists the other entries, and refuses infinite ones. */
  Observed observed() {
    int count = (int) x.size() - count();
    Memory.require((double) Double.BYTES * x.size(), "Filling in missing values");
    double heap = (double) HEAP_PER_ENTRY * count;
    if (heap > Runtime.getRuntime().maxMemory()) {
      throw new BadInputException(
          "Imputing from %s observed entries needs about %s of Java heap, and there is %s: allow more"
              + " with -Xmx%dm (in JAVA_OPTS for a command), or fit a part of the tensor.",
          Text.count(count),
          Text.bytes(heap),
          Text.bytes((double) Runtime.getRuntime().maxMemory()),
          (long) (1.25 * heap) >> 20);
    }
    int[] positions = new int[count];
    double[] values = new double[count];
    int[] next = {0};
    walk(
        x::forEachRun,
        (at, value) -> {
          if (!gaps.get(at)) {
            positions[next[0]] = at;
            values[next[0]++] = value;
          }
        });
    if (Arrays.stream(values).anyMatch(Double::isInfinite)) {
      withZeros().checkFinite();
    }
    return new Observed(x.dims(), positions, values);
  }

  private interface Visitor {
    void visit(int position, double value);
  }

  private static void walk(Consumer<ObjIntConsumer<double[]>> runs, Visitor visitor) {
    int[] position = {0};
    runs.accept(
        (values, count) -> {
          for (int i = 0; i < count; i++) {
            visitor.visit(position[0] + i, values[i]);
          }
          position[0] += count;
        });
  }
}
