package io.github.coreshape.fit.tucker;

import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.PackingSolver;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;

/**
 * Remark 3.8 for one tensor: compute the singular values, solve the packing problem on them,
 * truncate the HOSVD at that shape, and refine it by HOOI.
 */
public final class PaperPipeline {
  final Bases hosvd;
  private final Hooi hooi;

  /** Computes the singular values and vectors that budgets up to {@code mostBudget} can pay for. */
  public PaperPipeline(Tensor x, RankLimits limits, Hooi hooi, long mostBudget) {
    ShapeSpace space = new ShapeSpace(x.dims(), limits);
    space.checkBudget(mostBudget);
    hosvd = Bases.within(x, space, mostBudget);
    this.hooi = hooi;
  }

  /** Chooses a shape within a budget, and decomposes X at it. */
  Hooi.Result run(PackingSolver solver, long budget) {
    PackingProblem problem = hosvd.packing(budget); // Lemma 3.4.
    Shape shape = solver.solve(problem).shape(); // Section 4.
    return decompose(shape); // Algorithm 1, and then HOOI.
  }

  /** Refines the truncated HOSVD at a shape that the largest budget pays for. */
  public Hooi.Result decompose(Shape shape) {
    hosvd.space.checkShape(shape);
    return CoreBox.decompose(hosvd, shape, hooi);
  }

  /** Returns the HOSVD, with leading values only. */
  public Hosvd hosvd() {
    return new Hosvd(hosvd.spectra);
  }

  /** Returns the packing problem of Lemma 3.4, for a budget up to the largest. */
  PackingProblem packing(long budget) {
    return hosvd.packing(budget);
  }
}
