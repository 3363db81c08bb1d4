package io.github.coreshape.fit.compact;

import io.github.coreshape.codec.PartAxis;
import io.github.coreshape.codec.PartAxis.Basis;
import io.github.coreshape.packing.ShapeSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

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
  final Outlay guess;

  private final double[] lastGains;

  /**
   * A way to store a mode, and what its columns and the slices that it drops change in the guess.
   */
  private record Choice(int rank, Basis basis, Outlay change) {}

  /** Plans for a box, given its census and its columns in each basis. */
  RankPlan(Census census, Map<Integer, List<ColumnSample>> columns, ShapeSpace space, double step) {
    this.step = step;
    lengths = new double[space.order()][];
    lastGains = new double[space.order()];
    Outlay total = Outlay.NONE;
    for (int mode = 0; mode < lengths.length; mode++) {
      Tally slices = census.tally(mode, step);
      total = mode == 0 ? slices.total() : total;
      lengths[mode] = new double[slices.length()];
      Arrays.setAll(lengths[mode], j -> COLUMN_SCALE * slices.codedNorm(j));
      int length = (int) space.dims()[mode];
      if (space.isWhole(mode)) {
        axes.add(new PartAxis(length, length, Basis.WHOLE));
        continue;
      }
      List<Choice> choices = new ArrayList<>();
      for (ColumnSample sample : columns.getOrDefault(mode, List.of())) {
        choices.addAll(choices(slices, sample, lengths[mode]));
      }
      Choice best = best(choices, space.least(mode), slices.length());
      axes.add(new PartAxis(length, best.rank, best.basis));
      total = total.plus(best.change);
      int fewer = slices.length() * 9 / 10;
      lastGains[mode] =
          fewer == 0
              ? Double.POSITIVE_INFINITY
              : best(choices, 1, fewer).change.minus(best.change).loss();
    }
    guess = new Outlay(Math.max(1, total.bytes()), total.error());
  }

  private static Choice best(List<Choice> choices, int least, int most) {
    return choices.stream()
        .filter(choice -> choice.rank >= least && choice.rank <= most)
        .min(Comparator.comparingDouble(choice -> choice.change.loss()))
        .orElseThrow();
  }

  private static List<Choice> choices(Tally slices, ColumnSample sample, double[] lengths) {
    Tally columns = sample.tally(lengths);
    // Summed from the last slice, since the first ones would swamp the digits of the others.
    Outlay[] dropped = new Outlay[lengths.length + 1];
    dropped[lengths.length] = Outlay.NONE;
    for (int j = lengths.length - 1; j >= 0; j--) {
      dropped[j] = dropped[j + 1].plus(slices.dropping(j));
    }
    List<Choice> choices = new ArrayList<>();
    Outlay kept = Outlay.NONE;
    for (int j = 0; j < lengths.length; j++) {
      Outlay column = columns.kept(j);
      kept = kept.plus(new Outlay(column.bytes(), column.error() / (COLUMN_SCALE * COLUMN_SCALE)));
      choices.add(new Choice(j + 1, sample.basis, kept.plus(dropped[j + 1])));
    }
    return choices;
  }

  int[] ranks() {
    return axes.stream().mapToInt(PartAxis::rank).toArray();
  }

  /** Tells whether a mode's last slices gain so much that further ones would too. */
  boolean wantsMore(int mode) {
    return lastGains[mode] > new Outlay(LEAST_GAIN_TO_GROW * guess.bytes(), 0).loss();
  }
}
