package io.github.coreshape.reduce;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.bound.Remainder;
import io.github.coreshape.bound.Shrink;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Projected;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.shapes.Edges;
import io.github.coreshape.svd.Eigenpairs;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Shortens one mode of X after another by {@link Shrink}. What is left, Y, serves twice.
 * Certificates on it add to the tails that its steps have charged. And it is X times a thin matrix
 * M for each mode, so with Mᵀ = QR, undoing the R gives the exact projection of X on the Q.
 */
final class Shrinking implements AutoCloseable {

  /** A block has this many times the rows that it keeps. Lower ones are cheaper, but prove less. */
  private static final int ROWS_FOR_ONE_KEPT = 5;

  /** With fewer rows BLAS is no quicker. */
  private static final int LEAST_HEIGHT = 192;

  /** A higher block's eigenproblem takes several seconds. */
  private static final int MOST_HEIGHT = 4096;

  /** A mode, the tensor in which it was still long, and the R⁻¹ of its shortening, if any. */
  private record Level(int mode, Remainder before, @Nullable Tensor inverse) {}

  private final Temporaries made = new Temporaries();
  private final List<Level> levels = new ArrayList<>();

  /** The Q by mode. A mode without one keeps its own coordinates. */
  final Map<Integer, Tensor> bases = new HashMap<>();

  private final Edges edges;
  private final boolean proving;
  Remainder rest;

  private Shrinking(Tensor x, Edges edges, boolean proving) {
    rest = Remainder.of(x, edges.sides().size());
    this.edges = edges;
    this.proving = proving;
  }

  /**
   * Shortens each mode to a length, or returns null if memory does not allow it, or X is 0 or
   * nearly.
   *
   * @param proving whether a proof will follow; if not, a {@link Sampling} may take a step
   * @param rre about the error that is to be proven
   */
  static @Nullable Shrinking of(Tensor x, Edges edges, boolean proving, int[] lengths, double rre) {
    Shrinking shrinking = new Shrinking(x, edges, proving);
    List<Integer> modes =
        new ArrayList<>(
            IntStream.range(0, lengths.length).filter(n -> lengths[n] < x.dim(n)).boxed().toList());
    while (!modes.isEmpty()) {
      Integer mode =
          Collections.min(modes, Comparator.comparingDouble(n -> shrinking.price(n, lengths[n])));
      modes.remove(mode);
      if (!shrinking.shorten(mode, lengths[mode], Math.max(rre, Spectrum.RESIDUAL_BELOW))) {
        shrinking.close();
        return null;
      }
    }
    return shrinking.levels.isEmpty() ? null : shrinking;
  }

  /** Returns the blocks to cut a mode into: low ones, as far as what they pass on can be held. */
  private int blocks(int mode, int kept) {
    double rows = rest.rows(Set.of(mode));
    double columns = rest.columns(Set.of(mode));
    double low =
        Math.min(
            Math.rint(rows / Math.max(LEAST_HEIGHT, ROWS_FOR_ONE_KEPT * kept)),
            Math.floor(rest.room() / columns / kept));
    return low > 1 && rest.y().pending().isEmpty() && cost(mode, low) < cost(mode, 1)
        ? (int) low
        : 1;
  }

  private double cost(int mode, double blocks) {
    double rows = rest.rows(Set.of(mode)) / blocks;
    double columns = rest.columns(Set.of(mode));
    double height = blocks == 1 ? Math.min(rows, columns) : rows;
    return height > MOST_HEIGHT
        ? Double.POSITIVE_INFINITY
        : blocks * Eigenpairs.cost(height, rows * columns / height);
  }

  /** By an exchange argument, the cheapest order is by what a mode costs over what it removes. */
  private double price(int mode, int kept) {
    double rows = rest.rows(Set.of(mode));
    double columns = rest.columns(Set.of(mode));
    int axis = rest.axis(Set.of(mode));
    // A product that is too large to hold is made in slabs along the first axis, which must stay.
    if (axis == 0 && (kept * columns > rest.room() || !rest.y().pending().isEmpty())) {
      return Double.MAX_VALUE;
    }
    return ((proving ? cost(mode, blocks(mode, kept)) : 0)
            + (4.0 * kept + Tensors.array(rest.y().x()).gathering(axis)) * rows * columns)
        / (1 - kept / rows);
  }

  /**
   * Shrinks blocks, and then what they pass on, until one block is left. Tells whether it could.
   */
  private boolean shorten(int mode, int kept, double rre) {
    Set<Integer> side = Set.of(mode);
    Remainder before = rest.readyFor(side, true, made);
    if (before == null) {
      return false;
    }
    Sampling sampled = proving ? null : Sampling.of(before, mode, kept, made);
    if (sampled != null) {
      bases.put(mode, sampled.basis());
      levels.add(new Level(mode, before, null));
      rest = sampled.rest();
      return true;
    }
    rest = before;
    Deque<Shrink> steps = new ArrayDeque<>();
    try (Temporaries between = new Temporaries()) {
      for (int blocks = 0; blocks != 1; ) {
        blocks = blocks(mode, kept);
        if (Double.isInfinite(cost(mode, blocks))) {
          return false;
        }
        steps.push(
            new Shrink(
                rest,
                edges.cuttingOff(mode, rest.x().order()).orElseThrow(),
                side,
                blocks,
                kept,
                rre));
        if (!(rest.x().norm() > 1e-250 && rest.x().norm() < 1e250)) {
          return false;
        }
        rest = steps.element().keeping(kept, blocks == 1 ? made : between);
      }
      levels.add(new Level(mode, before, undo(mode, kept, steps)));
      return true;
    } finally {
      steps.forEach(Shrink::close);
    }
  }

  /** Keeps the Q of the product of some steps, last first, and returns its R⁻¹. */
  private Tensor undo(int mode, int kept, Collection<Shrink> steps) {
    Matrix map = Tensors.matrix(Factors.identity(kept, kept));
    for (Shrink step : steps) {
      try (Matrix later = map) {
        map = step.pullBack(later);
      }
    }
    try (Matrix all = map;
        Matrix q = Matrix.zeros(all.rows(), kept);
        Matrix r = Matrix.zeros(kept, kept)) {
      Blas.copy(all, q);
      Lapack.orthonormalize(q);
      Tensor basis = made.add(Factors.of(q));
      bases.put(mode, basis);
      Blas.multiply(Tensors.matrix(basis).transposed(), all, 0, r);
      Tensor inverse = Tensors.mirrored(made.add(Factors.identity(kept, kept)));
      Lapack.solveUpper(r, Tensors.matrix(inverse));
      return inverse;
    }
  }

  /** Returns X in the bases, as a new row-major tensor. */
  Tensor projection() {
    Map<Integer, Tensor> inverses = new HashMap<>();
    levels.stream()
        .filter(level -> level.inverse != null)
        .forEach(level -> inverses.put(level.mode, level.inverse));
    try (Tensor held = rest.y().pending().isEmpty() ? null : rest.y().multiply()) {
      return inModeOrder(
          rest, ModeProducts.project(held == null ? rest.y().x() : held, byAxis(rest, inverses)));
    }
  }

  private static Map<Integer, Tensor> byAxis(Remainder y, Map<Integer, Tensor> byMode) {
    Map<Integer, Tensor> byAxis = new HashMap<>();
    byMode.forEach((mode, factor) -> byAxis.put(y.axis(Set.of(mode)), factor));
    return byAxis;
  }

  /** Frees a tensor with the axes of Y, for one with the modes of X. */
  private static Tensor inModeOrder(Remainder y, Tensor like) {
    try (like) {
      return like.permute(IntStream.range(0, like.order()).map(n -> y.axis(Set.of(n))).toArray());
    }
  }

  /**
   * Goes back up the levels, and updates each mode's factor in the last tensor that had the mode at
   * full length. That is a sweep of HOOI in which only the last update reads X. Returns the core.
   */
  Tensor sweep(Map<Integer, Tensor> factors) {
    Map<Integer, Tensor> onLevel = new HashMap<>(factors);
    try (Temporaries small = new Temporaries()) {
      for (Level level : levels) {
        Tensor basis = requireNonNull(bases.get(level.mode));
        Tensor inBasis =
            small.add(
                ModeProducts.project(requireNonNull(factors.get(level.mode)), Map.of(0, basis)));
        onLevel.put(
            level.mode,
            level.inverse == null
                ? inBasis
                : small.add(ModeProducts.expand(inBasis, Map.of(0, level.inverse))));
      }
      for (int at = levels.size() - 1; ; at--) {
        int mode = levels.get(at).mode;
        Remainder y = levels.get(at).before;
        int axis = y.axis(Set.of(mode));
        onLevel.remove(mode);
        if (y.y().pending().isEmpty()) {
          Projected others = y.y().on(byAxis(y, onLevel));
          others =
              others.size() > 2 * y.room() ? others : Projected.of(small.add(others.multiply()));
          Tensor old = small.add(requireNonNull(factors.get(mode)));
          // A sample leaves more for the last update to find.
          boolean oneStep = others.pending().isEmpty() && (proving || at > 0);
          factors.put(
              mode,
              oneStep ? LeftSvd.stepFrom(others.x(), axis, old) : LeftSvd.near(others, axis, old));
          if (at == 0) {
            return inModeOrder(y, others.on(Map.of(axis, factors.get(mode))).multiply());
          }
        }
        onLevel.put(mode, factors.get(mode));
      }
    }
  }

  @Override
  public void close() {
    made.close();
  }
}
