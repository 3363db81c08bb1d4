package io.github.coreshape.reduce;

import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * X projected on a few orthonormal vectors in each mode: a small tensor that stands in for X while
 * ranks and factors are sought. Each mode's vectors come strongest first, so a leading corner of
 * the projection is a truncated HOSVD. A whole mode has no basis, and keeps its length.
 */
public final class Reduction implements AutoCloseable {
  private final Tensor x;
  private final ShapeSpace space;
  private final ModeSpectra spectra;
  private final Map<Integer, Tensor> bases;
  private final Tensor projection;

  private Reduction(Tensor x, ShapeSpace space, int[] lengths) {
    this.x = x;
    this.space = space;
    spectra = new ModeSpectra(x, n -> lengths[n], Precision.DOUBLE);
    bases = spectra.factors(space, lengths);
    projection = ModeProducts.project(x, bases);
  }

  /** Keeps about this many vectors of each mode: no fewer, unless the mode's rank is lower. */
  public static Reduction keeping(Tensor x, ShapeSpace space, int[] lengths) {
    return new Reduction(
        x,
        space,
        IntStream.range(0, x.order()).map(n -> (int) Math.min(x.dim(n), lengths[n])).toArray());
  }

  /** Leaves room around some ranks. */
  public static Reduction around(Tensor x, ShapeSpace space, int[] ranks) {
    return keeping(x, space, Arrays.stream(ranks).map(rank -> rank + rank / 2 + 6).toArray());
  }

  /** Leaves room around the ranks that seem best within a budget. */
  public static Reduction within(Tensor x, ShapeSpace space, long budget) {
    ModeSpectra spectra =
        new ModeSpectra(x, n -> space.largest(n, space.smallest(), budget), Precision.DOUBLE);
    return around(
        x,
        space,
        PackingSolvers.exact().solve(Hosvd.packing(spectra, space, budget)).shape().toArray());
  }

  /** Leaves room around the ranks that an RRE seems to need. */
  public static Reduction reaching(Tensor x, ShapeSpace space, double maxRre) {
    ModeSpectra spectra = new ModeSpectra(x, n -> 2048, Precision.DOUBLE);
    int[] ranks = space.smallest();
    for (int n = 0; n < ranks.length; n++) {
      while (ranks[n] < spectra.known(n) && spectra.spectrum(n).tail(ranks[n]) > maxRre / 2) {
        ranks[n]++;
      }
    }
    return around(x, space, ranks);
  }

  /** Returns X. */
  public Tensor tensor() {
    return x;
  }

  /** Returns X ×ₙ Qₙᵀ, as row-major doubles. It is closed with this reduction. */
  public Tensor projection() {
    return projection;
  }

  /** Returns the orthonormal bases Qₙ by mode. They are closed with this reduction. */
  public Map<Integer, Tensor> bases() {
    return bases;
  }

  /** Returns the share of ‖X‖² that the projection lacks. */
  public double outside() {
    return Spectrum.lostShare(projection, x);
  }

  /** Estimates the share of ‖X‖² that cutting one mode alone to a rank loses. */
  public double tail(int mode, int rank) {
    return spectra.spectrum(mode).tail(rank);
  }

  /** Returns a decomposition of the projection as a new one over the lengths of X. */
  public Tucker lift(Tucker small) {
    Map<Integer, Tensor> factors = new HashMap<>();
    bases.forEach(
        (n, q) ->
            factors.put(
                n,
                small.isWhole(n) ? q.copy() : ModeProducts.expand(small.factor(n), Map.of(0, q))));
    return new Tucker(small.core().copy(), factors);
  }

  /** Tells whether some rank is so near the projection's edge that it might be better past it. */
  public boolean isCramped(int[] ranks) {
    return bases.keySet().stream()
        .anyMatch(n -> projection.dim(n) < x.dim(n) && ranks[n] > 0.9 * projection.dim(n));
  }

  /** Closes this reduction, and returns one with room around ranks that it cramped. */
  public Reduction grown(int[] ranks) {
    int[] lengths =
        IntStream.range(0, x.order())
            .map(n -> (int) Math.max(projection.dim(n), 2L * ranks[n]))
            .toArray();
    close();
    return keeping(x, space, lengths);
  }

  @Override
  public void close() {
    projection.close();
    bases.values().forEach(Tensor::close);
  }
}
