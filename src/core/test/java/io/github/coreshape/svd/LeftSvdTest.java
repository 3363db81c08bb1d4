package io.github.coreshape.svd;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Synthetic;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Gram;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.tensor.Layouts;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LeftSvdTest {
  @Property(seed = "1", tries = 300)
  void matchesAnIndependentSvd(@ForAll long seed, @ForAll boolean precise) {
    Random random = new Random(seed);
    long[] dims = Plain.dims(random, 1, 4, 5);
    int mode = random.nextInt(dims.length);
    dims[mode] = random.nextInt(1, 40);
    Plain plain = Layouts.wholeNumbers(random, dims);
    if (plain.squaredNorm() > 0) {
      int count = random.nextInt(1, (int) dims[mode] + 1);
      check(
          plain, mode, LeftSvd.of(Layouts.any(random, plain), mode, count, Precision.of(precise)));
    }
  }

  @ParameterizedTest
  @CsvSource({"9000,6,5", "6,9000,5", "40,30,300", "600,50,7"})
  void matchesOverManyPanels(long a, long b, long c) {
    Random random = new Random(a);
    Plain plain = Layouts.wholeNumbers(random, a, b, c);
    for (int mode = 0; mode < 3; mode++) {
      check(plain, mode, LeftSvd.of(Layouts.any(random, plain), mode, 5, Precision.of(mode == 1)));
    }
  }

  private static void check(Plain plain, int mode, LeftSvd svd) {
    RealMatrix u = Plain.of(svd.vectors()).unfold(0);
    int count = u.getColumnDimension();
    assertOrthonormal(u);
    double tail = plain.tail(mode, count);
    double kept = u.transpose().multiply(plain.unfold(mode)).getFrobeniusNorm();
    assertEquals(tail, 1 - kept * kept / plain.squaredNorm(), 1e-6 * tail + 1e-12);
    assertEquals(tail, svd.spectrum().tail(count), 1e-6 * tail + 1e-12);
    for (int i = 0; i < count; i++) {
      double largest = Arrays.stream(u.getColumn(i)).max().orElseThrow();
      assertEquals(u.getColumnVector(i).getLInfNorm(), largest, 1e-8);
    }
  }

  private static void assertOrthonormal(RealMatrix u) {
    RealMatrix identity = MatrixUtils.createRealIdentityMatrix(u.getColumnDimension());
    assertEquals(0, u.transpose().multiply(u).subtract(identity).getNorm(), 1e-12);
  }

  @ParameterizedTest
  @CsvSource({"700,30,30", "1200,30,25", "900,60,50"})
  void krylovFindsTheLeadingValues(long a, long b, long c) {
    Tensor x = Synthetic.of(a, 0.75, 0.05, a, b, c);
    assertEquals(SvdRoute.KRYLOV, SvdRoute.of(Panels.of(Tensors.array(x), 0), 3, Precision.DOUBLE));
    Spectrum all = LeftSvd.of(x, 0, 700, Precision.QR).spectrum();
    LeftSvd leading = LeftSvd.of(x, 0, 3, Precision.DOUBLE);
    assertArrayEquals(
        Arrays.copyOf(all.shares(), 3), Arrays.copyOf(leading.spectrum().shares(), 3), 1e-6);
    assertEquals(
        0,
        leading.spectrum().leastLoss(1),
        "An iteration may miss a value, so no proof may rest on it.");
  }

  @ParameterizedTest
  @CsvSource({"300,400", "400,300"})
  void aWarmStartNeverCapturesLess(long rows, long columns) {
    Tensor x = Synthetic.of(1, 0.5, 0.3, rows, columns);
    Tensor vectors = LeftSvd.of(Synthetic.of(2, 1, 0, rows, 9), 0, 6, Precision.DOUBLE).vectors();
    double kept = 0;
    for (int step = 0; step < 10; step++) {
      vectors = LeftSvd.near(x, 0, vectors).vectors();
      double next = ModeProducts.project(x, Map.of(0, vectors)).norm() / x.norm();
      assertTrue(next >= kept - 1e-14);
      kept = next;
    }
    assertEquals(Plain.of(x).tail(0, 6), 1 - kept * kept, 1e-6);
  }

  @Property(seed = "2", tries = 100)
  void aContractionIsTheProductOfTheUnfoldings(@ForAll long seed) {
    Random random = new Random(seed);
    long[] dims = Plain.dims(random, 2, 4, 5);
    int mode = random.nextInt(dims.length);
    dims[mode] = random.nextInt(3, 40);
    Plain x = Layouts.wholeNumbers(random, dims.clone());
    dims[mode] = 2;
    Plain w = Plain.random(random, dims);
    RealMatrix product = x.unfold(mode).multiply(w.unfold(mode).transpose());
    double[][] found =
        Tensors.array(Layouts.any(random, x)).contract(mode, Tensors.array(w.tensor())).toArray();
    assertEquals(0, MatrixUtils.createRealMatrix(found).subtract(product).getNorm(), 1e-8);
  }

  @Test
  void noMarginGrowsWithTheWidth() {
    Tensor x = Synthetic.of(1, 0.75, 0.05, 16, 400, 500);
    Panels wide = Panels.of(Tensors.array(x), 0);
    Gram single = Gram.ofBlocks(Tensors.array(x), 0, false, 1, true).get(0);
    assertTrue(single.error() > 1e-8 && single.error() < 5e-5, "error " + single.error());
    Matrix exact = wide.gram();
    double trace = IntStream.range(0, 16).mapToDouble(i -> exact.get(i, i)).sum();
    for (int row = 0; row < 16; row++) {
      for (int column = 0; column <= row; column++) {
        assertEquals(
            exact.get(row, column), single.matrix().get(row, column), single.error() * trace / 16);
      }
    }
    // A storage is not read until it is used, so a small one can stand for 8e12 entries.
    Panels a =
        Panels.of(
            new NdArray(Tensors.array(Tensors.empty(1)).storage(), false, 20_000, 20_000, 20_000),
            0);
    assertTrue(Gram.ROUNDOFF * a.gramRoundings() < 1e-10);
  }

  @Test
  void zerosStillGiveOrthonormalVectors() {
    Tensor zeros = Tensor.of(new double[600 * 700], 600, 700);
    for (int mode = 0; mode < 2; mode++) {
      LeftSvd svd = LeftSvd.of(zeros, mode, 3, Precision.DOUBLE);
      assertOrthonormal(Plain.of(svd.vectors()).unfold(0));
      assertEquals(0, svd.spectrum().tail(1));
    }
  }

  @Test
  void thePreciseRouteSeesWhatAGramMatrixCannot() {
    Plain hilbert = Plain.of(new long[] {20, 20, 20}, i -> 1.0 / (1 + i[0] + i[1] + i[2]));
    double tail = hilbert.tail(1, 11);
    assertTrue(tail < 1e-18 && tail > 1e-26, "tail " + tail);
    assertEquals(
        tail, LeftSvd.of(hilbert.tensor(), 1, 11, Precision.QR).spectrum().tail(11), tail / 100);
  }
}
