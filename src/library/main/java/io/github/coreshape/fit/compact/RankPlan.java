package io.github.coreshape.fit.compact;

import io.github.coreshape.codec.Cosines;
import io.github.coreshape.codec.PartAxis;
import io.github.coreshape.codec.PartAxis.Basis;
import io.github.coreshape.fit.compact.MagnitudeHistogram.Slice;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.Collections;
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

  /** The step, in the units of the tensor. */
  final double step;

  final List<PartAxis> axes = new ArrayList<>();

  /** For each mode, the length in steps at which each column is rounded. */
  final double[][] lengths;

  /** The bytes, and the squared error in steps inside the box. */
  final RateDistortion guess;

  /** A way to store a mode, and what its columns and dropped slices change in the guess. */
  private record Choice(PartAxis axis, RateDistortion change) {}

  /** The histograms of a mode: of the core's slices, and of the factor's columns by basis. */
  record Histograms(MagnitudeHistogram slices, Map<Basis, MagnitudeHistogram> columns) {
    static Histograms of(Tucker box, int mode) {
      if (box.isWhole(mode)) {
        return new Histograms(
            new MagnitudeHistogram(Tensors.viewAs(box.core(), 1, box.core().size()), 0), Map.of());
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
    Stream<Slice> all = modes.get(0).slices.at(slice -> step).stream();
    RateDistortion total = all.map(Slice::kept).reduce(RateDistortion.NONE, RateDistortion::plus);
    for (int mode = 0; mode < lengths.length; mode++) {
      Choice best = best(modes.get(mode), space, mode);
      axes.add(best.axis);
      total = total.plus(best.change);
    }
    guess = new RateDistortion(Math.max(1, total.bytes()), total.error());
  }

  private Choice best(Histograms histograms, ShapeSpace space, int mode) {
    int length = (int) space.dims()[mode];
    if (space.isWhole(mode)) {
      return new Choice(new PartAxis(length, length, Basis.WHOLE), RateDistortion.NONE);
    }
    List<Slice> slices = histograms.slices.at(slice -> step);
    lengths[mode] = slices.stream().mapToDouble(one -> COLUMN_SCALE * one.codedNorm()).toArray();
    // Summed from the last slice, since the first ones would swamp the digits of the others.
    RateDistortion[] dropped = new RateDistortion[slices.size() + 1];
    dropped[slices.size()] = RateDistortion.NONE;
    for (int j = slices.size() - 1; j >= 0; j--) {
      dropped[j] = dropped[j + 1].plus(slices.get(j).dropping());
    }
    List<Choice> choices = new ArrayList<>();
    for (Map.Entry<Basis, MagnitudeHistogram> basis : histograms.columns.entrySet()) {
      List<Slice> columns = basis.getValue().at(j -> 1 / lengths[mode][j]);
      RateDistortion kept = RateDistortion.NONE;
      for (int rank = 1; rank <= Math.min(slices.size(), space.most(mode)); rank++) {
        RateDistortion column = columns.get(rank - 1).kept();
        double error = column.error() / (COLUMN_SCALE * COLUMN_SCALE);
        kept = kept.plus(new RateDistortion(column.bytes(), error));
        PartAxis axis = new PartAxis(length, rank, basis.getKey());
        choices.add(new Choice(axis, kept.plus(dropped[rank])));
      }
    }
    choices.removeIf(choice -> choice.axis.rank() < space.least(mode));
    return Collections.min(choices, Comparator.comparingDouble(choice -> choice.change.loss()));
  }

  int[] ranks() {
    return axes.stream().mapToInt(PartAxis::rank).toArray();
  }
}
