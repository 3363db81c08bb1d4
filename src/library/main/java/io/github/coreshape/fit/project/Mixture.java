package io.github.coreshape.fit.project;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Modes;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.Treated;
import io.github.coreshape.result.TreeArrays;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TensorTrain;
import io.github.coreshape.tucker.Tucker;
import java.util.HashMap;
import java.util.Map;

/**
 * Slices that are each a mixture of a few basic ones: B ×ₙ A, with a row of A for each slice.
 *
 * @param basis B, whose slices along the mode are the basic ones
 */
public record Mixture(Decomposition basis, int mode, Tensor rows) implements Decomposition {
  /**
   * Returns a fit without the factor of one mode, in treated units. A tree's factors are its
   * leaves, and a train's are its two outer cores.
   */
  public static Decomposition basis(Result fit, int mode) {
    long[] dims = fit.dims();
    Dims.checkMode(mode, dims.length);
    Decomposition whole = Treated.innerOf(fit.decomposition());
    if (whole instanceof Cp cp) {
      return cp.withColumns(mode, Columns.of(Factors.identity(cp.rank(), cp.rank())));
    } else if (whole instanceof Tucker tucker) {
      Map<Integer, Tensor> factors = factors(tucker);
      if (factors.remove(mode) == null) {
        throw new BadInputException(
            "This fit keeps %s whole, so it has no factor to find rows of: take another mode, or"
                + " fit again without keeping it whole.",
            Modes.spell(fit.labels(), mode));
      }
      return Tucker.of(tucker.core(), factors);
    }
    boolean train = whole instanceof TensorTrain;
    if (dims.length == 1 || (train && mode > 0 && mode < dims.length - 1)) {
      throw new BadInputException(
          "This %s has no factor matrix for %s: fit the format tucker%s.",
          fit.decomposition().formatInWords(),
          Modes.spell(fit.labels(), mode),
          dims.length == 1 ? "" : ", or take its first or last mode");
    }
    int rank = whole.shape().toArray()[train && mode > 0 ? mode - 1 : mode];
    dims[mode] = rank;
    double[] identity = new double[Math.multiplyExact(rank, rank)];
    for (int i = 0; i < rank; i++) {
      identity[i * rank + i] = 1;
    }
    long[] lengths =
        !train
            ? new long[] {rank, rank}
            : mode == 0 ? new long[] {1, rank, rank} : new long[] {rank, rank, 1};
    Map<String, Tensor> arrays = new HashMap<>(TreeArrays.of(whole));
    arrays.put((train ? "core_" : "node_") + mode, Tensor.of(identity, lengths));
    return TreeArrays.restore(fit.format(), dims, arrays);
  }

  /** Returns the factors by mode, in a map that may be changed. */
  static Map<Integer, Tensor> factors(Tucker tucker) {
    Map<Integer, Tensor> factors = new HashMap<>();
    for (int mode = 0; mode < tucker.core().order(); mode++) {
      if (!tucker.isWhole(mode)) {
        factors.put(mode, tucker.factor(mode));
      }
    }
    return factors;
  }

  @Override
  public long[] dims() {
    long[] dims = basis.dims();
    dims[mode] = rows.dim(0);
    return dims;
  }

  @Override
  public Shape shape() {
    return basis.shape();
  }

  @Override
  public long parameters() {
    return basis.parameters() + rows.size();
  }

  @Override
  public Tensor box(long[] from, long[] lengths) {
    try (Tensor basic = basis.box(with(from, mode, 0), with(lengths, mode, rows.dim(1)));
        Tensor weights = rows.range(0, from[mode], lengths[mode])) {
      return basic.times(mode, weights);
    }
  }

  /** Returns a copy with one value replaced. */
  static long[] with(long[] values, int place, long value) {
    long[] changed = values.clone();
    changed[place] = value;
    return changed;
  }

  @Override
  public String format() {
    return basis.format();
  }

  @Override
  public String formatInWords() {
    return basis.formatInWords();
  }
}
