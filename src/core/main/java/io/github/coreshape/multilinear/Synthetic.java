package io.github.coreshape.multilinear;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.linalg.OrthonormalBasis;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Seeded tensors that behave like measured ones: a Tucker signal whose mode spectra fall like a
 * power law, plus Gaussian noise.
 */
public final class Synthetic {
  private static final int MOST_RANK = 160;
  private static final long MOST_CORE = 1 << 21;

  private Synthetic() {}

  /**
   * Makes a tensor whose entries have a mean square near 1. Singular value i of each mode is about
   * proportional to i^−decay, and the noise has {@code noise} times the signal's squared norm.
   */
  public static Tensor of(long seed, double decay, double noise, long... dims) {
    if (!(decay >= 0 && noise >= 0 && Double.isFinite(decay + noise))) {
      throw new BadInputException(
          "A decay of %s and a noise of %s are out of range: both are 0 or more.", decay, noise);
    }
    Ledger.require(
        (double) Dims.denseSize(dims) * Double.BYTES, "A " + Text.dims(dims) + " tensor");
    SplittableRandom random = new SplittableRandom(seed);
    long[] ranks = ranks(dims);
    Map<Integer, Tensor> factors = new HashMap<>();
    for (int mode = 0; mode < dims.length; mode++) {
      factors.put(mode, factor(random, (int) dims[mode], (int) ranks[mode], decay));
    }
    double[] values = new double[(int) Dims.size(ranks)];
    Arrays.setAll(values, i -> random.nextGaussian());
    try (Tensor core = Tensor.of(values, ranks)) {
      Tensor x = ModeProducts.expand(core, factors);
      double gain = Math.sqrt((double) x.size()) / x.norm();
      Tensors.array(x)
          .edit(
              (position, run, count) -> {
                for (int i = 0; i < count; i++) {
                  run[i] = gain * run[i] + Math.sqrt(noise) * random.nextGaussian();
                }
              });
      return Tensors.viewAs(x, dims); // It forgets the norm before the edit.
    }
  }

  private static long[] ranks(long[] dims) {
    for (int most = MOST_RANK; ; most--) {
      long cap = most;
      long[] ranks = Arrays.stream(dims).map(dim -> Math.min(dim, cap)).toArray();
      if (Dims.size(ranks) <= MOST_CORE) {
        return ranks;
      }
    }
  }

  /** Returns random orthonormal columns, of which column i is scaled by (i + 1)^−decay. */
  private static Tensor factor(SplittableRandom random, int length, int rank, double decay) {
    Tensor factor = Tensors.empty(length, rank);
    try (Matrix drawn = Matrix.gaussian(rank, length, random);
        OrthonormalBasis basis = new OrthonormalBasis(length, rank)) {
      Blas.copy(BlasThreads.off(() -> basis.add(drawn.transposed())), Tensors.matrix(factor));
    }
    Slices.scale(
        factor, 1, IntStream.range(0, rank).mapToDouble(i -> Math.pow(i + 1, -decay)).toArray());
    return factor;
  }
}
