package io.github.coreshape.tree;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.tree.AlternatingSweep;
import io.github.coreshape.fit.tree.TreeFormat;
import io.github.coreshape.fit.tree.TreeSearch;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.multilinear.Synthetic;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.OrderedTensor;
import io.github.coreshape.network.SequentialTruncation;
import io.github.coreshape.network.TreeSpectra;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.saved.FitArrays;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.ojalgo.matrix.decomposition.SingularValue;
import org.ojalgo.matrix.store.RawStore;

class TreeSvdTest {
  @Property(seed = "2", tries = 60)
  void singularValuesAreThoseOfTheMatricization(@ForAll long seed) {
    Case c = new Case(seed, 5, 4);
    for (int edge = 0; edge < c.layout.root; edge++) {
      Tensor matrix = c.x.matricize(c.layout.modes(edge));
      double[][] rows = new double[(int) matrix.dim(0)][];
      Arrays.setAll(rows, row -> matrix.slice(0, row).toArray());
      SingularValue<Double> reference = SingularValue.R064.make(RawStore.wrap(rows));
      reference.decompose(RawStore.wrap(rows));
      assertArrayEquals(
          reference.getSingularValues().toRawCopy1D(), c.svd().singularValues(edge), 1e-6);
    }
  }

  /** The best network is unknown, but lies between the lower bound and every refined one. */
  @Property(seed = "3", tries = 300)
  void theorem54(@ForAll long seed) {
    Case c = new Case(seed, 5, 5);
    Shape shape = c.anyShape();
    TreeSvd<?> svd = c.svd();
    Decomposition truncated = svd.truncate(shape);
    double rre = Case.rre(c.x, truncated.reconstruct());
    double refined =
        Case.rre(c.x, CoreShape.on(c.x).format(c.format).fit(shape(c, shape)).reconstruct());
    assertTrue(rre <= svd.surrogateRre(shape) + 1e-13);
    assertTrue(svd.lowerBound(shape) <= Math.min(rre, refined));
    assertTrue(svd.surrogateRre(shape) <= svd.edges() * svd.lowerBound(shape) + 1e-9);
    assertArrayEquals(c.layout.usable(shape.toArray()), truncated.shape().toArray());
  }

  /** A star goes to the Tucker fit, which refuses a rank above a mode's length. */
  private static Shape shape(Case c, Shape shape) {
    return Shape.of(c.layout.usable(shape.toArray()));
  }

  @Property(seed = "4", tries = 100)
  void fullRanksRebuildTheTensor(@ForAll long seed) {
    Case c = new Case(seed, 6, 4);
    Decomposition full = c.svd().truncate(Shape.of(c.layout.edges().map(e -> 999).toArray()));
    assertArrayEquals(c.x.toArray(), full.reconstruct().toArray(), 1e-12);
    long[] index = Arrays.stream(c.dims).map(c.random::nextLong).toArray();
    assertEquals(c.x.get(index), full.get(index), 1e-12);
    int mode = c.random.nextInt(c.dims.length);
    assertArrayEquals(
        c.x.slice(mode, index[mode]).toArray(), full.slice(mode, index[mode]).toArray(), 1e-12);
  }

  @Property(seed = "5", tries = 100)
  void sweepsNeverRaiseTheError(@ForAll long seed) {
    Case c = new Case(seed, 5, 6);
    try (OrderedTensor whole = new OrderedTensor(c.x, c.layout)) {
      Network network = SequentialTruncation.of(whole, c.anyShape().toArray());
      for (int sweep = 0; sweep < 3; sweep++) {
        double before = Case.rre(c.x, network.view().reconstruct());
        new AlternatingSweep(whole, network).run(1, 0);
        double after = Case.rre(c.x, network.view().reconstruct());
        assertTrue(after <= before + 1e-13);
        assertEquals(after, network.rreOfProjection(c.x), 1e-13);
      }
    }
  }

  @Test
  void theStarIsTheTuckerDecomposition() {
    Tensor x = Synthetic.of(6, 1, 0.01, 12, 9, 15);
    Hosvd hosvd = Hosvd.of(x);
    TreeSvd<TreeNetwork> star = TreeSvd.of(x, Tree.star(3));
    Shape shape = PackingSolvers.exact().solve(hosvd.packing(300)).shape();
    assertEquals(shape, star.packing(300).asPrinted().solve().shape());
    assertEquals(hosvd.surrogateRre(shape), star.surrogateRre(shape), 1e-13);
    assertEquals(hosvd.lowerBound(shape), star.lowerBound(shape), 1e-10);
    assertEquals(hosvd.truncate(shape).parameters(), star.truncate(shape).parameters());
    double hooi = Hooi.paper().refine(x, hosvd.truncate(shape)).rre();
    double swept =
        new TreeSearch(
                new TreeSpectra(x), TreeFormat.named("(0,1,2)", x.dims(), Options.DEFAULT), true)
            .atShape(shape)
            .rre();
    assertEquals(hooi, swept, 1e-4 * hooi);
  }

  @Test
  void figure4SumsOverItsEdges() {
    Tensor x = Case.gaussian(new Random(7), 3, 4, 2, 5);
    TreeNetwork net =
        TreeSvd.of(x, Tree.parse("((2,0),(1,3))")).truncate(Shape.of(2, 2, 2, 2, 2, 2));
    double sum = 0;
    for (int bits = 0; bits < 64; bits++) {
      long[] r = {bits & 1, bits >> 1 & 1, bits >> 2 & 1, bits >> 3 & 1, bits >> 4 & 1, bits >> 5};
      double leaves =
          net.node(0).get(2, r[0])
              * net.node(1).get(3, r[1])
              * net.node(2).get(1, r[2])
              * net.node(3).get(4, r[3]);
      sum +=
          leaves
              * net.node(4).get(r[2], r[0], r[4])
              * net.node(5).get(r[1], r[3], r[5])
              * net.node(6).get(r[4], r[5]);
    }
    assertEquals(sum, net.reconstruct().get(2, 3, 1, 4), 1e-13);
    assertEquals(2 * (3 + 4 + 2 + 5) + 8 + 8 + 4, net.parameters());
  }

  @Test
  void aTrainHasCoresAndNoLeafMatrices() {
    TreeSvd<TensorTrain> svd = TreeSvd.ofTrain(Case.gaussian(new Random(8), 5, 6, 7));
    TensorTrain train = svd.truncate(Shape.of(3, 4));
    assertArrayEquals(new long[] {1, 5, 3}, train.core(0).dims());
    assertArrayEquals(new long[] {3, 6, 4}, train.core(1).dims());
    assertArrayEquals(new long[] {4, 7, 1}, train.core(2).dims());
    assertEquals(15 + 72 + 28, train.parameters());
    assertEquals(train.shape(), svd.truncate(Shape.of(1, 3, 4, 1)).shape());
    assertThrows(BadInputException.class, () -> svd.truncate(Shape.of(3, 4, 2)));
  }

  @Property(seed = "9", tries = 60)
  void arraysHoldTheStoredNumbersAndRestore(@ForAll long seed) {
    Case c = new Case(seed, 5, 4);
    Decomposition saved = c.svd().truncate(c.anyShape());
    Map<String, Tensor> arrays = FitArrays.of(saved);
    assertEquals(saved.parameters(), arrays.values().stream().mapToLong(Tensor::size).sum());
    Decomposition restored = new FitArrays(arrays).decomposition(c.format, c.dims, false);
    assertArrayEquals(saved.reconstruct().toArray(), restored.reconstruct().toArray());
    for (String name : arrays.keySet()) {
      Map<String, Tensor> broken = new HashMap<>(arrays);
      long[] lengths = arrays.get(name).dims();
      lengths[0]++;
      broken.put(name, Case.gaussian(c.random, lengths));
      assertThrows(Flaw.class, () -> new FitArrays(broken).decomposition(c.format, c.dims, false));
      broken.remove(name);
      assertThrows(Flaw.class, () -> new FitArrays(broken).decomposition(c.format, c.dims, false));
    }
  }
}
