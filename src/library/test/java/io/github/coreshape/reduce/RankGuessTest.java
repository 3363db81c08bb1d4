package io.github.coreshape.reduce;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.multilinear.Synthetic;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RankGuessTest {
  /** A cramped guess would cost a second reduction, and a far larger one a slow first. */
  @ParameterizedTest
  @CsvSource({"500,700,64,40000", "64,700,500,15000", "200,200,200,60000", "2000,40,100,30000"})
  void theGuessForAnErrorLeavesRoomForTheAnswer(long a, long b, long c, long budget) {
    try (Tensor x = Synthetic.of(a, 0.75, 0.01, a, b, c)) {
      Fit fit = CoreShape.on(x).withoutBound().fit(Budget.of(budget));
      ShapeSpace space = new ShapeSpace(x.dims(), RankLimits.none());
      try (Reduction small = Reduction.of(x, space, RankGuess.reaching(space, fit.rre()), false)) {
        String told = fit + " in " + small.projection();
        assertFalse(small.isCramped(fit.shape().toArray()), told);
        for (int mode = 0; mode < 3; mode++) {
          assertTrue(small.projection().dim(mode) <= 2 * fit.shape().rank(mode) + 16, told);
        }
      }
    }
  }
}
