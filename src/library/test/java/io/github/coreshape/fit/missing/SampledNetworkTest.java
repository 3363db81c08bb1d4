package io.github.coreshape.fit.missing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Fitter;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.fit.Gauge;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import io.github.coreshape.tucker.Tucker;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The sums over the observed entries, against the rebuilt tensor. */
class SampledNetworkTest {
  private final Random random = new Random(3);
  private final Plain x = Plain.random(random, 23, 9, 14, 11);

  /** The larger density takes BLAS, and the smaller the loops. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          tucker        | 0.6
          tucker        | 0.01
          whole         | 0.6
          whole         | 0.01
          tt            | 0.6
          tt            | 0.01
          ht            | 0.6
          ((3,0,2),1)   | 0.6
          ((2,(0,3)),1) | 0.01
          """)
  void theLossAndItsDerivativesAreThoseOfTheRebuiltTensor(String format, double density) {
    Fitter fitter = CoreShape.on(x.tensor()).solver(Solver.EXACT).withoutBound();
    fitter =
        format.equals("whole")
            ? fitter.limits(RankLimits.none().whole(1).whole(3))
            : fitter.format(format);
    Fit fit = fitter.fit(Budget.of(2500));
    Plain gappy = Plain.of(x.dims, at -> random.nextDouble() < density ? x.get(at) : Double.NaN);
    Observed entries = Observed.of(gappy.tensor());
    NetworkView view = (NetworkView) fit.decomposition();
    Network balanced = Gauge.balanced(Network.of(view));
    Plain rebuilt = Plain.of(Gauge.orthonormal(balanced.shownLike(view), 1).reconstruct());
    assertTrue(Plain.of(fit.reconstruct()).rre(rebuilt) < 1e-20, "a gauge changes nothing");
    Plain inUnits = gappy.scaled(1 / entries.unit);
    SampledNetwork sampled = entries.sampled(balanced);
    double[] point = sampled.point(balanced);
    assertEquals(1, sampled.loss(point) / loss(inUnits, balanced), 1e-10);
    double[] gradient = sampled.gradient();
    for (int node = 0, first = 0;
        first < point.length;
        first += (int) balanced.node(node++).size()) {
      // The loss is quadratic in one node, so a central difference is exact.
      double[] direction = new double[point.length];
      int size = (int) balanced.node(node).size();
      System.arraycopy(Plain.random(random, size).values, 0, direction, first, size);
      double[] losses = new double[2];
      for (int side = 0; side < 2; side++) {
        double[] moved = point.clone();
        Columns.add(side == 0 ? 0.1 : -0.1, direction, moved);
        sampled.loss(moved);
        losses[side] = loss(inUnits, sampled.network());
      }
      double slope = (losses[0] - losses[1]) / 0.2;
      assertEquals(slope, 2 * Columns.dot(gradient, direction), 1e-9 * losses[0]);
    }
  }

  private static double loss(Plain gappy, Network network) {
    double[] guesses = network.view().reconstruct().toArray();
    double sum = 0;
    for (int i = 0; i < guesses.length; i++) {
      sum += Double.isNaN(gappy.values[i]) ? 0 : Math.pow(gappy.values[i] - guesses[i], 2);
    }
    return sum;
  }

  @Test
  void factorsComeOutOrthonormalWithTheLargestComponentFirst() {
    Map<Integer, Tensor> factors = new HashMap<>();
    for (int mode = 0; mode < x.dims.length; mode++) {
      factors.put(mode, Plain.random(random, x.dims[mode], 3).tensor());
    }
    Tucker start = new Tucker(Plain.random(random, 3, 3, 3, 3).tensor(), factors);
    Tucker tucker = (Tucker) Gauge.orthonormal(start, 1);
    for (int mode = 0; mode < x.dims.length; mode++) {
      for (double value : Plain.of(tucker.factor(mode)).singularValues(1)) {
        assertEquals(1, value, 1e-12);
      }
      Plain core = Plain.of(tucker.core());
      RealMatrix rows = core.unfold(mode);
      for (int row = 0; row < rows.getRowDimension(); row++) {
        assertEquals(1, rows.getRowVector(row).getNorm() / core.singularValues(mode)[row], 1e-9);
      }
    }
  }

  /** With all entries of a matrix known, a ridge λ lowers each singular value by λ. */
  @Test
  void theDescentFindsTheKnownMinimumOfAMatrix() {
    Plain matrix = Plain.ofRank(random, new long[] {30, 20}, 3, 3);
    double[] values = matrix.singularValues(0);
    double ridge = values[2] / 2;
    Fit train = CoreShape.on(matrix.tensor()).format("tt").fit(Budget.of(150));
    Observed entries = Observed.of(matrix.tensor());
    Decomposition start = Gauge.orthonormal((NetworkView) train.decomposition(), 1 / entries.unit);
    double[] found =
        Plain.of(Lbfgs.descend(start, ridge / entries.unit, entries).reconstruct())
            .scaled(entries.unit)
            .singularValues(0);
    for (int i = 0; i < 3; i++) {
      assertEquals(values[i] - ridge, found[i], 0.02 * ridge);
    }
  }
}
