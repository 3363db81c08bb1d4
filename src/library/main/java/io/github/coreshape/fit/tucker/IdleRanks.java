package io.github.coreshape.fit.tucker;

import io.github.coreshape.base.Text;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * A given shape may have a rank above the product of the others, which no core can use. The fit is
 * made without the idle ranks, and is then padded to the shape that was asked for.
 */
public final class IdleRanks {
  private IdleRanks() {}

  /** Returns what to tell the user about a shape's idle ranks, if it has any. */
  public static Optional<String> note(Shape shape, ShapeSpace space) {
    space.checkShape(shape.toArray());
    Shape enough = Shape.of(space.usable(shape.toArray()));
    return enough.equals(shape)
        ? Optional.empty()
        : Optional.of(
            "The shape %s has a rank above the product of the others: %s has the same error, with %s numbers in place of %s."
                .formatted(
                    shape,
                    enough,
                    Text.count(space.cost(enough.toArray())),
                    Text.count(space.cost(shape.toArray()))));
  }

  /** Gives the factors more orthonormal columns, and the core zeros for them. */
  static Tucker padded(Tucker tucker, Shape shape) {
    Tensor core = tucker.core();
    Map<Integer, Tensor> factors = new HashMap<>(tucker.factors());
    for (int mode = 0; mode < shape.order(); mode++) {
      int rank = (int) core.dim(mode);
      if (rank < shape.rank(mode)) {
        factors.put(mode, Factors.completed(tucker.factor(mode), shape.rank(mode)));
        try (Tensor identity = Factors.identity(shape.rank(mode), rank)) {
          core = ModeProducts.expand(core, Map.of(mode, identity));
        }
      }
    }
    return new Tucker(core, factors);
  }

  /**
   * Lowers each rank of a decomposition that is above the product of the others, which loses
   * nothing.
   */
  static Tucker trimmed(Tucker full, ShapeSpace space) {
    Tucker tucker = full;
    for (int mode = 0; mode < space.order(); mode++) {
      int enough = Math.max(space.least(mode), ModeSpectra.side(tucker.core(), mode));
      if (enough < tucker.core().dim(mode)) {
        try (Tensor turn = LeftSvd.of(tucker.core(), mode, enough, Precision.QR).vectors()) {
          Map<Integer, Tensor> factors = new HashMap<>(tucker.factors());
          factors.put(mode, ModeProducts.project(tucker.factor(mode), Map.of(1, turn)));
          tucker = new Tucker(ModeProducts.project(tucker.core(), Map.of(mode, turn)), factors);
        }
      }
    }
    return tucker;
  }
}
