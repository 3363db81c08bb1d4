package io.github.coreshape.fit.missing;

import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Dims;
import io.github.coreshape.tensor.Slabs;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tensor.TensorBuilder;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Some entries of a tensor, as a list. */
final class Observed {
  final long[] dims;

  /** Where they lie in row-major order, ascending. */
  final int[] positions;

  final double[] values;

  /** The sum of their squares. */
  final double energy;

  private @Nullable Evaluation evaluation;

  Observed(long[] dims, int[] positions, double[] values) {
    this.dims = dims;
    this.positions = positions;
    this.values = values;
    energy = Flat.dot(values, values);
  }

  int count() {
    return positions.length;
  }

  /** Returns their share of the tensor. */
  double density() {
    return (double) count() / Dims.size(dims);
  }

  double mean() {
    return Arrays.stream(values).average().orElse(0);
  }

  /** Returns the sum of squared errors of one guess for all. */
  double lossOf(double guess) {
    return Arrays.stream(values).map(value -> (value - guess) * (value - guess)).sum();
  }

  /** Returns the sum of squared errors of a model. */
  double lossOf(Model model) {
    return evaluation(model.wiring).loss(model.wiring, model.nodes);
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

  Evaluation evaluation(Wiring wiring) {
    if (evaluation == null || !evaluation.serves(wiring)) {
      evaluation = null; // Its memory is free for the next one.
      evaluation = new Evaluation(this, wiring);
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
    Slabs.forEachRun(
        guesses,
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
