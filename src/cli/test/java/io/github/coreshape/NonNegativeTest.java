package io.github.coreshape;

import static io.github.coreshape.io.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.coreshape.base.Text;
import io.github.coreshape.cli.Shell;
import io.github.coreshape.cp.PlantedCp;
import io.github.coreshape.fit.nonnegative.Planted;
import io.github.coreshape.io.array.Npz;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.Tables;
import io.github.coreshape.result.Components;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Layouts;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import io.github.coreshape.tucker.Tucker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.Table;

class NonNegativeTest {
  private static final Shape SHAPE = Shape.of(4, 3, 3);
  private static final Tensor X = planted(1, 1e-3).x();
  private static final Fit FIT = parts(X).fit(SHAPE);

  @TempDir Path folder;

  private static Planted planted(long seed, double noise) {
    return Planted.draw(new Random(seed), new long[] {20, 15, 12}, SHAPE, true, noise);
  }

  private static Fitter parts(Tensor x) {
    return CoreShape.on(x).nonNegative();
  }

  private static boolean noted(Fit fit, String piece) {
    return fit.notes().stream().anyMatch(note -> note.contains(piece));
  }

  private static void assertSound(Fit fit, Plain x) {
    Tucker tucker = fit.treated().tucker();
    assertTrue(fit.isNonNegative());
    assertTrue(Arrays.stream(tucker.core().toArray()).allMatch(entry -> entry >= 0));
    tucker
        .factors()
        .forEach(
            (mode, factor) -> {
              assertTrue(Arrays.stream(factor.toArray()).allMatch(entry -> entry >= 0));
              double[] shares = Components.shares(tucker, mode);
              for (int k = 0; k < shares.length; k++) {
                assertEquals(shares[k] > 0 ? 1 : 0, factor.slice(1, k).norm(), 1e-12);
                assertFalse(k > 0 && shares[k] > shares[k - 1] + 1e-12);
              }
            });
    assertEquals(x.rre(Plain.of(fit.reconstruct())), fit.rreOriginal(), 1e-12);
    assertTrue(fit.rreLowerBound().orElse(0) <= fit.rre() + 1e-14, fit.toString());
  }

  @Property(seed = "1", tries = 60)
  void everyGoalGivesSoundPartsInEveryLayout(@ForAll long seed) {
    Random random = new Random(seed);
    long[] dims = Plain.dims(random, 1, 4, 5);
    Plain x = Plain.of(dims, at -> random.nextInt(-3, 30) * random.nextInt(2) + 1);
    int[] ranks = Arrays.stream(dims).mapToInt(dim -> random.nextInt((int) dim) + 1).toArray();
    int mode = random.nextInt(dims.length);
    RankLimits limits = RankLimits.none();
    switch (random.nextInt(4)) {
      case 0 -> {
        limits = limits.whole(mode);
        ranks[mode] = (int) dims[mode];
      }
      case 1 -> limits = limits.fixed(mode, ranks[mode]);
      default -> {}
    }
    Fitter fitter = parts(Layouts.any(random, x)).limits(limits);
    Fit given = fitter.fit(Shape.of(ranks));
    assertSound(given, x);
    assertEquals(Shape.of(ranks), given.shape());

    Fit budgeted = fitter.fit(Budget.of(given.parameters()));
    assertSound(budgeted, x);
    assertTrue(budgeted.parameters() <= given.parameters());
    assertTrue(budgeted.rreLowerBound().orElseThrow() <= given.rre() + 1e-14);

    double asked = Math.min(0.999, given.rre() + 0.05);
    Fit small = fitter.fitMaxRre(asked);
    assertSound(small, x);
    assertTrue(small.rre() <= asked);
    assertTrue(
        small.parametersLowerBound().orElse(0) <= Math.min(small.parameters(), given.parameters()));
    // The bound is for all fits of the answer's size, and not only for the smaller free fit's.
    Fit free = CoreShape.on(x.tensor()).limits(limits).fit(Budget.of(small.parameters()));
    assertTrue(small.rreLowerBound().orElseThrow() <= free.rre() + 1e-14);
    new ShapeSpace(dims, limits).checkShape(budgeted.shape().toArray());
    new ShapeSpace(dims, limits).checkShape(small.shape().toArray());
  }

  @Property(seed = "1", tries = 12)
  void plantedPartsComeBack(@ForAll long seed, @ForAll boolean noisy) {
    Planted planted = planted(seed, noisy ? 1e-4 : 0);
    Fit fit = parts(planted.x()).fit(SHAPE);
    assertEquals(1, planted.match(fit), noisy ? 5e-3 : 1e-6);
    assertTrue(fit.rre() < (noisy ? 1.1e-4 : 1e-11), fit.toString());
    assertFalse(noted(fit, "are negative"));
  }

  /** The errors are those of TensorLy 0.10.0's non_negative_tucker_hals after 100 iterations. */
  @ParameterizedTest
  @CsvSource({"kinetic, 3x3x3x3, 0.0020893", "indian-pines, 8x8x4, 0.014199"})
  void theErrorIsBelowTensorLys(String sample, String shape, double theirs) {
    assumeTrue(Files.isDirectory(Samples.folder()), "Skipped: run 'coreshape samples'.");
    assertTrue(parts(Samples.named(sample)).withoutBound().fit(Shape.parse(shape)).rre() < theirs);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void aLongModeGetsPartsAsGoodAsTheFreeFit(int rank) {
    Random random = new Random(1);
    Plain x = Plain.of(PlantedCp.nonNegative(random, new long[] {4000, 6, 5}, 2, 0).x());
    double mean = Arrays.stream(x.values).average().orElseThrow();
    Arrays.setAll(x.values, i -> x.values[i] + 0.2 * mean * random.nextDouble());
    Shape shape = Shape.of(rank, 6, 5);
    Fit fit = parts(x.tensor()).fit(shape);
    assertSound(fit, x);
    assertEquals(1, fit.rre() / CoreShape.fit(x.tensor(), shape).rre(), 0.01);
  }

  /** Waves on a ring have rank 3, but three non-negative parts cannot make them. */
  @Test
  void ranksAreChosenByTheNonNegativeError() {
    Tensor x =
        Plain.of(
                new long[] {24, 24, 4},
                at -> (1 + Math.cos((at[0] - at[1]) * Math.PI / 12)) * (1 + at[2]))
            .tensor();
    Fit free = CoreShape.fit(x, Budget.of(450));
    assertEquals(Shape.of(3, 3, 1), free.shape());
    Fit chosen = parts(x).fit(Budget.of(450));
    assertTrue(chosen.rre() < parts(x).fit(free.shape()).rre() / 5, chosen.toString());
    Fit small = parts(x).fitMaxRre(0.003);
    assertTrue(small.rre() <= 0.003 && small.parameters() < 450, small.toString());
    assertTrue(noted(small, "with " + (small.parameters() - free.parameters()) + " numbers fewer"));
    assertEquals(
        free.shape(), parts(x).solver(Solver.EXACT).fit(Budget.of(free.parameters())).shape());
  }

  @Test
  void theCostOfTheConstraintIsNoted() {
    Fit free = CoreShape.fit(X, SHAPE);
    assertEquals(free.rreLowerBound(), FIT.rreLowerBound());
    assertEquals(free.certificates(), FIT.certificates());
    assertTrue(
        noted(FIT, Text.number(free.rre())) && noted(FIT, Text.number(FIT.rre() - free.rre())));
    assertFalse(free.isNonNegative());
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-200, 1e200})
  void theUnitDoesNotMatter(double unit) {
    Fit fit = parts(Plain.of(X).scaled(unit).tensor()).fit(SHAPE);
    assertEquals(FIT.rre(), fit.rre(), 1e-6);
    assertArrayEquals(Components.shares(FIT.tucker(), 0), Components.shares(fit.tucker(), 0), 1e-3);
  }

  @Test
  void negativeTensorsGetANoteAndZerosDoNot() {
    Fit negative =
        parts(Plain.of(new long[] {4, 5, 3}, at -> -1 - at[0]).tensor()).fit(Budget.of(40));
    assertEquals(1, negative.rre(), 1e-14);
    assertTrue(noted(negative, "60 of 60 entries are negative"));
    Tensor mixed = Tensor.of(new double[] {3, -4, 0, 0}, 2, 2);
    assertEquals(0.64, parts(mixed).fitMaxRre(0.65).rre(), 1e-12);
    assertRefused(() -> parts(mixed).fitMaxRre(0.6), "negative entries alone cost 0.64");
    Fitter zeros = parts(Tensor.of(new double[24], 2, 3, 4));
    for (Fit fit :
        List.of(zeros.fit(Shape.of(2, 2, 2)), zeros.fit(Budget.of(20)), zeros.fitMaxRre(0.1))) {
      assertEquals(0, fit.rre());
      assertEquals(0, fit.reconstruct().norm());
      assertFalse(noted(fit, "are negative"));
    }
  }

  @Test
  void scalesAndZeroFilledGapsAreKept() {
    assertSound(parts(X).scale(1).fit(Budget.of(250)), Plain.of(X));
    Plain gappy = Plain.of(X);
    gappy.values[7] = Double.NaN;
    Tensor x = gappy.tensor();
    gappy.values[7] = 0;
    assertSound(parts(x).missing(Missing.ZERO).fit(SHAPE), gappy);
    assertRefused(() -> parts(x).fit(SHAPE), "NaN");
  }

  @Test
  void whatCannotBeRightIsRefused() {
    assertRefused(() -> parts(X).center(0).fit(SHAPE), "below the mean");
    assertRefused(() -> parts(X).missing(Missing.IMPUTE).fit(SHAPE), "needs every entry");
    assertRefused(
        () -> parts(X).format("tt").fit(Budget.of(300)), "Only the formats tucker and cp");
    assertRefused(() -> parts(X).fitCompact(0.1), "orthonormal");
    assertRefused(() -> parts(X).fit(ByteBudget.of(900)), "orthonormal");
    assertRefused(() -> parts(planted(1, 0).x()).fitMaxRre(1e-20), "cannot see errors below");
    assertRefused(() -> Hooi.standard().refine(X, FIT.tucker()), "orthonormal");
    assertRefused(() -> Projection.core(FIT, X), "need not be non-negative");
    Tensor ring =
        Plain.of(new long[] {8, 8}, at -> 1 + Math.cos((at[0] - at[1]) * Math.PI / 4)).tensor();
    assertRefused(
        () -> parts(ring).limits(RankLimits.none().atMost(0, 3)).fitMaxRre(1e-4), "largest ranks");
  }

  @Test
  void aShareIsWhatATermAddsToTheEnergy() {
    Tensor whole = FIT.reconstruct();
    Table table = Tables.coreEntries(FIT, 36);
    double[] ofComponents = new double[4];
    for (int row = 0; row < 36; row++) {
      long[] at = new long[3];
      for (int mode = 0; mode < 3; mode++) {
        at[mode] = Long.parseLong(table.column(mode).getString(row));
      }
      Tensor alone =
          Plain.of(
                  new long[] {4, 3, 3}, i -> Arrays.equals(i, at) ? FIT.tucker().core().get(at) : 0)
              .tensor();
      double share = Projection.expand(FIT, alone).inner(whole) / whole.inner(whole);
      assertEquals(share, table.doubleColumn("share").get(row), 1e-12);
      assertFalse(row > 0 && share > table.doubleColumn("share").get(row - 1) + 1e-12);
      ofComponents[(int) at[0]] += share;
    }
    assertArrayEquals(ofComponents, Components.shares(FIT.tucker(), 0), 1e-12);
  }

  /** A row is best if the error is flat along its positive entries, and rises along its zeros. */
  @Property(seed = "1", tries = 60)
  void aProjectedRowIsTheBestNonNegativeOne(@ForAll long seed, @ForAll boolean gap) {
    Random random = new Random(seed);
    int rank = random.nextInt(1, 9); // Over 6 the basic slices are dependent.
    Tensor x = Plain.of(new long[] {9, 6, 5}, at -> Math.pow(random.nextDouble(), 4)).tensor();
    Fit fit = parts(x).withoutBound().fit(Shape.of(rank, 3, 2));
    Plain slices = Plain.of(new long[] {2, 6, 5}, at -> random.nextDouble(-0.3, 1));
    slices.values[37] = gap ? Double.NaN : 0;
    Projection projection = Projection.of(fit, slices.tensor(), 0);
    double[] rebuilt = projection.reconstruct().toArray();
    Arrays.setAll(
        rebuilt, at -> Double.isNaN(slices.values[at]) ? 0 : slices.values[at] - rebuilt[at]);
    for (int slice = 0; slice < (Double.isNaN(projection.rres()[1]) ? 1 : 2); slice++) {
      Tensor residual = Tensor.of(rebuilt, 2, 6, 5).slice(0, slice);
      for (int k = 0; k < rank; k++) {
        double[] unit = new double[rank];
        unit[k] = 1;
        double pull = residual.inner(Projection.slices(fit, Tensor.of(unit, rank), 0).slice(0, 0));
        double entry = projection.rows().get(slice, k);
        assertTrue(entry >= 0 && (entry > 0 ? Math.abs(pull) : pull) < 1e-8, entry + ", " + pull);
      }
    }
  }

  @Test
  void theCommandsKeepTheConstraintThroughAFile() throws IOException {
    Shell shell = new Shell(folder);
    TensorFiles.write(X, folder.resolve("x.npy"));
    JsonNode json =
        shell.run("fit @x.npy --shape 4x3x3 --non-negative --out @fit.npz --json").json();
    assertTrue(json.get("non_negative").booleanValue());
    Fit back = FitFiles.read(folder.resolve("fit.npz"));
    assertSound(back, Plain.of(X));
    assertEquals(FIT.toString(), back.toString());
    // An earlier release would project on it without the constraint, so it must refuse the file.
    try (Npz npz = new Npz(folder.resolve("fit.npz"))) {
      assertTrue(npz.text("meta", 1 << 20).contains("\"format_version\":3"));
    }
    assertEquals(0, shell.run("project @fit.npz @x.npy --mode 0 --out @rows.npy").exit());
    double[] rows = TensorFiles.read(folder.resolve("rows.npy")).toArray();
    assertArrayEquals(FIT.factor(0).toArray(), rows, 5e-3);
    assertEquals(0, Arrays.stream(rows).min().orElseThrow());

    Tucker free = CoreShape.fit(X, SHAPE).tucker();
    Tucker mislabelled = new Tucker(free.core(), free.factors(), true);
    FitFiles.write(new Fit(FIT.result().with(mislabelled)), folder.resolve("bad.npz"));
    assertRefused(() -> FitFiles.read(folder.resolve("bad.npz")), "negative entry");
  }

  /** This file must open in every later release. Never write it again. */
  @Test
  void aSavedFitStillOpens() {
    Fit fit = FitFiles.read(Path.of("src/library/test/resources/saved/fits-v3/parts.npz"));
    assertTrue(fit.isNonNegative());
    assertArrayEquals(new double[] {1, 2, 0, 2, 4, 0, 0, 1, 3}, fit.reconstruct().toArray(), 1e-4);
  }

  @Test
  void theNoteOnALargeMeanDoesNotAdviseCentring() {
    Random random = new Random(1);
    Fit fit =
        parts(Plain.of(new long[] {8, 8, 8}, at -> 100 + random.nextDouble()).tensor())
            .fit(Shape.of(1, 1, 1));
    assertTrue(noted(fit, "holds most of the norm") && !noted(fit, "--center"));
  }
}
