package io.github.coreshape.io.saved.compact;

import io.github.coreshape.io.saved.compact.PartHeader.Axis;
import io.github.coreshape.io.saved.compact.PartHeader.Basis;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * The ranks that pay at one step, and a guess of what they take, made without coding anything.
 *
 * <p>A slice of the core gains what coding saves on its numbers. Its column costs bits and error
 * too, since an error in the column is multiplied by the slice's norm. Each mode keeps the leading
 * slices that gain most in all.
 */
final class RankPlan {
  /**
   * A column is rounded a little coarser than its slice, as the core takes up some of the error.
   */
  private static final double COLUMN_SCALE = 0.85;

  /** The step, in the units of the tensor. */
  final double step;

  final List<Axis> axes = new ArrayList<>();

  /** For each mode, the length in steps at which each column is rounded. */
  final double[][] lengths;

  /** The bytes, and the squared error in steps inside the box. */
  final Outlay guess;

  /** A rank, with what its columns and the slices that it drops change in the guess. */
  private record Choice(int rank, Outlay change, double loss) {}

  /** Plans for a box, given its census and the columns of each mode in each basis. */
  RankPlan(
      Census census, BiFunction<Integer, Basis, Tensor> columns, ShapeSpace space, double step) {
    this.step = step;
    lengths = new double[space.order()][];
    Outlay total = Outlay.NONE;
    for (int mode = 0; mode < lengths.length; mode++) {
      Tally slices = census.tally(mode, step);
      if (mode == 0) {
        total =
            IntStream.range(0, slices.length()).mapToObj(slices::kept).reduce(total, Outlay::plus);
      }
      lengths[mode] =
          IntStream.range(0, slices.length())
              .mapToDouble(j -> COLUMN_SCALE * slices.codedNorm(j))
              .toArray();
      int length = (int) space.dims()[mode];
      if (space.isWhole(mode)) {
        axes.add(new Axis(length, length, Basis.WHOLE));
        continue;
      }
      int least = space.least(mode);
      Choice plain = choose(slices, columns.apply(mode, Basis.SAMPLES), lengths[mode], least);
      Choice smooth = choose(slices, columns.apply(mode, Basis.COSINES), lengths[mode], least);
      boolean isSmooth = smooth.loss < plain.loss;
      axes.add(
          new Axis(
              length, (isSmooth ? smooth : plain).rank, isSmooth ? Basis.COSINES : Basis.SAMPLES));
      total = total.plus((isSmooth ? smooth : plain).change);
    }
    guess = new Outlay(Math.max(1, total.bytes()), total.error());
  }

  private static Choice choose(Tally slices, Tensor factor, double[] lengths, int least) {
    Tally columns = new Tally(lengths.length);
    Fibres.forEach(
        factor,
        1,
        row -> {
          for (int j = 0; j < row.length; j++) {
            columns.add(j, row[j] * lengths[j], 1);
          }
        });
    Outlay[] dropped = new Outlay[lengths.length + 1];
    dropped[lengths.length] = Outlay.NONE;
    for (int j = lengths.length - 1; j >= 0; j--) {
      dropped[j] = dropped[j + 1].plus(slices.dropping(j));
    }
    Choice best = new Choice(least, Outlay.NONE, Double.POSITIVE_INFINITY);
    Outlay kept = Outlay.NONE;
    for (int j = 0; j < lengths.length; j++) {
      Outlay column = columns.kept(j);
      kept = kept.plus(new Outlay(column.bytes(), column.error() / (COLUMN_SCALE * COLUMN_SCALE)));
      Outlay change = kept.plus(dropped[j + 1]);
      double loss = change.error() + Byte.SIZE * Viterbi.BIT_WORTH * change.bytes();
      best = j + 1 >= least && loss < best.loss ? new Choice(j + 1, change, loss) : best;
    }
    return best;
  }

  int[] ranks() {
    return axes.stream().mapToInt(Axis::rank).toArray();
  }
}
