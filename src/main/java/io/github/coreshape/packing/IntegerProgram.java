package io.github.coreshape.packing;

/** Solves subproblem (11) to optimality by integer programming (Remark 4.5). */
final class IntegerProgram implements SplitSolver {
  @Override
  public Shape solve(SplitProblem split) {
    if (split.fits(split.most())) {
      return Shape.of(split.most());
    }
    KnapsackModel model = new KnapsackModel(split, split.space.smallest(), split.gainfulItems());
    return Shape.of(model.binary().solveAndRoundDown());
  }

  @Override
  public String toString() {
    return "ip";
  }
}
