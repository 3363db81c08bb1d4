package io.github.coreshape.fit.missing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.MeanAndDeviation;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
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

  /** The tensor that they come from. */
  final Tensor x;

  /** Where they lie in row-major order, ascending. */
  final int[] positions;

  final double[] values;

  /** The sum of their squares. */
  final double energy;

  final double mean;

  /** The sum of their squared distances from the mean, which no offset changes. */
  final double variation;

  /** The root mean square of all observed entries of X. The values are in this unit. */
  final double unit;

  private @Nullable SampledNetwork sampled;

  private Observed(Tensor x, int[] positions, double[] values, double unit) {
    this.x = x;
    this.unit = unit;
    this.positions = positions;
    this.values = values;
    energy = Columns.dot(values, values);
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
    MeanAndDeviation seen = MeanAndDeviation.of(x);
    int count = (int) seen.count();
    double heap = (double) HEAP_PER_ENTRY * count;
    if (count == 0) {
      Masks.countGaps(x); // It refuses them.
    } else if (heap > Runtime.getRuntime().maxMemory()) {
      throw new BadInputException(
          "Imputing from %s observed entries needs about %s of Java heap: allow it with -Xmx%dm (in JAVA_OPTS for a command), or fit a part of the tensor.",
          Text.count(count), Text.bytes(heap), (long) (1.25 * heap) >> 20);
    }
    double unit = seen.norm() == 0 ? 1 : seen.norm() / Math.sqrt(count);
    int[] positions = new int[count];
    double[] values = new double[count];
    int[] next = {0, 0}; // The position, and the entry.
    x.forEachRun(
        (run, length) -> {
          for (int i = 0; i < length; i++, next[0]++) {
            if (!Double.isNaN(run[i])) {
              positions[next[1]] = next[0];
              values[next[1]++] = run[i] / unit;
            }
          }
        });
    return new Observed(x, positions, values, unit);
  }

  int count() {
    return positions.length;
  }

  /** Returns their share of the tensor. */
  double density() {
    return (double) count() / x.size();
  }

  /** Returns the sum of squared errors of one guess for all. */
  double lossOf(double guess) {
    return Arrays.stream(values).map(value -> (value - guess) * (value - guess)).sum();
  }

  /** Returns the sum of squared errors of a decomposition. A network is computed only here. */
  double lossOf(Decomposition guesses) {
    if (guesses instanceof NetworkView view) {
      SampledNetwork at = sampled(Network.of(view));
      return at.loss(at.point(Network.of(view)));
    }
    try (Tensor rebuilt = guesses.reconstruct()) {
      Block cells = Tensors.array(rebuilt).block();
      return IntStream.range(0, count())
          .mapToDouble(i -> Math.pow(cells.get(positions[i]) - values[i], 2))
          .sum();
    }
  }

  /** Returns the RRE; where all entries are 0, the mean of the squared errors. */
  double rreOf(Decomposition guesses) {
    return lossOf(guesses) / (energy > 0 ? energy : count());
  }

  /** Returns the entries whose numbers in this list pass a test. */
  Observed where(IntPredicate test) {
    int[] kept = IntStream.range(0, count()).filter(test).toArray();
    double[] theirs = Arrays.stream(kept).mapToDouble(entry -> values[entry]).toArray();
    Arrays.setAll(kept, i -> positions[kept[i]]);
    return new Observed(x, kept, theirs, unit);
  }

  /** Returns each entry's index in one mode. */
  int[] indices(int mode) {
    int length = (int) x.dim(mode);
    int stride = (int) Arrays.stream(x.dims()).skip(mode + 1).reduce(1, (a, b) -> a * b);
    return Arrays.stream(positions).map(position -> position / stride % length).toArray();
  }

  /** Returns how many of the entries each slice of a mode has. */
  int[] perSlice(int mode) {
    int[] counts = new int[(int) x.dim(mode)];
    Arrays.stream(indices(mode)).forEach(index -> counts[index]++);
    return counts;
  }

  SampledNetwork sampled(Network network) {
    if (sampled == null || !sampled.serves(network)) {
      sampled = null; // Its memory is free for the next one.
      sampled = new SampledNetwork(this, network);
    }
    return sampled;
  }

  /** Returns the whole tensor, with one value at all other places. */
  Tensor among(double other) {
    Tensor tensor = Tensors.empty(x.dims());
    Tensors.array(tensor).edit((position, run, length) -> Arrays.fill(run, other));
    IntStream.range(0, count())
        .forEach(i -> Tensors.array(tensor).block().set(positions[i], values[i]));
    return tensor;
  }

  /**
   * Returns the tensor of a decomposition, moved towards these entries by a multiple of its errors.
   * A step of 1 puts the entries in.
   */
  Tensor among(Decomposition guesses, double step) {
    Tensor rebuilt = guesses.reconstruct();
    Block cells = Tensors.array(rebuilt).block();
    for (int entry = 0; entry < count(); entry++) {
      double guess = cells.get(positions[entry]);
      cells.set(positions[entry], guess + step * (values[entry] - guess));
    }
    return rebuilt;
  }
}
