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

/** A copy of a tensor whose missing entries hold guesses, which start at 0. */
final class GappyTensor implements AutoCloseable {
  private final long[] dims;
  private final BitSet gaps = new BitSet();
  private final TensorBuilder entries;
  private final double observedNorm;
  private int position;

  GappyTensor(Tensor x, @Nullable Tensor mask) {
    dims = x.dims();
    if (mask != null && !Arrays.equals(mask.dims(), dims)) {
      throw new BadInputException(
          "The mask is %s, but the tensor is %s: give one flag for each entry, 0 for a missing one.",
          Text.dims(mask.dims()), Text.dims(dims));
    }
    if (x.size() > Integer.MAX_VALUE) {
      throw new BadInputException(
          "Missing values are handled for up to 2^31 - 1 entries, and this tensor has %s: fill"
              + " them in beforehand.",
          Text.count(x.size()));
    }
    Memory.require((double) Double.BYTES * x.size(), "Filling in missing values");
    entries = TensorBuilder.scratch(dims);
    if (mask != null) {
      walk(mask::forEachRun, (at, flag) -> gaps.set(at, flag == 0 || Double.isNaN(flag)));
    }
    walk(
        x::forEachRun,
        (at, value) -> {
          if (Double.isNaN(value)) {
            gaps.set(at);
          } else if (!gaps.get(at)) {
            entries.set(at, value);
          }
        });
    filled().checkFinite();
    observedNorm = filled().norm();
    if (missing() == x.size()) {
      throw new BadInputException(
          "All %s entries are missing: there is nothing to fit.", Text.count(x.size()));
    }
  }

  long missing() {
    return gaps.cardinality();
  }

  BadInputException refusal() {
    return Dims.missingValues(missing(), Dims.index(dims, gaps.nextSetBit(0)));
  }

  /** Returns the entries with the current guesses. It holds until they change. */
  Tensor filled() {
    return entries.build().viewAs(dims);
  }

  /** Returns the share of the squared norm that lies in observed entries. */
  double observedShare() {
    return observedNorm == 0 ? 1 : Math.pow(observedNorm / filled().norm(), 2);
  }

  /** Guesses the mean of the observed entries. */
  void guessMean() {
    long observed = Dims.size(dims) - missing();
    double[] mean = {0};
    walk(filled()::forEachRun, (at, value) -> mean[0] += value / observed);
    gaps.stream().forEach(at -> entries.set(at, mean[0]));
  }

  /** Takes the guesses from a decomposition, and returns its RRE on the observed entries. */
  double guess(Decomposition decomposition) {
    double unit = observedNorm == 0 ? 1 : observedNorm;
    double[] rre = {0};
    walk(
        runs -> Slabs.forEachRun(decomposition, runs),
        (at, value) -> {
          if (gaps.get(at)) {
            entries.set(at, value);
          } else {
            double error = (entries.get(at) - value) / unit;
            rre[0] += error * error;
          }
        });
    return rre[0];
  }

  private interface Visitor {
    void visit(int position, double value);
  }

  private void walk(Consumer<ObjIntConsumer<double[]>> runs, Visitor visitor) {
    position = 0;
    runs.accept(
        (values, count) -> {
          for (int i = 0; i < count; i++) {
            visitor.visit(position + i, values[i]);
          }
          position += count;
        });
  }

  @Override
  public void close() {
    entries.build().close();
  }
}
