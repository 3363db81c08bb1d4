package io.github.coreshape.fit.treated;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.MeanAndDeviation;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.result.Modes;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.Strides;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The modes to centre across and to scale within, as Bro and Smilde (2003) use the words. All
 * centring comes first, and each step works on what the steps before it leave.
 */
public record Preprocessing(List<Integer> centered, List<Integer> scaled) {
  /** Leaves a tensor as it is. */
  public static final Preprocessing NONE = new Preprocessing(List.of(), List.of());

  /** A slice that centring shrinks to this share of its size is rounding, not to be magnified. */
  private static final double FLAT = 64 * Math.ulp(1.0);

  /** Adds the centring across a mode of X. */
  public Preprocessing center(Tensor x, int mode) {
    if (x.dim(mode) == 1) {
      throw new BadInputException(
          "The mean across %s, of length 1, is the tensor itself: centre across another mode.",
          Modes.spell(x.labels(), mode));
    }
    return new Preprocessing(and(centered, x, mode, "centred"), scaled);
  }

  /** Adds the scaling within a mode of X. */
  public Preprocessing scale(Tensor x, int mode) {
    return new Preprocessing(centered, and(scaled, x, mode, "scaled"));
  }

  public boolean isEmpty() {
    return centered.isEmpty() && scaled.isEmpty();
  }

  private static List<Integer> and(List<Integer> modes, Tensor x, int mode, String done) {
    if (modes.contains(mode)) {
      throw new BadInputException(
          "The tensor is to be %s twice in %s: name that mode once.",
          done, Modes.spell(x.labels(), mode));
    }
    return Stream.concat(modes.stream(), Stream.of(mode)).toList();
  }

  /** Returns "means", "scales" or "means and scales". */
  String stored() {
    return scaled.isEmpty() ? "means" : centered.isEmpty() ? "scales" : "means and scales";
  }

  /** Takes the means and scales from the entries that are not NaN, in a pass for each. */
  public Treatment measure(Tensor x, Consumer<String> notes) {
    Treatment treatment = Treatment.none(x.dims());
    for (int mode : centered) {
      treatment = withMean(x, treatment, mode, notes);
    }
    for (int mode : scaled) {
      treatment = withScale(x, treatment, mode);
    }
    return treatment;
  }

  /**
   * Adds the mean across a mode of what earlier means leave of X. A fibre with no observed entry
   * gets the average of the other means, and a note says so.
   */
  private static Treatment withMean(Tensor x, Treatment earlier, int mode, Consumer<String> notes) {
    long[] dims = earlier.meanDims(mode);
    long size = Dims.size(dims);
    Ledger.require(3.0 * Double.BYTES * size, "The mean across mode " + mode);
    try (Block means = Block.zeros(size);
        Block counts = Block.zeros(size)) {
      // A running mean cannot overflow as a sum can, and is exact for a constant fibre.
      forEachObserved(
          earlier.apply(x),
          dims,
          (at, value) -> {
            double count = counts.get(at) + 1;
            counts.set(at, count);
            means.set(at, means.get(at) + (value - means.get(at)) / count);
          });
      Tensor mean =
          Tensor.of(NdArray.owning(means, dims)).masked(Tensor.of(NdArray.owning(counts, dims)));
      MeanAndDeviation known = MeanAndDeviation.of(mean);
      if (known.count() < size) {
        notes.accept(
            "Nothing is observed for %s of the means across %s, so the average of the others stands in."
                .formatted(Text.count(size - known.count()), Modes.spell(x.labels(), mode)));
      }
      return earlier.withMean(mode, Masks.filled(mean, known.mean()));
    }
  }

  /**
   * Adds the root mean square of each slice of a mode, in what an earlier treatment leaves of X. A
   * slice that centring leaves flat gets its size before centring, and one that is all 0 or missing
   * gets the least of the other scales, so that both stay 0.
   */
  private static Treatment withScale(Tensor x, Treatment earlier, int mode) {
    double[] scales = rootMeanSquares(earlier.apply(x), mode);
    if (!earlier.centered().isEmpty()) {
      double[] sizes = rootMeanSquares(earlier.withoutMeans().apply(x), mode);
      Arrays.setAll(scales, i -> scales[i] <= FLAT * sizes[i] ? sizes[i] : scales[i]);
    }
    double least = Arrays.stream(scales).filter(scale -> scale > 0).min().orElse(1);
    Arrays.setAll(scales, i -> scales[i] > 0 ? scales[i] : least);
    return earlier.withScale(mode, scales);
  }

  /**
   * Returns a fit's treatment for new slices along a mode. A mean across another mode, or a scale
   * within this one, belongs to one fitted slice, so each new slice gets its own.
   */
  public static Treatment forNewSlices(Treatment fitted, Tensor slices, int mode) {
    Treatment own = Treatment.none(slices.dims());
    for (int n : fitted.centered()) {
      own = n == mode ? own.withMean(n, fitted.mean(n)) : withMean(slices, own, n, note -> {});
    }
    for (int n : fitted.scaled()) {
      own = n == mode ? withScale(slices, own, n) : own.withScale(n, fitted.scale(n).toArray());
    }
    return own;
  }

  /** Sums squares in units of each slice's largest entry, so that none overflows or underflows. */
  private static double[] rootMeanSquares(Tensor x, int mode) {
    int length = (int) x.dim(mode);
    double[] units = new double[length];
    double[] sums = new double[length];
    double[] counts = new double[length];
    forEachObserved(
        x,
        Dims.only(x.dims(), mode),
        (at, value) -> {
          int slice = (int) at;
          double size = Math.abs(value);
          counts[slice]++;
          if (size > units[slice]) {
            sums[slice] = 1 + sums[slice] * Math.pow(units[slice] / size, 2);
            units[slice] = size;
          } else if (size > 0) {
            double share = size / units[slice];
            sums[slice] += share * share;
          }
        });
    Arrays.setAll(sums, i -> units[i] * Math.sqrt(sums[i] / Math.max(1, counts[i])));
    return sums;
  }

  private interface Observer {
    void see(long at, double value);
  }

  /** Hands over each observed entry with the position of its partner in a smaller tensor. */
  private static void forEachObserved(Tensor x, long[] small, Observer observer) {
    Strides pairs = Strides.broadcast(Tensors.array(x), small);
    Tensors.array(x)
        .forEach(
            (position, values, count) -> {
              long[] at = pairs.partners(position, count);
              for (int i = 0; i < count; i++) {
                if (Double.isFinite(values[i])) {
                  observer.see(at[i], values[i]);
                } else if (!Double.isNaN(values[i])) {
                  x.checkFinite();
                }
              }
            });
  }
}
