package io.github.coreshape.bound;

import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Projected;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The tensor Y that the steps of a proof have passed on, and what they have charged; at first, X
 * and nothing. The modes on the side of an edge that was taken have become one axis.
 *
 * @param y its entries, row-major; after a step they are those of X over ‖X‖
 * @param axes for each axis, the modes of X that it stands for
 */
public record Remainder(Tensor x, Projected y, List<Set<Integer>> axes, CappedTails charged) {
  /** Starts a proof for a format with so many edges. */
  public static Remainder of(Tensor x, int edges) {
    List<Set<Integer>> axes =
        Arrays.stream(Tensors.array(x).modesAsStored()).mapToObj(Set::of).toList();
    return new Remainder(x, Projected.of(Tensors.asStored(x)), axes, CappedTails.none(edges));
  }

  /** Returns what ‖X‖ is in the units of Y. */
  double unit() {
    return charged.certificate().equals(Certificate.NONE) ? x.norm() : 1;
  }

  /** Returns the axis of some modes, or −1 if they are not one axis. */
  public int axis(Set<Integer> side) {
    return axes.indexOf(side);
  }

  /** Returns how many rows the unfolding with some modes as its rows has. */
  public double rows(Set<Integer> side) {
    return lengths(side::containsAll);
  }

  /** Returns how many columns it has. */
  public double columns(Set<Integer> side) {
    return lengths(axis -> !side.containsAll(axis));
  }

  private double lengths(Predicate<Set<Integer>> chosen) {
    long[] dims = y.dims();
    return IntStream.range(0, dims.length)
        .filter(a -> chosen.test(axes.get(a)))
        .mapToDouble(a -> (double) dims[a])
        .reduce(1, (a, b) -> a * b);
  }

  /** Returns the most entries that are held. A larger Y is made again, slab by slab. */
  public long room() {
    return Math.max(Tensors.array(x).allowance(), Tensors.array(x).forAProjection());
  }

  /**
   * Returns the same entries with one axis for all modes of a side, or null if memory does not
   * allow it.
   *
   * @param inSlabs whether the next step can do with slabs
   */
  public @Nullable Remainder readyFor(Set<Integer> side, boolean inSlabs, Temporaries made) {
    boolean single = axes.contains(side);
    if (single
        && (y.pending().isEmpty()
            || (inSlabs && rows(side) <= columns(side) && y.slabMode(axis(side)).isPresent()))) {
      return this;
    } else if (!y.pending().isEmpty()) {
      return Ledger.fits(2.0 * Double.BYTES * (double) y.size())
          ? new Remainder(x, Projected.of(made.add(y.multiply())), axes, charged)
              .readyFor(side, false, made)
          : null;
    }
    IntPredicate inside = a -> side.containsAll(axes.get(a));
    int first = IntStream.range(0, axes.size()).filter(inside).findFirst().orElseThrow();
    int[] order =
        IntStream.range(0, axes.size())
            .boxed()
            .sorted(Comparator.comparing(a -> inside.test(a) ? first : a))
            .mapToInt(a -> a)
            .toArray();
    boolean adjoin = IntStream.range(0, order.length).allMatch(a -> order[a] == a);
    List<Set<Integer>> merged =
        Arrays.stream(order).mapToObj(a -> inside.test(a) ? side : axes.get(a)).distinct().toList();
    long[] dims = merged.stream().mapToLong(axis -> (long) rows(axis)).toArray();
    Tensor entries = adjoin ? y.x() : made.add(y.x().permute(order));
    return new Remainder(x, Projected.of(Tensors.viewAs(entries, dims)), merged, charged);
  }

  /** Returns a remainder in which one axis is shorter and comes first, with no entries yet. */
  public Remainder shortened(int axis, long length, CappedTails more, Temporaries made) {
    List<Set<Integer>> moved = new ArrayList<>(axes);
    moved.add(0, moved.remove(axis));
    long[] dims = moved.stream().mapToLong(modes -> (long) rows(modes)).toArray();
    dims[0] = length;
    return new Remainder(x, Projected.of(made.add(Tensors.empty(dims))), moved, more);
  }

  /** Views the entries with a row for each fiber of the first axis. */
  public Matrix fibers() {
    Tensor entries = y.x();
    return Tensors.matrix(Tensors.viewAs(entries, entries.dim(0), entries.size() / entries.dim(0)))
        .transposed();
  }
}
