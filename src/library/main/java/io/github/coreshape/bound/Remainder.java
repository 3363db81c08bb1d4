package io.github.coreshape.bound;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.multilinear.Projected;
import io.github.coreshape.multilinear.Slices;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.ProvenSvd;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The tensor Y that the edges so far have passed on; at first, X. The modes on the side of an edge
 * that was taken have become one axis.
 *
 * @param y its entries, row-major
 * @param axes for each axis, the modes of X that it stands for
 * @param unit what ‖X‖ is in the units of these entries
 * @param owned whether the entries are a copy of its own
 */
record Remainder(Projected y, List<Set<Integer>> axes, double unit, boolean owned)
    implements AutoCloseable {
  static Remainder of(Tensor x) {
    int last = x.order() - 1;
    return new Remainder(
        Projected.of(x.array().isRowMajor() ? x : x.mirrored()),
        IntStream.rangeClosed(0, last)
            .mapToObj(n -> Set.of(x.array().isRowMajor() ? n : last - n))
            .toList(),
        x.norm(),
        false);
  }

  int axis(Set<Integer> side) {
    return axes.indexOf(side);
  }

  /** Returns the same entries with one axis for all modes of a side. It replaces this remainder. */
  Remainder merging(Set<Integer> side) {
    if (axes.contains(side)) {
      return this;
    }
    int[] inside =
        IntStream.range(0, axes.size()).filter(a -> side.containsAll(axes.get(a))).toArray();
    int first = inside[0];
    int[] order =
        IntStream.concat(
                IntStream.concat(IntStream.range(0, first), Arrays.stream(inside)),
                IntStream.range(first, axes.size()).filter(a -> !side.containsAll(axes.get(a))))
            .toArray();
    Remainder whole = y.pending().isEmpty() ? this : holding(y.multiply(), axes, unit);
    if (inside[inside.length - 1] - first >= inside.length) {
      whole = whole.holding(whole.y.x().permute(order), axes, unit);
    }
    long[] dims = whole.y.dims();
    List<Set<Integer>> merged = new ArrayList<>();
    LongStream.Builder lengths = LongStream.builder();
    for (int at = 0; at < order.length; at += at == first ? inside.length : 1) {
      merged.add(at == first ? side : axes.get(order[at]));
      lengths.add(Dims.size(Arrays.copyOfRange(dims, at, at + (at == first ? inside.length : 1))));
    }
    Tensor view = whole.y.x().viewAs(lengths.build().toArray());
    return new Remainder(Projected.of(view), merged, unit, whole.owned);
  }

  /**
   * Returns what is left once each squared singular value w along an axis is lowered to max(w − t,
   * 0). It replaces this remainder, and has the unit 1.
   *
   * @param above the values above t, largest first; they and t are shares of ‖X‖²
   */
  Remainder lowered(int axis, ProvenSvd svd, double[] above, double t) {
    try (Tensor vectors = requireNonNull(svd.vectors()).range(1, 0, above.length)) {
      // With the left vectors U, the new unfolding is √(1 − t/w) Uᵀ Y; with the right ones, √(w −
      // t) Vᵀ.
      double[] weights =
          Arrays.stream(above)
              .map(w -> svd.isTall() ? Math.sqrt(w - t) : Math.sqrt((w - t) / w) / unit)
              .toArray();
      Slices.scale(vectors, 1, weights);
      if (svd.isTall()) {
        List<Set<Integer>> axisLast = new ArrayList<>(axes);
        axisLast.add(axisLast.remove(axis));
        long[] dims = y.dims();
        System.arraycopy(dims, axis + 1, dims, axis, dims.length - axis - 1);
        dims[dims.length - 1] = above.length;
        return holding(vectors.copy().viewAs(dims), axisLast, 1);
      }
      Projected next = y.on(Map.of(axis, vectors.copy()));
      return owned || next.size() <= room(y.x())
          ? holding(next.multiply(), axes, 1)
          : new Remainder(next, axes, 1, owned);
    }
  }

  /**
   * Returns the same entries multiplied out, if they cannot be had in slabs and memory allows. It
   * replaces this remainder.
   */
  Remainder readyFor(Set<Integer> side, boolean whole) {
    boolean needed = !y.pending().isEmpty() && (whole || y.slabMode(axis(side)).isEmpty());
    return needed && Ledger.fits(2.0 * Double.BYTES * y.size())
        ? holding(y.multiply(), axes, unit)
        : this;
  }

  /** Returns the most entries that are held. A larger remainder is made again, slab by slab. */
  static long room(Tensor x) {
    long share = x.array().isOnDisk() ? 0 : Math.min(x.array().bytes() / 4, Memory.limit() / 8);
    return Math.max(x.array().forAProjection(), share / Double.BYTES);
  }

  private Remainder holding(Tensor entries, List<Set<Integer>> newAxes, double newUnit) {
    close();
    return new Remainder(Projected.of(entries), newAxes, newUnit, true);
  }

  @Override
  public void close() {
    y.pending().values().forEach(Tensor::close);
    if (owned) {
      y.x().close();
    }
  }
}
