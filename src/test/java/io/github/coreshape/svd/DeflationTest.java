package io.github.coreshape.svd;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.tensor.Layouts;
import io.github.coreshape.tensor.ModeProducts;
import io.github.coreshape.tensor.Panels;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Synthetic;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.ObjIntConsumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeflationTest {
  /** The vectors are the true ones, or random, or the true ones but for the strongest. */
  @Property(seed = "1", tries = 300)
  void theTrueTailsLieBetweenItsTwoWhateverTheVectors(@ForAll long seed) {
    Random random = new Random(seed);
    int rows = random.nextInt(8, 40);
    Tensor x = Synthetic.of(seed, random.nextInt(4), Math.pow(0.1, random.nextInt(8)), rows, 9, 7);
    Plain plain = Plain.of(x);
    int count = random.nextInt(2, rows / 2);
    Tensor leading = LeftSvd.of(x, 0, count + 1, Precision.QR).vectors();
    int kind = random.nextInt(3);
    Tensor vectors =
        kind == 2 ? Plain.random(random, rows, count).tensor() : leading.range(1, kind, count);
    Deflation.Tails tails =
        Deflation.prove(WideForm.of(x, 0), vectors.matrix(), 1, random.nextInt(1, rows + 1), null);
    double[] values = plain.singularValues(0);
    for (int rank = 1; rank <= rows; rank++) {
      double tail = Arrays.stream(values).skip(rank).map(v -> v * v).sum() / plain.squaredNorm();
      assertTrue(tails.proven().past(rank) <= tail, "rank " + rank);
      assertTrue(tails.atMost().applyAsDouble(rank) >= tail - 1e-13, "rank " + rank);
    }
  }

  @ParameterizedTest
  @CsvSource({"700,800,30,6000", "3000,600,28,20000", "18000,32,32,80000"})
  void vectorsThatAreNearlyRightGiveTheBoundOfTheWholeSpectra(long a, long b, long c, long budget) {
    Tensor x = Synthetic.of(2, 1, 0.01, a, b, c);
    ShapeSpace space = new ShapeSpace(x.dims(), RankLimits.none());
    ModeSpectra spectra = new ModeSpectra(x, mode -> 24, Precision.DOUBLE);
    LargestTail exact =
        LargestTail.ofTucker(space, budget, (mode, rank) -> spectra.spectrum(mode).tail(rank));
    Map<Integer, Tensor> near = Map.of(0, RangeFinder.of(x, 0, 16), 1, RangeFinder.of(x, 1, 16));
    Map<Integer, Deflation.Tails> proven =
        new Deflations(x, near, ModeProducts.project(x, Map.of(1, near.get(1))))
            .prove(mode -> exact.needed().get(mode) - 1, mode -> 1e18);
    assertEquals(b > 32 ? Set.of(0, 1) : Set.of(0), proven.keySet());
    proven.forEach(
        (mode, tails) -> {
          int rank = exact.needed().get(mode) - 1;
          double share = tails.proven().past(rank) / spectra.spectrum(mode).tail(rank);
          assertTrue(share > 0.999 && share <= 1, "mode " + mode + ": " + share);
        });
  }

  /** Block by block, the last mode would take a read for each fiber and block: 20,000 here. */
  @Test
  void theBlocksOfAFileAreThoseInMemoryAndTakeLongReads() throws IOException {
    Plain plain = Plain.random(new Random(1), 40, 50, 645);
    Tensor file = Layouts.onDisk(plain, ElementType.FLOAT64, false, ByteOrder.LITTLE_ENDIAN);
    for (int mode = 0; mode < 3; mode++) {
      int height = mode == 2 ? 64 : 12;
      ObjIntConsumer<Matrix> mark = (gram, first) -> gram.set(0, 0, gram.get(0, 0) + first);
      RowBlocks expected = RowBlocks.of(Panels.of(plain.tensor(), mode, 1), height, false, mark);
      long before = Layouts.reads("syscr");
      RowBlocks found = RowBlocks.of(Panels.of(file, mode, 1), height, false, mark);
      long calls = Layouts.reads("syscr") - before;
      assertTrue(calls < 1000, calls + " reads in mode " + mode);
      assertArrayEquals(expected.sums(), found.sums(), 1e-12 * expected.sums()[0]);
    }
  }

  @Test
  void aLooseDeflationIsProvenAgainInFull() {
    Tensor x = Synthetic.of(3, 1, 0.01, 700, 800, 30);
    ShapeSpace space = new ShapeSpace(x.dims(), RankLimits.none());
    // A budget that the expected ranks know nothing of leaves the vectors far too few.
    LargestTail expected = new LargestTail(1e-3, List.of(2, 2, 2));
    Map<Integer, Tensor> near = Map.of(0, RangeFinder.of(x, 0, 8), 1, RangeFinder.of(x, 1, 8));
    Proof proof = Proof.of(x, space, 60_000, expected, new Deflations(x, near, null));
    assertEquals(1, proof.within(60_000).bound() / Hosvd.of(x).lowerBound(60_000), 1e-6);
  }
}
