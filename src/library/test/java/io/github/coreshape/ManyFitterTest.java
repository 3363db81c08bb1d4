package io.github.coreshape;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.plotly.PlotlyJson;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import tech.tablesaw.api.Table;

public class ManyFitterTest {
  private static Map<String, Tensor> layers() {
    return new TreeMap<>(
        Map.of(
            "a.conv", Samples.synthetic(1, 24, 16, 3, 3),
            "a.small", Samples.synthetic(2, 4, 3, 2),
            "b.conv", Samples.synthetic(3, 40, 30, 3, 3),
            "b.matrix", Samples.synthetic(4, 60, 35),
            "bias", Samples.synthetic(5, 1, 40)));
  }

  /** Fits every shape with every set of whole modes, and returns the least RRE of each size. */
  public static double[] leastBySize(Tensor x, Hooi hooi) {
    double[] least = new double[(int) x.size() + 1];
    Arrays.fill(least, 0, (int) x.size(), Double.POSITIVE_INFINITY);
    for (long at = 0; at < x.size() - 1; at++) {
      int[] ranks = Arrays.stream(Dims.index(x.dims(), at)).mapToInt(i -> (int) i + 1).toArray();
      RankLimits limits = RankLimits.none();
      for (int mode = 0; mode < ranks.length; mode++) {
        limits = ranks[mode] == x.dim(mode) ? limits.whole(mode) : limits;
      }
      Fit fit = CoreShape.on(x).limits(limits).hooi(hooi).withoutBound().fit(Shape.of(ranks));
      for (long size = fit.parameters(); size <= x.size(); size++) {
        least[(int) size] = Math.min(least[(int) size], fit.rre());
      }
    }
    return least;
  }

  /** Returns the least mean of any split of a budget that keeps both RREs under their caps. */
  private static double bestSplit(
      Tensor a, Tensor b, double weight, int budget, Hooi hooi, double cap) {
    double[] ofA = leastBySize(a, hooi);
    double[] ofB = leastBySize(b, hooi);
    double share = (double) budget / (a.size() + b.size());
    double mean = (weight + 1) / 2;
    double capOfA = cap * Math.max(1, mean / weight) * atShare(ofA, share);
    double capOfB = cap * Math.max(1, mean) * atShare(ofB, share);
    double best = Double.POSITIVE_INFINITY;
    for (int size = 0; size <= Math.min(budget, a.size()); size++) {
      double other = ofB[(int) Math.min(b.size(), budget - size)];
      if (ofA[size] <= capOfA && other <= capOfB) {
        best = Math.min(best, weight * ofA[size] + other);
      }
    }
    return best / (weight + 1);
  }

  private static double atShare(double[] least, double share) {
    int room = (int) (share * (least.length - 1));
    return Arrays.stream(least).skip(room).filter(Double::isFinite).findFirst().orElseThrow();
  }

  /** One large matrix of noise among small ones, which the mean alone would cut to rank 1. */
  private static Map<String, Tensor> withALargeOne() {
    Map<String, Tensor> tensors = new TreeMap<>();
    tensors.put("large", Samples.synthetic(9, new long[] {900, 40}, 0.8, 0.05));
    for (int i = 0; i < 12; i++) {
      tensors.put("small" + i, Samples.synthetic(i, new long[] {50, 40}, 0.3, 0.05));
    }
    return tensors;
  }

  @Test
  void noTensorIsGivenUpForTheMeanUnlessItsWeightAsks() {
    Map<String, Tensor> tensors = withALargeOne();
    ManyFitter all = CoreShape.onAll(tensors);
    for (Fits fits : List.of(all.fit(Budget.percent(50)), all.fitMaxRre(0.05))) {
      double share = fits.parameters() / 60_000.0;
      double lost = 0;
      double norms = 0;
      for (String name : tensors.keySet()) {
        Tensor x = tensors.get(name);
        double rre = fits.byName().get(name).decomposition().rre(x);
        int equal = (int) (share * (double) x.size() / (double) (x.dim(0) + x.dim(1)));
        assertTrue(rre <= 1.5 * Hosvd.of(x).tail(1, equal), name);
        lost += rre * x.norm() * x.norm();
        norms += x.norm() * x.norm();
      }
      assertEquals(lost / norms, fits.totalRre(), 1e-12);
      var worst =
          Collections.max(fits.byName().entrySet(), Comparator.comparing(e -> e.getValue().rre()));
      assertTrue(fits.toString().contains("worst tensor is \"" + worst.getKey()), fits.toString());
    }
    Table asked = all.weight("large", 0.01).fit(Budget.percent(50)).table();
    assertTrue(asked.doubleColumn("rre").get(0) > 2 * asked.doubleColumn("equal_rre").get(0));
  }

  @Test
  void aFillValueIsAskedAbout() {
    double[] values = Samples.synthetic(1, 30, 20).toArray();
    values[77] = 9.96921e36;
    ManyFitter all = CoreShape.onAll(Map.of("sea", Tensor.of(values, 30, 20)));
    assertRefused("fill value 9.96921e36", () -> all.fit(Budget.of(200)));
    assertEquals(0, all.keepOutliers().fit(Budget.of(200)).meanRre(), 1e-20);
  }

  @Property(tries = 8, seed = "3")
  void bruteForceLiesBetweenTheBoundAndTheAnswer(@ForAll long seed) {
    Random random = new Random(seed);
    Tensor a = Samples.synthetic(seed, random.nextInt(4, 8), random.nextInt(2, 5), 3);
    Tensor b = Samples.synthetic(seed + 1, random.nextInt(3, 9), 1, random.nextInt(3, 7));
    int budget = random.nextInt(30, (int) (a.size() + b.size()));
    double weight = random.nextDouble(0.2, 5);
    Fits fits = CoreShape.onAll(Map.of("a", a, "b", b)).weight("a", weight).fit(Budget.of(budget));
    assertTrue(fits.parameters() <= budget);
    double measured =
        weight * fits.byName().get("a").decomposition().rre(a)
            + fits.byName().get("b").decomposition().rre(b);
    assertEquals(measured / (weight + 1), fits.meanRre(), 1e-12);
    assertTrue(fits.meanRre() <= bestSplit(a, b, weight, budget, new Hooi(0, 0), 1.5) + 1e-12);
    assertTrue(fits.meanRreLowerBound() <= bestSplit(a, b, weight, budget, Hooi.standard(), 1e30));
  }

  @Test
  void numbersThatBuyNothingAreNoted() {
    Map<String, Tensor> matrix = Map.of("m", Samples.synthetic(1, 30, 20));
    assertTrue(
        CoreShape.fitAll(matrix, Budget.of(140))
            .notes()
            .get(0)
            .startsWith("40 numbers of the budget are unspent"));
    assertEquals(List.of(), CoreShape.fitAll(matrix, Budget.of(150)).notes());
  }

  @Test
  void theBudgetIsFilledAndBeatsEqualShares() {
    Fits fits = CoreShape.fitAll(layers(), Budget.of(4_000));
    assertEquals(
        List.of("a.conv", "a.small", "b.conv", "b.matrix"), List.copyOf(fits.byName().keySet()));
    assertTrue(fits.parameters() >= 3_980 && fits.parameters() <= 4_000, fits.toString());
    assertTrue(fits.meanRre() < fits.table().doubleColumn("equal_rre").mean());
    assertTrue(fits.meanRreLowerBound() > 0.5 * fits.meanRre(), fits.toString());
    assertEquals(24, fits.byName().get("a.small").parameters());
    assertEquals(0, fits.byName().get("a.small").rre());
    Fit matrix = fits.byName().get("b.matrix");
    int rank = matrix.shape().rank(1);
    assertEquals(rank * (60L + 35), matrix.parameters());
    assertEquals(Hosvd.of(layers().get("b.matrix")).tail(0, rank), matrix.rre(), 1e-12);
    assertEquals(List.of(), fits.notes());
    assertTrue(PlotlyJson.of(fits.plot()).contains("b.matrix"));
  }

  @Test
  void anErrorIsReachedWithAboutTheNumbersOfTheBudgetThatGaveIt() {
    Fits within = CoreShape.fitAll(layers(), Budget.of(4_000));
    Fits reaching = CoreShape.onAll(layers()).fitMaxRre(within.meanRre());
    assertTrue(reaching.meanRre() <= within.meanRre());
    assertEquals(4_000, (double) reaching.parameters(), 80);
    assertTrue(reaching.meanRreLowerBound() <= reaching.meanRre());
  }

  @Test
  void optionsChooseWeighAndKeepWhole() {
    ManyFitter convs = CoreShape.onAll(layers()).match("?.c*").whole(2).whole(3);
    Fits even = convs.fit(Budget.percent(15));
    assertEquals(List.of("a.conv", "b.conv"), List.copyOf(even.byName().keySet()));
    assertEquals(0.15 * (3_456 + 10_800), (double) even.parameters(), 20);
    assertTrue(even.byName().values().stream().allMatch(fit -> fit.tucker().isWhole(3)));
    assertFalse(even.byName().get("b.conv").tucker().isWhole(0));
    Fits heavy = convs.weight("b.*", 20).fit(Budget.percent(15));
    assertTrue(heavy.byName().get("b.conv").rre() < even.byName().get("b.conv").rre());
  }

  @Test
  void theEndsOfTheRangeAndDegenerateTensorsWork() {
    Fits all = CoreShape.fitAll(layers(), Budget.percent(100));
    assertEquals(0, all.meanRre());
    assertEquals(0, all.meanRreLowerBound());
    assertEquals(46 + 9 + 76 + 95, CoreShape.fitAll(layers(), Budget.of(226)).parameters());
    double[] ones = new double[600];
    Arrays.fill(ones, 1e200);
    Map<String, Tensor> flat =
        Map.of("zeros", Tensor.of(new double[600], 10, 10, 6), "ones", Tensor.of(ones, 20, 30));
    assertEquals(0, CoreShape.fitAll(flat, Budget.percent(10)).meanRre(), 1e-25);
    assertEquals(26 + 50, CoreShape.onAll(flat).fitMaxRre(1e-20).parameters());
  }

  private static void assertRefused(String cause, Executable call) {
    String message = assertThrows(BadInputException.class, call).getMessage();
    assertTrue(message.contains(cause), message);
  }

  @Test
  void badCallsNameTheirCause() {
    ManyFitter all = CoreShape.onAll(layers());
    Budget budget = Budget.percent(20);
    assertRefused("the least is 226", () -> all.fit(Budget.of(225)));
    assertRefused("\"a.(\" matches none", () -> all.match("a.*").match("a.(").fit(budget));
    assertRefused("\"b*\" matches none", () -> all.match("a*").weight("b*", 2).fit(budget));
    assertRefused("out of range", () -> all.weight("*", 0));
    assertRefused("out of range", () -> all.fitMaxRre(1));
    assertRefused("mode 4", () -> all.whole(4).fit(budget));
    assertRefused("no real array", () -> CoreShape.fitAll(Map.of(), budget));
    Tensor gaps = Tensor.of(new double[] {1, 2, Double.NaN, 4}, 2, 2);
    assertRefused(
        "\"sea\" holds missing", () -> CoreShape.fitAll(Map.of("sea", gaps), Budget.of(4)));
  }

  /** The caps rise with the size, and must not drive it up until all is stored as it is. */
  @Property(tries = 6, seed = "5")
  void anErrorIsNotOvershot(@ForAll @DoubleRange(min = 0.02, max = 0.3) double rre) {
    Fits fits = CoreShape.onAll(layers()).fitMaxRre(rre);
    assertTrue(fits.meanRre() <= rre && fits.meanRre() > 0.8 * rre, fits.toString());
    assertTrue(fits.meanRre() <= fits.table().doubleColumn("equal_rre").mean(), fits.toString());
  }

  @Test
  void theLeastBudgetServesATensorWithALongMode() {
    Map<String, Tensor> tall = Map.of("tall", Samples.synthetic(1, 65_536, 3, 3));
    long least = 65_536 + 3 + 3; // The long mode stays whole.
    assertEquals(least, CoreShape.fitAll(tall, Budget.of(least)).parameters());
  }
}
