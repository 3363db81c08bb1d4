package io.github.coreshape.network;

import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.tensor.Tensor;
import java.util.Map;

/**
 * The two steps that all decompositions here are made of, and a count of their operations. Searches
 * end by this count and not by a clock, so the same input gives the same fit on a busy machine.
 */
public final class OperationCount {
  /** What one call costs however small its tensor is. */
  private static final double CALL = 1e6;

  /** What reading an entry from memory costs. */
  private static final double READ = 100;

  private double spent;

  public double spent() {
    return spent;
  }

  public void add(double operations) {
    spent += operations;
  }

  public LeftSvd svd(Tensor y, int mode, int count, boolean precise) {
    add(3 * CALL + y.size() * (READ + (precise ? 4 : 1) * LeftSvd.costPerEntry(y, mode, count)));
    return LeftSvd.of(y, mode, count, Precision.of(precise));
  }

  /** Views y as {@code before} × rows × the rest, and projects its middle on a basis. */
  public Tensor project(Tensor y, long before, Tensor basis) {
    add(CALL + y.size() * (READ + 2.0 * basis.dim(1)));
    return ModeProducts.project(around(y, before, basis.dim(0)), Map.of(1, basis));
  }

  /** Views y with three modes, so that a matricization is the unfolding of the middle one. */
  public static Tensor around(Tensor y, long before, long rows) {
    return y.viewAs(before, rows, y.size() / before / rows);
  }
}
