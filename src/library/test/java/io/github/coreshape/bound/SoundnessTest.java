package io.github.coreshape.bound;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Fitter;
import io.github.coreshape.multilinear.Synthetic;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.storage.Gram;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Layouts;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No decomposition that can be found, at any shape, is below what the certificates prove. */
class SoundnessTest {
  private static final int STARTS = 4;

  /** Returns noise, tied values, an exact low rank, or a decaying spectrum. */
  private static Plain awkward(Random random) {
    long[] dims = random.longs(random.nextInt(2, 5), 1, 6).toArray();
    return switch (random.nextInt(5)) {
      case 0 -> Plain.random(random, dims);
      case 1 -> Plain.of(dims, i -> Arrays.stream(i).distinct().count() == 1 ? 1 : 0);
      case 2 -> Plain.of(dims, i -> Arrays.stream(i).sum() % 3 == 0 ? 1 : 0);
      case 3 -> Plain.ofRank(random, dims, random.longs(dims.length, 1, 3).toArray());
      default -> Plain.of(Synthetic.of(random.nextLong(), 1, 0.01, dims));
    };
  }

  private static List<int[]> allShapes(long[] dims) {
    List<int[]> shapes = new ArrayList<>();
    Plain.of(
        dims,
        index -> shapes.add(Arrays.stream(index).mapToInt(i -> (int) i + 1).toArray()) ? 0 : 1);
    return shapes;
  }

  /** Returns the least error of HOOI from the HOSVD and from random starts, entry by entry. */
  private static double leastError(Plain x, int[] ranks, Random random) {
    Tensor tensor = x.tensor();
    double least = 1;
    for (int start = 0; start < STARTS; start++) {
      Tensor from = start == 0 ? tensor : Plain.random(random, x.dims).tensor();
      Tucker first = Hosvd.of(from).truncate(Shape.of(ranks));
      Tucker fit = Hooi.paper().refine(tensor, first).tucker();
      least = Math.min(least, x.rre(Plain.of(fit.reconstruct())));
    }
    return least;
  }

  private static int[] any(List<int[]> shapes, Random random) {
    return shapes.get(random.nextInt(shapes.size()));
  }

  @Property(seed = "1", tries = 40)
  void certificatesHoldAtEveryShapeAndScale(@ForAll long seed) {
    Random random = new Random(seed);
    Plain x = awkward(random);
    double unit = new double[] {1, 1e-200, 1e200}[random.nextInt(3)];
    ShapeSpace space = new ShapeSpace(x.dims, RankLimits.none());
    Prover prover =
        Prover.of(
            new ModeSpectra(x.scaled(unit).tensor(), mode -> Integer.MAX_VALUE, Precision.DOUBLE),
            space);
    List<int[]> shapes = allShapes(x.dims);
    for (int round = 0; round < 4; round++) {
      prover.serve(any(shapes, random), 1, 0);
    }
    long budget = space.cost(any(shapes, random));
    double within = prover.within(budget);
    for (int[] ranks : shapes) {
      if (prover.at(ranks) > 0 || space.cost(ranks) <= budget) {
        double least = leastError(x, ranks, random);
        assertTrue(prover.at(ranks) <= least, Arrays.toString(ranks));
        assertTrue(space.cost(ranks) > budget || within <= least, Arrays.toString(ranks));
      }
    }
  }

  @Property(seed = "2", tries = 40)
  void aFitsBoundsHoldUnderLimitsAndInEveryStorage(@ForAll long seed) {
    Random random = new Random(seed);
    Plain x = Layouts.wholeNumbers(random, random.longs(3, 2, 6).toArray());
    RankLimits limits =
        List.of(RankLimits.none(), RankLimits.none().whole(1), RankLimits.none().atMost(0, 2))
            .get(random.nextInt(3));
    ShapeSpace space = new ShapeSpace(x.dims, limits);
    List<int[]> shapes = allShapes(x.dims);
    shapes.removeIf(ranks -> ranks[1] < space.least(1) || (space.isLimited(0) && ranks[0] > 2));
    int[] some = any(shapes, random);
    double maxRre = Math.min(0.99, 1.05 * leastError(x, some, random) + 0.01);
    Fitter fitter = CoreShape.on(Layouts.any(random, x)).limits(limits);
    double bound = fitter.fit(Budget.of(space.cost(some))).rreLowerBound().orElseThrow();
    long fewest = fitter.fitMaxRre(maxRre).parametersLowerBound().orElseThrow();
    for (int[] ranks : shapes) {
      long cost = space.cost(ranks);
      if (cost <= space.cost(some) || cost < fewest) {
        double least = leastError(x, ranks, random);
        assertTrue(cost > space.cost(some) || bound <= least, Arrays.toString(ranks));
        assertTrue(cost >= fewest || least > maxRre, Arrays.toString(ranks));
      }
    }
  }

  /** The branch and bound may skip no shape, and should give up next to nothing. */
  @Property(seed = "3", tries = 100)
  void theWeakestShapeIsThatOfBruteForce(@ForAll long seed) {
    Random random = new Random(seed);
    long[] dims = random.longs(3, 2, 14).toArray();
    ShapeSpace space = new ShapeSpace(dims, RankLimits.none());
    Hosvd hosvd = Hosvd.of(Synthetic.of(seed, 2 * random.nextDouble(), 0.01, dims));
    Prover prover =
        Prover.of(
            new ModeSpectra(hosvd.tensor(), mode -> Integer.MAX_VALUE, Precision.DOUBLE), space);
    List<int[]> shapes = allShapes(dims);
    long budget = space.cost(any(shapes, random));
    Shape good = PackingSolvers.exact().solve(hosvd.packing(budget)).shape();
    prover.tighten(budget, good.toArray(), hosvd.surrogateRre(good), Prover.USUAL_WORK);
    double least =
        shapes.stream()
            .filter(r -> space.cost(r) <= budget)
            .filter(r -> r[0] <= r[1] * r[2] && r[1] <= r[0] * r[2] && r[2] <= r[0] * r[1])
            .mapToDouble(prover::at)
            .min()
            .orElseThrow();
    assertTrue(prover.within(budget) <= least && prover.within(budget) >= 0.997 * least);
  }

  @Test
  void chargingMoreThanTheCapIsCaught() {
    assertTrue(holdsWithAChargeOf(1));
    assertFalse(holdsWithAChargeOf(3));
  }

  /** Passes on what is above a threshold, and caps the first edge at a multiple of it. */
  private static boolean holdsWithAChargeOf(double multiple) {
    Random random = new Random(4);
    Plain x = Plain.of(Synthetic.of(4, 0.7, 0.01, 5, 4, 3));
    Remainder whole = Remainder.of(x.tensor(), 3);
    Remainder rest = new Shrink(whole, 0, Set.of(0), 1, 3, 1).keeping(3, new Temporaries());
    Spectrum first = LeftSvd.of(x.tensor(), 0, 5, Precision.DOUBLE).spectrum();
    CappedTails charged =
        CappedTails.none(3)
            .charging(0, first, 1, multiple * first.shares()[3])
            .as(rest.charged().certificate(), 0);
    CappedTails tails =
        new Shrink(new Remainder(rest.x(), rest.y(), rest.axes(), charged), 1, Set.of(1), 1, 0, 1)
            .last();
    return allShapes(x.dims).stream()
        .allMatch(ranks -> tails.proven(ranks) <= leastError(x, ranks, random));
  }

  /**
   * Blocks of any mode, again and again, as a reduction takes them; then certificates on what is
   * left.
   */
  @Property(seed = "4", tries = 60)
  void certificatesHoldAfterAnyBlocks(@ForAll long seed) {
    Random random = new Random(seed);
    Plain x = awkward(random);
    Tensor scaled = x.scaled(new double[] {1, 1e-200, 1e200}[random.nextInt(3)]).tensor();
    Remainder rest = Remainder.of(scaled, x.dims.length);
    for (int step = 0; step < 3 && scaled.norm() > 0; step++) {
      int mode = random.nextInt(x.dims.length);
      int rows = (int) rest.rows(Set.of(mode));
      int blocks = random.nextInt(1, Math.min(rows, 3) + 1);
      int kept = random.nextInt(1, rows / blocks + 1);
      rest = new Shrink(rest, mode, Set.of(mode), blocks, kept, 1).keeping(kept, new Temporaries());
    }
    Prover prover =
        new Prover(scaled, new ShapeSpace(x.dims, RankLimits.none()), (edge, rank) -> 1).from(rest);
    List<int[]> shapes = allShapes(x.dims);
    prover.serve(shapes.get(0), 1, 0);
    prover.serve(any(shapes, random), 1, 0);
    for (int[] ranks : shapes) {
      double proven = Math.max(prover.at(ranks), rest.charged().proven(ranks));
      assertTrue(proven == 0 || proven <= leastError(x, ranks, random), Arrays.toString(ranks));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void singlePrecisionBlocksAndLeadingValuesProveNoMoreThanTheTrueTails(int mode) {
    Tensor x = Synthetic.of(mode, 0.75, 0.05, 231, 240, 200);
    Spectrum exact = LeftSvd.of(x, mode, 200, Precision.DOUBLE).spectrum();
    CappedTails single = new Shrink(Remainder.of(x, 1), 0, Set.of(mode), 1, 30, 0.1).last();
    CappedTails inBlocks = new Shrink(Remainder.of(x, 1), 0, Set.of(mode), 2, 0, 0.1).last();
    for (CappedTails lemma : List.of(single, inBlocks)) {
      for (int rank = 1; rank <= 200; rank++) {
        assertTrue(lemma.proven(new int[] {rank}) <= exact.tail(rank), "rank " + rank);
      }
      assertTrue(lemma.proven(new int[] {5}) > 0.8 * exact.tail(5));
    }
    assertEquals(
        Gram.SINGLE_ERROR * (2 + Math.sqrt(30)),
        exact.tail(30) - single.proven(new int[] {30}),
        1e-6);
  }

  @Test
  void aSmallErrorIsProvenInDoublePrecision() {
    Fit fit = CoreShape.fit(Synthetic.of(1, 2, 1e-5, 231, 240, 200), Budget.of(30_000));
    assertTrue(fit.rre() < 1e-4 && fit.rre() < 1.25 * fit.rreLowerBound().orElseThrow(), "" + fit);
  }
}
