package io.github.coreshape.svd;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.storage.Gram;
import io.github.coreshape.storage.Panels;
import java.util.function.Supplier;

/** A way to the leading eigenpairs of A Aᵀ, for the wide form A of an unfolding. */
interface SvdRoute {
  /**
   * A longer side's whole eigenproblem takes minutes and gigabytes, however few the entries are.
   */
  int LONGEST_SPARSE_SIDE = 8192;

  /** Forms A Aᵀ, which squares the rounding errors. */
  SvdRoute GRAM =
      (a, count) -> {
        if (a.isVast() && a.rows() > LONGEST_SPARSE_SIDE) {
          throw new BadInputException(
              "Finding %s singular vectors of length %s in a sparse tensor would take very long: ask"
                  + " for a fit with smaller ranks.",
              Text.count(count), Text.count(a.rows()));
        }
        Gram gram = Gram.of(a);
        return () -> Eigenpairs.of(gram, count);
      };

  /** Takes the SVD of the triangle of A's QR decomposition, which squares nothing. */
  SvdRoute QR =
      (a, count) -> {
        Matrix triangle = a.triangle();
        return () -> Eigenpairs.ofTriangle(a, triangle, count);
      };

  /**
   * Iterates for as long as that can be cheaper than the Gram matrix, and else forms it after all.
   */
  SvdRoute KRYLOV =
      (a, count) -> {
        Eigenpairs found = BlockKrylov.fromRandom(a, count);
        return found == null ? GRAM.start(a, count) : () -> found;
      };

  /** Makes the passes over the tensor, and returns the rest of the work, which takes one core. */
  Supplier<Eigenpairs> start(Panels a, int count);

  /** Returns the cheapest route that is precise enough. A vast sparse tensor has no QR. */
  static SvdRoute of(Panels a, int count, Precision precision) {
    if (precision == Precision.QR && !a.isVast()) {
      return QR;
    }
    return BlockKrylov.usualCost(a, count) < BlockKrylov.gramCost(a) ? KRYLOV : GRAM;
  }
}
