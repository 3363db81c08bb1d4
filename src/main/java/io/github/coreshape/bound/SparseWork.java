package io.github.coreshape.bound;

import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.ShortSide;
import io.github.coreshape.tensor.Tensor;
import org.jspecify.annotations.Nullable;

/**
 * What a proof may spend on a sparse tensor. A certificate's first edge costs little there, but it
 * passes on a dense tensor, and its eigenproblem does not shrink with the entries. So plans are cut
 * short, and a long mode is proven alone and in blocks. Both only weaken the bound.
 */
final class SparseWork {
  /**
   * Operations of one certificate: about half a second, and for each entry about what the fit
   * takes.
   */
  private static final double ALWAYS = 3e10;

  private static final double FOR_EACH_ENTRY = 1e4;

  /** Blocks of fewer rows than this would prove next to nothing at the ranks in use. */
  private static final int LEAST_BLOCK = 64;

  private SparseWork() {}

  /** Returns the most operations for one certificate. There is no such limit unless X is sparse. */
  static double allowed(Tensor x) {
    return x.isSparse()
        ? ALWAYS + FOR_EACH_ENTRY * (double) x.storedEntries()
        : Double.POSITIVE_INFINITY;
  }

  /** Tells whether X is sparse, and a mode's eigenproblem cannot be afforded whole. */
  static boolean isTooLong(Tensor x, int mode) {
    int side = ModeSpectra.side(x, mode);
    return x.isSparse() && (side > Plan.longestSide() || Plan.eigenproblem(side) > allowed(x));
  }

  /** Returns a mode's values in the highest blocks that can be afforded, or null if none can. */
  static @Nullable ShortSide inBlocks(Tensor x, int mode) {
    int side = ModeSpectra.side(x, mode);
    for (int height = Math.min(side, Plan.longestSide()) / 2;
        height >= LEAST_BLOCK;
        height -= height / 4) {
      if (Plan.eigenproblem(height) * side / height <= allowed(x)) {
        return ShortSide.inBlocks(x, mode, height);
      }
    }
    return null;
  }
}
