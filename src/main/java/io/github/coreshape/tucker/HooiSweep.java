package io.github.coreshape.tucker;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.Internal;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.ModeProducts;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The factors of a HOOI run, and one sweep over them. Partial products are shared: the modes are
 * cut in two groups, and X is projected on each group once for all modes of the other. So a sweep
 * reads X twice, whatever its order, as long as those projections fit in memory.
 */
@Internal
public final class HooiSweep {
  /** The RRE before and after a sweep, and whether it changed the factors. */
  record Errors(double before, double after, boolean moved) {}

  // The cost model counts in the time of one operation of BLAS.

  /** Reading an entry from memory; writing one and reading it back. */
  private static final double READ = 32;

  private static final double STORE = 2 * READ;

  /** Iteration finds a factor in a span of about this many times its rank. */
  private static final double SPAN = 6;

  /** An eigenproblem of side n takes this times n³. */
  private static final double EIGENPROBLEM = 60;

  /** The calls that one update makes, however small its matrices are. */
  private static final double UPDATE = 2e6;

  /** The projection for one mode's update may take this share of the memory limit. */
  private static final double MOST_MEMORY = 0.25;

  private final Tensor x;
  private final Map<Integer, Tensor> factors;

  /** The modes that are cut. A square factor only rotates, so it is applied once, at the end. */
  private final List<Integer> cut;

  private @Nullable Tensor core;
  private double before = Double.NaN;

  private boolean nearlyRight;

  HooiSweep(Tensor x, Map<Integer, Tensor> factors) {
    this.x = x;
    this.factors = new HashMap<>(factors);
    cut = factors.keySet().stream().filter(mode -> rank(mode) < x.dim(mode)).sorted().toList();
  }

  /** Makes one quick sweep over factors that are nearly right, and takes them over. */
  public static Tucker touchUp(Tensor x, Map<Integer, Tensor> factors) {
    HooiSweep sweep = new HooiSweep(x, factors);
    sweep.nearlyRight = true;
    sweep.run();
    return sweep.finish();
  }

  /** Estimates the operations of one sweep over a tensor of these lengths. */
  public static double estimate(long[] dims, Shape shape) {
    double size = Arrays.stream(dims).asDoubleStream().reduce(1, (a, b) -> a * b);
    double core = (double) ShapeSpace.coreCost(shape.toArray());
    // Two products with X, each of two operations for an entry and a rank.
    double cost = size * (READ + 4.0 * Collections.min(shape.ranks()));
    for (int mode = 0; mode < dims.length; mode++) {
      double columns = core / shape.rank(mode);
      double side = Math.min(Math.min((double) dims[mode], columns), SPAN * shape.rank(mode));
      cost += side * (dims[mode] * columns + EIGENPROBLEM * side * side) + UPDATE;
    }
    return cost;
  }

  Errors run() {
    if (core != null) {
      before = Spectrum.lostShare(core, x);
    } else if (cut.isEmpty()) {
      return new Errors(0, 0, false);
    }
    boolean moved = update(x, List.of(), cut);
    return new Errors(before, Spectrum.lostShare(requireNonNull(core), x), moved);
  }

  Tucker finish() {
    if (core == null) {
      return new Tucker(ModeProducts.project(x, factors), factors);
    }
    Map<Integer, Tensor> square = new HashMap<>(factors);
    cut.forEach(square::remove);
    try (Tensor unrotated = core) {
      return new Tucker(ModeProducts.project(unrotated, square), factors);
    }
  }

  /** Updates some modes, given that y projected on {@code pending} is X projected on the rest. */
  private boolean update(Tensor y, List<Integer> pending, List<Integer> modes) {
    double room =
        modes.size() == 1
            ? MOST_MEMORY * Memory.limit() / Double.BYTES
            : (double) Memory.allowance(x);
    if (!pending.isEmpty() && sizeAfter(y, pending) <= room) {
      try (Tensor projected = project(y, pending)) {
        return update(projected, List.of(), modes);
      }
    }
    if (modes.size() == 1) {
      return update(y, pending, modes.get(0));
    }
    int split =
        IntStream.range(1, modes.size())
            .boxed()
            .min(
                Comparator.comparingDouble(
                    at -> cost(y, modes.subList(0, at)) + cost(y, modes.subList(at, modes.size()))))
            .orElseThrow();
    List<Integer> first = modes.subList(0, split);
    List<Integer> second = modes.subList(split, modes.size());
    return update(y, concat(pending, second), first) && update(y, concat(pending, first), second);
  }

  /** Returns false, and changes nothing, if the error is too small for Gram matrices to see. */
  private boolean update(Tensor y, List<Integer> pending, int mode) {
    List<Integer> all = concat(pending, List.of(mode));
    if (core == null && !nearlyRight) {
      core = project(y, all);
      before = Spectrum.lostShare(core, x);
      if (before < Spectrum.GRAM_RESOLUTION) {
        return false;
      }
    }
    try (Tensor old = requireNonNull(factors.get(mode))) {
      factors.put(
          mode,
          !pending.isEmpty()
              ? stepInPlace(y, pending, mode)
              : nearlyRight ? LeftSvd.touchUp(y, mode, old) : LeftSvd.near(y, mode, old).vectors());
    }
    if (mode == cut.get(cut.size() - 1)) {
      if (core != null) {
        core.close();
      }
      core = project(y, all);
    }
    return true;
  }

  /** Makes one step of subspace iteration, for a projection too large to hold in memory. */
  private Tensor stepInPlace(Tensor y, List<Integer> pending, int mode) {
    try (Tensor current = project(y, concat(pending, List.of(mode)));
        Tensor weights = ModeProducts.expand(current, only(pending))) {
      return LeftSvd.span(y, mode, weights);
    }
  }

  private Map<Integer, Tensor> only(List<Integer> modes) {
    Map<Integer, Tensor> some = new HashMap<>(factors);
    some.keySet().retainAll(modes);
    return some;
  }

  private Tensor project(Tensor y, List<Integer> modes) {
    return ModeProducts.project(y, only(modes));
  }

  /** Estimates the operations of a projection: its first product, and the use of its result. */
  private double cost(Tensor y, List<Integer> modes) {
    double size = sizeAfter(y, modes);
    int leastRank = modes.stream().mapToInt(this::rank).min().orElseThrow();
    double unshared = size > Memory.allowance(x) ? STORE * y.size() : 0;
    return (double) y.size() * leastRank + STORE * size + unshared;
  }

  private double sizeAfter(Tensor y, List<Integer> modes) {
    double size = (double) y.size();
    for (int mode : modes) {
      size *= (double) rank(mode) / y.dim(mode);
    }
    return size;
  }

  private int rank(int mode) {
    return (int) requireNonNull(factors.get(mode)).dim(1);
  }

  private static List<Integer> concat(List<Integer> a, List<Integer> b) {
    return Stream.concat(a.stream(), b.stream()).toList();
  }
}
