package io.github.coreshape.fit.missing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.Spread;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.multilinear.TensorBuilder;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Some entries of a tensor, as a list. */
final class Observed {
  /** The bytes that imputing needs for an observed entry: its lists, indices and residuals. */
  private static final int HEAP_PER_ENTRY = 120;

  final long[] dims;

  /** Where they lie in row-major order, ascending. */
  final int[] positions;

  final double[] values;

  /** The sum of their squares. */
  final double energy;

  final double mean;

  /** The sum of their squared distances from the mean, which no offset changes. */
  final double variation;

  private @Nullable Evaluation evaluation;

  Observed(long[] dims, int[] positions, double[] values) {
    this.dims = dims;
    this.positions = positions;
    this.values = values;
    energy = HeapArrays.dot(values, values);
    mean = Arrays.stream(values).average().orElse(0);
    variation = lossOf(mean);
  }

  /** Lists the entries that are not NaN. Refuses none, too many, and infinite ones. */
  static Observed of(Tensor x) {
    if (x.size() > Integer.MAX_VALUE) {
      throw new BadInputException(
          "Imputing takes up to 2^31 - 1 entries, and this tensor has %s: fit a part of it.",
          Text.count(x.size()));
    }
    Ledger.require((double) Double.BYTES * x.size(), "Filling in missing values");
    Masks.zeroed(x).checkFinite();
    int count = (int) Spread.of(x).count();
    double heap = (double) HEAP_PER_ENTRY * count;
    if (count == 0) {
      throw nothingToFit(x);
    } else if (heap > Runtime.getRuntime().maxMemory()) {
      throw new BadInputException(
          "Imputing from %s observed entries needs about %s of Java heap, and there is %s: allow"
              + " more with -Xmx%dm (in JAVA_OPTS for a command), or fit a part of the tensor.",
          Text.count(count),
          Text.bytes(heap),
          Text.bytes((double) Runtime.getRuntime().maxMemory()),
          (long) (1.25 * heap) >> 20);
    }
    int[] positions = new int[count];
    double[] values = new double[count];
    int[] next = {0, 0}; // The position, and the entry.
    x.forEachRun(
        (run, length) -> {
          for (int i = 0; i < length; i++, next[0]++) {
            if (!Double.isNaN(run[i])) {
              positions[next[1]] = next[0];
              values[next[1]++] = run[i];
            }
          }
        });
    return new Observed(x.dims(), positions, values);
  }

  static BadInputException nothingToFit(Tensor x) {
    return new BadInputException(
        "All %s entries are missing: there is nothing to fit.", Text.count(x.size()));
  }

  int count() {
    return positions.length;
  }

  /** Returns their share of the tensor. */
  double density() {
    return (double) count() / Dims.size(dims);
  }

  /** Returns the sum of squared errors of one guess for all. */
  double lossOf(double guess) {
    return Arrays.stream(values).map(value -> (value - guess) * (value - guess)).sum();
  }

  /** Returns the sum of squared errors of a model. */
  double lossOf(Model model) {
    return evaluation(model.axes).loss(model.axes, model.nodes);
  }

  double rreOf(Model model) {
    return share(lossOf(model));
  }

  /** Turns a sum of squared errors into an RRE; where all entries are 0, into their mean. */
  double share(double loss) {
    return loss / (energy > 0 ? energy : count());
  }

  /** Returns the entries whose numbers in this list pass a test. */
  Observed where(IntPredicate test) {
    int[] kept = IntStream.range(0, count()).filter(test).toArray();
    double[] theirs = new double[kept.length];
    for (int i = 0; i < kept.length; i++) {
      theirs[i] = values[kept[i]];
      kept[i] = positions[kept[i]];
    }
    return new Observed(dims, kept, theirs);
  }

  /** Returns each entry's index in one mode. */
  int[] indices(int mode) {
    int length = (int) dims[mode];
    int stride = (int) Arrays.stream(dims).skip(mode + 1).reduce(1, (a, b) -> a * b);
    int[] indices = new int[count()];
    for (int entry = 0; entry < indices.length; entry++) {
      indices[entry] = positions[entry] / stride % length;
    }
    return indices;
  }

  /** Returns how many of the entries each slice of a mode has. */
  int[] perSlice(int mode) {
    int[] counts = new int[(int) dims[mode]];
    for (int index : indices(mode)) {
      counts[index]++;
    }
    return counts;
  }

  Evaluation evaluation(AxisOrder axes) {
    if (evaluation == null || !evaluation.serves(axes)) {
      evaluation = null; // Its memory is free for the next one.
      evaluation = new Evaluation(this, axes);
    }
    return evaluation;
  }

  /** Returns the whole tensor, with one value at all other places. */
  Tensor among(double other) {
    TensorBuilder tensor = TensorBuilder.scratch(dims);
    for (long position = 0; other != 0 && position < Dims.size(dims); position++) {
      tensor.set(position, other);
    }
    for (int entry = 0; entry < count(); entry++) {
      tensor.set(positions[entry], values[entry]);
    }
    return tensor.build();
  }

  /**
   * Returns the tensor of a decomposition, moved towards these entries by a multiple of its errors.
   * A step of 1 puts the entries in.
   */
  Tensor among(Decomposition guesses, double step) {
    TensorBuilder tensor = TensorBuilder.scratch(dims);
    int[] next = {0, 0}; // The position, and the entry.
    guesses.forEachRun(
        (run, length) -> {
          int entry = next[1];
          for (; entry < count() && positions[entry] - next[0] < length; entry++) {
            int at = positions[entry] - next[0];
            run[at] += step * (values[entry] - run[at]);
          }
          tensor.put(next[0], run, length);
          next[0] += length;
          next[1] = entry;
        });
    return tensor.build();
  }
}
