package io.github.coreshape.svd;

import io.github.coreshape.base.Progress;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** The leading singular values and vectors of every unfolding of one tensor. */
public final class ModeSpectra {
  private final Tensor x;
  private final Precision precision;
  private final List<LeftSvd> modes;

  /** Computes, for each mode, the asked number of vectors or as many as its rank allows. */
  @SuppressWarnings("try") // The progress line only has to exist.
  public ModeSpectra(Tensor x, IntUnaryOperator counts, Precision precision) {
    this.x = x;
    this.precision = precision;
    try (Progress progress = Progress.of("Singular values", 0)) {
      x.checkFinite();
      int[] wanted =
          IntStream.range(0, x.order())
              .map(n -> Math.min(counts.applyAsInt(n), side(x, n)))
              .toArray();
      modes = LeftSvd.ofModes(x, wanted, precision);
    }
  }

  /** Returns the small side of an unfolding, which bounds its rank. */
  public static int side(Tensor x, int mode) {
    return (int) Math.min(x.dim(mode), x.size() / x.dim(mode));
  }

  /** Returns X. */
  public Tensor tensor() {
    return x;
  }

  /** Returns the values of a mode. */
  public Spectrum spectrum(int mode) {
    Dims.checkMode(mode, x.order());
    return modes.get(mode).spectrum();
  }

  /** Returns how many vectors of a mode are at hand. */
  public int known(int mode) {
    Dims.checkMode(mode, x.order());
    return (int) modes.get(mode).vectors().dim(1);
  }

  /** Computes a mode again, with this many vectors. */
  public void extend(int mode, int count) {
    modes.set(mode, LeftSvd.of(x, mode, count, precision));
  }

  /** Returns a new copy of a mode's leading vectors. */
  public Tensor vectors(int mode, int count) {
    return count <= known(mode)
        ? modes.get(mode).vectors().range(1, 0, count)
        : LeftSvd.of(x, mode, count, precision).vectors();
  }

  /** Returns new copies of the leading vectors of each mode that is not kept whole. */
  public Map<Integer, Tensor> factors(ShapeSpace space, int[] ranks) {
    Map<Integer, Tensor> factors = new HashMap<>();
    for (int mode = 0; mode < ranks.length; mode++) {
      if (!space.isWhole(mode)) {
        factors.put(mode, vectors(mode, ranks[mode]));
      }
    }
    return factors;
  }
}
