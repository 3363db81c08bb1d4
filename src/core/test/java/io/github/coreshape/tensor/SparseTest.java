package io.github.coreshape.tensor;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Panels;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

/** The storage and its products, against the definitions in {@link Plain}. */
public class SparseTest {

  @Property(seed = "1", tries = 200)
  void operationsGiveTheEntriesOfTheDefinition(@ForAll long seed) {
    Random random = new Random(seed);
    Plain plain =
        Drawn.scattered(random, Math.pow(random.nextDouble(), 3), Plain.dims(random, 1, 5, 6));
    Tensor x = Drawn.sparse(plain);
    int mode = random.nextInt(x.order());
    long[] index = Arrays.stream(plain.dims).map(random::nextLong).toArray();
    double[][] unfolded = plain.unfold(mode).getData();

    assertArrayEquals(plain.values, x.toArray());
    assertEquals(plain.get(index), x.get(index));
    assertEquals(Math.sqrt(plain.squaredNorm()), x.norm(), 1e-9);
    assertEquals(plain.squaredNorm(), x.inner(Layouts.any(random, plain)));
    assertEquals(plain.squaredNorm(), plain.tensor().inner(x));
    assertArrayEquals(
        Arrays.stream(unfolded).flatMapToDouble(Arrays::stream).toArray(),
        x.unfold(mode).toArray());
    assertTrue(x.unfold(mode).fold(mode, x.dims()).isSparse());
    assertArrayEquals(plain.values, x.unfold(mode).fold(mode, x.dims()).toArray());
    assertArrayEquals(unfolded[(int) index[mode]], x.slice(mode, index[mode]).toArray());
    assertEquals(
        Arrays.stream(plain.values).average().orElseThrow(),
        Tensors.array(x).normAndMean().mean(),
        1e-12);
  }

  @Property(seed = "2", tries = 200)
  void productsMatchTheDefinition(@ForAll long seed) {
    Random random = new Random(seed);
    checkProducts(random, Math.pow(random.nextDouble(), 3), 6, Plain.dims(random, 1, 5, 6));
  }

  /** Nodes with many children go to BLAS in batches, and many entries are shared by the cores. */
  @Test
  void productsMatchOverManyBatches() {
    for (int seed = 0; seed < 6; seed++) {
      checkProducts(
          new Random(7919L * seed),
          0.3,
          12,
          seed % 2 == 0 ? new long[] {150, 140, 9} : new long[] {3, 300, 12, 10});
    }
  }

  private static void checkProducts(Random random, double share, int mostRank, long[] dims) {
    Plain expected = Drawn.scattered(random, share, dims);
    Tensor x = Drawn.sparse(expected);
    Map<Integer, Tensor> factors = new HashMap<>();
    for (int mode = 0; mode < dims.length; mode++) {
      if (random.nextInt(3) > 0) {
        Plain matrix = Plain.random(random, random.nextInt(mostRank / 2, mostRank + 1), dims[mode]);
        factors.put(mode, matrix.tensor().permute(1, 0));
        expected = expected.times(mode, matrix);
      }
    }
    Tensor product = ModeProducts.project(x, factors);
    assertArrayEquals(expected.dims, product.dims());
    assertArrayEquals(expected.values, product.toArray(), 1e-7);
  }

  @Property(seed = "3", tries = 150)
  void passesOverAnUnfoldingMatchTheDefinition(@ForAll long seed) {
    Random random = new Random(seed);
    Plain plain = Drawn.scattered(random, 0.3, Plain.dims(random, 2, 4, 9));
    int mode = random.nextInt(plain.dims.length);
    Panels panels =
        Panels.of(
            Tensors.array(Drawn.sparse(plain)),
            mode,
            Panels.of(Tensors.array(Drawn.sparse(plain)), mode).isTransposed(),
            0.5);
    RealMatrix unfolded = plain.unfold(mode).scalarMultiply(0.5);
    RealMatrix a = panels.isTransposed() ? unfolded.transpose() : unfolded;
    RealMatrix gram = a.multiply(a.transpose());
    Plain q = Plain.random(random, panels.rows(), 3);
    Plain b = Plain.random(random, panels.columns(), 3);
    Matrix images = Matrix.zeros((int) panels.columns(), 3);
    panels.transposeTimes(Tensors.matrix(q.tensor()), images);

    assertMatrix(gram.multiply(q.unfold(0)), panels.gramTimes(Tensors.matrix(q.tensor())));
    assertMatrix(a.multiply(b.unfold(0)), panels.times(Tensors.matrix(b.tensor())));
    assertMatrix(a.transpose().multiply(q.unfold(0)), images);
    double[] diagonal = new double[panels.rows()];
    double off = panels.offDiagonal(diagonal, 1e9);
    RealMatrix rest = gram.subtract(MatrixUtils.createRealDiagonalMatrix(diagonal));
    assertEquals(rest.getFrobeniusNorm(), Math.sqrt(off), 1e-9);
    assertEquals(gram.getTrace(), Arrays.stream(diagonal).sum());
    int first = 0;
    for (Panels block : panels.blocks(random.nextInt(1, panels.rows() + 1))) {
      Matrix ofBlock = block.gram();
      for (int i = 0; i < block.rows(); i++) {
        for (int j = 0; j <= i; j++) {
          assertEquals(gram.getEntry(first + i, first + j), ofBlock.get(i, j));
        }
      }
      first += block.rows();
    }
    assertEquals(panels.rows(), first);
  }

  private static void assertMatrix(RealMatrix expected, Matrix found) {
    assertEquals(
        0, expected.subtract(MatrixUtils.createRealMatrix(found.toArray())).getNorm(), 1e-9);
  }

  @Test
  void repeatedIndicesAddUpAndAFullTensorIsDense() {
    int[][] indices = {{999, 0, 999}, {7, 5, 7}};
    Tensor x = Tensor.sparse(indices, new double[] {1, 4, 2}, 1000, 2_000_000_000);
    assertEquals(
        List.of(2L, 3.0, 4.0, 0.0),
        List.of(x.storedEntries(), x.get(999, 7), x.get(0, 5), x.get(5, 0)));
    assertEquals(3, x.permute(1, 0).get(7, 999));
    Tensor full = Tensor.sparse(new int[][] {{1, 0}}, new double[] {3, 4}, 2);
    assertFalse(full.isSparse());
    assertArrayEquals(new double[] {4, 3}, full.toArray());
    assertThrows(BadInputException.class, () -> Tensor.sparse(indices, new double[3], 999, 8));
    assertThrows(BadInputException.class, () -> Tensor.sparse(indices, new double[2], 1000, 8));
  }

  /** Spreading the indices over far more cells than a long counts changes no product. */
  @Property(seed = "4", tries = 20)
  void theCountOfCellsIsNoLimit(@ForAll long seed) {
    Random random = new Random(seed);
    int[][] near = new int[5][];
    int[][] far = new int[5][];
    Map<Integer, Tensor> small = new HashMap<>();
    Map<Integer, Tensor> large = new HashMap<>();
    for (int mode = 0; mode < 5; mode++) {
      near[mode] = random.ints(30, 0, 4).toArray();
      far[mode] = Arrays.stream(near[mode]).map(index -> 9000 * index).toArray();
      Plain factor = Plain.random(random, 4, 2);
      small.put(mode, factor.tensor());
      large.put(
          mode, Plain.of(new long[] {36000, 2}, at -> factor.get(at[0] / 9000, at[1])).tensor());
    }
    double[] values = random.doubles(30).toArray();
    Tensor dense = Tensor.sparse(near, values, 4, 4, 4, 4, 4).copy();
    Tensor x = Tensor.sparse(far, values, 36000, 36000, 36000, 36000, 36000);
    assertEquals(Long.MAX_VALUE, x.size());
    assertEquals(dense.norm(), x.norm(), 1e-12);
    assertEquals(dense.slice(1, near[1][0]).norm(), x.slice(1, far[1][0]).norm(), 1e-12);
    assertEquals(
        dense.get(Arrays.stream(near).mapToLong(i -> i[7]).toArray()),
        x.get(Arrays.stream(far).mapToLong(i -> i[7]).toArray()));
    assertArrayEquals(
        ModeProducts.project(dense, small).toArray(),
        ModeProducts.project(x, large).toArray(),
        1e-9);
  }
}
