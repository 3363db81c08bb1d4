package io.github.coreshape.fit.compact;

import io.github.coreshape.codec.Cosines;
import io.github.coreshape.codec.PartAxis;
import io.github.coreshape.codec.PartAxis.Basis;
import io.github.coreshape.fit.compact.MagnitudeHistogram.Slice;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The ranks that pay at one step, and a guess of what they take, made without coding anything.
 *
 * <p>A slice of the core gains what coding saves on its numbers. Its column costs bits and error
 * too, since an error in the column is multiplied by the slice's norm. Each mode keeps the leading
 * slices that gain most in all.
 */
final class RankPlan {
  /** A column is rounded a little coarser than its slice, as the core takes up some error. */
  private static final double COLUMN_SCALE = 0.78;

  /**
   * A box is too small if the last tenth of a mode's slices gains this share of the bytes: about
   * what a pass more is worth.
   */
  private static final double LEAST_GAIN_TO_GROW = 0.003;

  /** The step, in the units of the tensor. */
  final double step;

  final List<PartAxis> axes = new ArrayList<>();

  /** For each mode, the length in steps at which each column is rounded. */
  final double[][] lengths;

  /** The bytes, and the squared error in steps inside the box. */
  final RateDistortion guess;

  private final double[] lastGains;

  /** A way to store a mode, and what its columns and dropped slices change in the guess. */
  private record Choice(int rank, Basis basis, RateDistortion change) {}

  /** The histograms of a mode: of the core's slices, and of the factor's columns by basis. */
  record Histograms(MagnitudeHistogram slices, Map<Basis, MagnitudeHistogram> columns) {
    static Histograms of(Tucker box, int mode) {
      if (box.isWhole(mode)) {
        return new Histograms(
            new MagnitudeHistogram(box.core().viewAs(1, box.core().size()), 0), Map.of());
      }
      try (Tensor cosines = Cosines.analyse(box.factor(mode))) {
        Map<Basis, MagnitudeHistogram> columns = new EnumMap<>(Basis.class);
        columns.put(Basis.SAMPLES, new MagnitudeHistogram(box.factor(mode), 1));
        columns.put(Basis.COSINES, new MagnitudeHistogram(cosines, 1));
        return new Histograms(new MagnitudeHistogram(box.core(), mode), columns);
      }
    }
  }

  RankPlan(List<Histograms> modes, ShapeSpace space, double step) {
    this.step = step;
    lengths = new double[space.order()][];
    lastGains = new double[space.order()];
    Stream<Slice> all = modes.get(0).slices.at(slice -> step).stream();
    RateDistortion total = all.map(Slice::kept).reduce(RateDistortion.NONE, RateDistortion::plus);
    for (int mode = 0; mode < lengths.length; mode++) {
      List<Slice> slices = modes.get(mode).slices.at(slice -> step);
      double[] own =
          slices.stream().mapToDouble(slice -> COLUMN_SCALE * slice.codedNorm()).toArray();
      lengths[mode] = own;
      int length = (int) space.dims()[mode];
      if (space.isWhole(mode)) {
        axes.add(new PartAxis(length, length, Basis.WHOLE));
        continue;
      }
      List<Choice> choices = new ArrayList<>();
      for (var columns : modes.get(mode).columns.entrySet()) {
        choices.addAll(choices(slices, columns.getKey(), columns.getValue().at(j -> 1 / own[j])));
      }
      Choice best = best(choices, space.least(mode), own.length);
      axes.add(new PartAxis(length, best.rank, best.basis));
      total = total.plus(best.change);
      int fewer = own.length * 9 / 10;
      lastGains[mode] =
          fewer == 0
              ? Double.POSITIVE_INFINITY
              : best(choices, 1, fewer).change.loss() - best.change.loss();
    }
    guess = new RateDistortion(Math.max(1, total.bytes()), total.error());
  }

  private static Choice best(List<Choice> choices, int least, int most) {
    return choices.stream()
        .filter(choice -> choice.rank >= least && choice.rank <= most)
        .min(Comparator.comparingDouble(choice -> choice.change.loss()))
        .orElseThrow();
  }

  private static List<Choice> choices(List<Slice> slices, Basis basis, List<Slice> columns) {
    // Summed from the last slice, since the first ones would swamp the digits of the others.
    RateDistortion[] dropped = new RateDistortion[slices.size() + 1];
    dropped[slices.size()] = RateDistortion.NONE;
    for (int j = slices.size() - 1; j >= 0; j--) {
      dropped[j] = dropped[j + 1].plus(slices.get(j).dropping());
    }
    List<Choice> choices = new ArrayList<>();
    RateDistortion kept = RateDistortion.NONE;
    for (int j = 0; j < slices.size(); j++) {
      RateDistortion column = columns.get(j).kept();
      double error = column.error() / (COLUMN_SCALE * COLUMN_SCALE);
      kept = kept.plus(new RateDistortion(column.bytes(), error));
      choices.add(new Choice(j + 1, basis, kept.plus(dropped[j + 1])));
    }
    return choices;
  }

  int[] ranks() {
    return axes.stream().mapToInt(PartAxis::rank).toArray();
  }

  /** Tells whether a mode's last slices gain so much that further ones would too. */
  boolean wantsMore(int mode) {
    return lastGains[mode] > new RateDistortion(LEAST_GAIN_TO_GROW * guess.bytes(), 0).loss();
  }
}
