package io.github.coreshape.fit;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.stream.Sparse;
import io.github.coreshape.io.stream.Spool;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.multilinear.Slabs;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.result.ValueRange;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** Hides entries of a tensor, or fills its gaps, without copying it. */
public final class Masks {
  /** A fit needs room beside the copy of a view, so one is made only if this many would fit. */
  private static final double ROOM_FOR_A_COPY = 2;

  private Masks() {}

  /** Returns a view of X with NaN wherever the mask is 0 or NaN, or X if there is no mask. */
  public static Tensor hide(Tensor x, @Nullable Tensor mask) {
    return mask == null ? x : x.masked(mask);
  }

  /** Returns a view of X with 0 in the place of NaN, or a sparse copy of a sparse X. */
  public static Tensor zeroed(Tensor x) {
    return filled(x, 0);
  }

  /** Does the same with any value, if X is dense. */
  public static Tensor filled(Tensor x, double value) {
    return Sparse.edited(
        x,
        (position, values, count) -> {
          for (int i = 0; i < count; i++) {
            values[i] = Double.isNaN(values[i]) ? value : values[i];
          }
        });
  }

  /** Returns a copy of X with a decomposition's values in the place of NaN. */
  public static Tensor completed(Tensor x, Decomposition guesses) {
    Consumer<ObjIntConsumer<double[]>> runs =
        consumer ->
            Slabs.pairs(
                guesses,
                x,
                (given, rebuilt) -> {
                  double[] values = given.toArray();
                  double[] others = rebuilt.toArray();
                  Arrays.setAll(values, i -> Double.isNaN(values[i]) ? others[i] : values[i]);
                  consumer.accept(values, values.length);
                });
    return Spool.like(x, ElementType.FLOAT64, runs);
  }

  /** Spells how many entries are NaN, as in "3 of 24 entries", and refuses X if all are. */
  public static String countGaps(Tensor x) {
    BigInteger gaps = ValueRange.of(x).missing();
    if (gaps.equals(Text.product(x.dims()))) {
      throw new BadInputException(
          "All %s entries are missing: there is nothing to fit.", Text.count(gaps));
    }
    return Text.count(gaps) + " of " + Text.count(x.dims()) + " entries";
  }

  /** Returns a copy of a view, which is quicker to read, or the view if memory is short. */
  public static Tensor copyIfRoom(Tensor view) {
    boolean room = Ledger.fits(ROOM_FOR_A_COPY * Double.BYTES * view.size());
    return room && !Tensors.array(view).isStreamed() && view.storedEntries() == view.size()
        ? view.copy()
        : view;
  }

  /** Refuses a mask that does not suit X, or that holds several values besides 0, as weights do. */
  public static void check(Tensor x, Tensor mask) {
    hide(x, mask);
    DoubleSummaryStatistics range = new DoubleSummaryStatistics();
    Tensors.array(mask)
        .forEach(
            (position, flags, count) ->
                Arrays.stream(flags, 0, count).filter(flag -> Math.abs(flag) > 0).forEach(range));
    if (range.getMin() < range.getMax()) {
      throw new BadInputException(
          "The mask holds values from %s to %s, and a fit takes no weights: each entry counts in"
              + " full or not at all. To count those at which the mask is above T, add --mask-above"
              + " T (in Java, give a mask of 0 and 1).",
          Text.number(range.getMin()), Text.number(range.getMax()));
    }
  }
}
