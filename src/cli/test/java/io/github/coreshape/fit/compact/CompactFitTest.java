package io.github.coreshape.fit.compact;

import static io.github.coreshape.codec.Specimens.assertRefused;
import static io.github.coreshape.codec.Specimens.waves;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.coreshape.ByteBudget;
import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.FitFiles;
import io.github.coreshape.Fitter;
import io.github.coreshape.Missing;
import io.github.coreshape.Samples;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.cli.Shell;
import io.github.coreshape.codec.Specimens;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Treated;
import io.github.coreshape.tensor.Layouts;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The two goals, in Java and in the shell. */
class CompactFitTest {
  private static Plain any(Random random) {
    long[] dims = Plain.dims(random, 1, 4, 9);
    return (random.nextBoolean() ? Plain.random(random, dims) : waves(dims));
  }

  private static Fit fit(Random random, Plain x, Function<Fitter, Fit> goal) {
    double scale = Math.scalb(1.0, 800 * (random.nextInt(3) - 1));
    Fitter fitter = CoreShape.on(x.scaled(scale).tensor());
    Fit fit =
        goal.apply(random.nextInt(4) > 0 ? fitter : fitter.limits(RankLimits.none().whole(0)));
    double rre = x.rre(Plain.of(fit.reconstruct()).scaled(1 / scale));
    // A difference of norms, which is what the encoder knows, would be off by some 1e-16.
    assertEquals(rre, fit.rre(), 1e-14 * Math.sqrt(rre) + 1e-30);
    double[] rebuilt = fit.reconstruct().toArray();
    double largest =
        IntStream.range(0, rebuilt.length)
            .mapToDouble(i -> Math.abs(rebuilt[i] / scale - x.values[i]))
            .max()
            .orElseThrow();
    assertEquals(largest, fit.maxAbsError().orElseThrow() / scale, 1e-13);
    assertTrue(fit.rreLowerBound().isEmpty());
    return fit;
  }

  @Property(tries = 60, seed = "4")
  void anErrorIsReached(@ForAll long seed) {
    Random random = new Random(seed);
    double maxRre = Math.pow(10, -25 * Math.pow(random.nextDouble(), 3)) * 0.99;
    assertTrue(fit(random, any(random), fitter -> fitter.fitCompact(maxRre)).rre() <= maxRre);
  }

  @Property(tries = 60, seed = "5")
  void aBudgetIsKeptAndUsed(@ForAll long seed) {
    Random random = new Random(seed);
    long budget = (long) (45 * Math.pow(200, random.nextDouble()));
    Fit fit = fit(random, any(random), fitter -> fitter.fit(ByteBudget.of(budget)));
    long bytes = fit.bytes().orElseThrow();
    assertTrue(
        bytes <= budget && (bytes >= 0.95 * budget || fit.rre() < 1e-27), budget + ": " + fit);
  }

  /**
   * By Shannon, n Gaussian numbers take n/2 · log₂(1/RRE) bits. All slices pay at once, or none.
   */
  @ParameterizedTest
  @CsvSource({"0.9, 3", "0.5, 1.7", "0.01, 1.15", "1e-10, 1.1"})
  void noiseTakesLittleMoreThanItMust(double rre, double most) {
    Tensor noise = Tensor.of(gaussians(27_000), 30, 30, 30);
    double least = 27_000 * -Math.log(rre) / Math.log(2) / 16;
    double ratio = (double) CoreShape.fitCompact(noise, rre).bytes().orElseThrow() / least;
    assertTrue(ratio > 1 && ratio < most, "It takes " + ratio);
  }

  private static double[] gaussians(int count) {
    return DoubleStream.generate(new Random(6)::nextGaussian).limit(count).toArray();
  }

  /**
   * The limits are nine tenths of a plain scheme's: one step, a dead zone, a range coder, no names.
   */
  @ParameterizedTest
  @CsvSource({
    "kinetic, 0.002, 304",
    "kinetic, 0.0005, 8749",
    "fmri, 0.01, 5832",
    "fmri, 0.001, 38802",
    "indian-pines, 0.001, 25928",
    "indian-pines, 0.0001, 298785"
  })
  void realTensorsStaySmall(String sample, double rre, long most) {
    assumeTrue(Files.isDirectory(Samples.folder()), "Skipped: run 'coreshape samples'.");
    Tensor named = Samples.named(sample);
    Tensor x = named.withLabels(ModeLabels.plain(named.order()));
    Fit fit = CoreShape.fitCompact(x, rre);
    assertTrue(fit.rre() <= rre && fit.bytes().orElseThrow() <= most, fit.toString());
    assertTrue(CoreShape.fit(x, ByteBudget.of(most)).rre() <= rre);
  }

  @Test
  void aBudgetBeyondAnExactFitIsLeft() {
    Plain x = Plain.ofRank(new Random(7), new long[] {30, 20, 25}, 3, 4, 2);
    Fit fit = CoreShape.fit(x.tensor(), ByteBudget.parse("100%"));
    assertEquals(Shape.of(3, 4, 2), fit.shape());
    assertTrue(fit.rre() < 1e-27 && fit.bytes().orElseThrow() < 8 * fit.parameters());
  }

  @Test
  void aStreamedTensorIsFittedInLessMemoryThanItTakes() {
    Plain x = Plain.ofRank(new Random(8), new long[] {200, 150, 140}, 6, 5, 4);
    Tensor onDisk = Layouts.onDisk(x, ElementType.FLOAT64, true, ByteOrder.LITTLE_ENDIAN);
    Memory.setLimit(Ledger.used() + (16 << 20));
    Fit fit;
    try {
      fit = CoreShape.fitCompact(onDisk, 1e-4);
    } finally {
      Memory.setLimit(0);
    }
    assertEquals(Shape.of(6, 5, 4), fit.shape());
    assertEquals(1, x.rre(Plain.of(fit.reconstruct())) / fit.rre(), 1e-9);
  }

  @Test
  void theErrorOfACentredFitCountsItsRoundedMeans() {
    Plain x = waves(40, 9, 8);
    Fit fit = CoreShape.on(x.tensor()).center(1).fit(ByteBudget.of(700));
    Plain mean = Plain.of(new long[] {9, 9}, index -> 1.0 / 9);
    double centred = x.rre(x.times(1, mean));
    double original = x.rre(Plain.of(fit.reconstruct()));
    assertEquals(1, original / fit.rreOriginal(), 1e-9);
    assertEquals(1, original / centred / fit.rre(), 1e-9);
    assertEquals(683, (double) fit.bytes().orElseThrow(), 17);
  }

  @Test
  void theErrorIsThatOfTheDecodedFileToItsLastDigits() {
    Plain x = waves(30, 9, 8);
    Arrays.setAll(x.values, i -> x.values[i] + 5000);
    Fit fit = CoreShape.fitCompact(x.tensor(), 4e-7);
    assertEquals(1, x.rre(Plain.of(fit.reconstruct())) / fit.rre(), 1e-12);
  }

  @Test
  void oneSweepIsMade() {
    Fitter fitter = CoreShape.on(waves(30, 9, 8).tensor());
    byte[] none = Treated.of(fitter.hooi(new Hooi(0, 0)).fitCompact(0.01).decomposition()).file();
    byte[] one = Treated.of(fitter.hooi(new Hooi(1, 0)).fitCompact(0.01).decomposition()).file();
    assertFalse(Arrays.equals(none, one));
  }

  @Test
  void aFitThatIsWorseThanNoneSaysWhatTookItsBytes() {
    // The means across the short mode are noise, and 20 times the rest.
    Plain means = Plain.random(new Random(9), 60, 11);
    Plain x = Plain.of(new long[] {60, 2, 11}, at -> 20 * means.get(at[0], at[2]) + at[1]);
    Fit fit = CoreShape.on(x.tensor()).center(1).fit(ByteBudget.of(200));
    String note = fit.notes().get(0);
    assertTrue(fit.rre() > 1 && note.contains("no better than none"), fit + note);
    assertTrue(note.matches(".*\\b1\\d\\d for the means.*leave the centring out.*"), note);
  }

  @Test
  void rankLimitsHold() {
    Fitter fitter =
        CoreShape.on(waves(20, 9, 8).tensor()).limits(RankLimits.none().atMost(0, 2).fixed(1, 7));
    Fit fit = fitter.fit(ByteBudget.of(50_000));
    assertEquals("2x7", fit.shape().toString().substring(0, 3));
    assertTrue(fit.notes().get(0).contains("rank limits"), fit.notes().toString());
    assertRefused(() -> fitter.fitCompact(1e-6), "out of reach");
  }

  @Test
  void whatCannotBeDoneIsRefusedByCause() {
    Fitter fitter = CoreShape.on(Specimens.sensors(Double.NaN));
    assertRefused(() -> fitter.fitCompact(0.1), "missing");
    assertRefused(() -> fitter.missing(Missing.IMPUTE).fitCompact(0.1), "cannot impute");
    Fitter zeros = fitter.missing(Missing.ZERO);
    assertRefused(() -> zeros.format("tt").fitCompact(0.1), "Tucker");
    assertRefused(() -> zeros.solver(Solver.GREEDY).fit(ByteBudget.of(900)), "by bytes");
    assertRefused(() -> zeros.fit(ByteBudget.of(60)), "names and labels");
    Tensor constant = Tensor.of(new double[] {1, 2, 1, 2}, 2, 2);
    assertRefused(() -> CoreShape.on(constant).center(0).fitCompact(0.1), "whole tensor");
  }

  @ParameterizedTest
  @CsvSource({
    "50kB, 50000", "1.5 MB, 1500000", "64KiB, 65536", "2mib, 2097152", "1GiB, 1073741824",
    "0.3KiB, 307", "900, 900", "900B, 900", "1%, 84100", "100x, 84100"
  })
  void sizesAreRead(String text, long bytes) {
    ByteBudget budget = ByteBudget.parse(text);
    assertEquals(bytes, budget.bytes(8_410_000));
    assertEquals(budget, ByteBudget.parse(budget.toString()));
  }

  @ParameterizedTest
  @CsvSource({"0kB", "-5", "kB", "'1,5MB'", "2.5", "3 parsecs", "99999999999999GB"})
  void otherSizesAreRefused(String text) {
    assertRefused(() -> ByteBudget.parse(text), "is not a size");
  }

  @Test
  void theShellSavesRestoresAndProjects(@TempDir Path folder) throws IOException {
    Shell shell = new Shell(folder);
    Plain x = waves(40, 9, 8);
    TensorFiles.write(x.tensor(), folder.resolve("x.npy"));
    JsonNode answer = shell.run("fit @x.npy --max-bytes 4% --out @x.csz --json").json();
    assertEquals(Files.size(folder.resolve("x.csz")), answer.get("bytes").longValue());
    assertEquals(0.039 * 8 * 2880, answer.get("bytes").doubleValue(), 0.001 * 8 * 2880);
    assertTrue(answer.get("rre_lower_bound").isNull());
    for (String call :
        new String[] {
          "restore @x.csz --out @y.npy",
          "restore @x.csz --slice 2=3 --out @slice.npy",
          "restore @x.csz --out @x.npz",
          "project @x.csz @y.npy --mode 0 --out @rows.npy"
        }) {
      assertEquals(0, shell.run(call).exit(), call);
    }
    Tensor restored = TensorFiles.read(folder.resolve("y.npy"));
    assertEquals(1, x.rre(Plain.of(restored)) / answer.get("rre").doubleValue(), 1e-9);
    assertClose(restored.slice(2, 3), TensorFiles.read(folder.resolve("slice.npy")));
    Fit plain = FitFiles.read(folder.resolve("x.npz"));
    assertClose(restored, plain.reconstruct());
    assertClose(plain.factor(0), TensorFiles.read(folder.resolve("rows.npy")));
  }

  private static void assertClose(Tensor expected, Tensor actual) {
    assertArrayEquals(expected.toArray(), actual.toArray(), 1e-8);
  }

  @Test
  void theShellStatesSizesAndRefusesMixedCalls(@TempDir Path folder) throws IOException {
    Shell shell = new Shell(folder);
    TensorFiles.write(waves(40, 9, 8).tensor(), folder.resolve("x.npy"));
    String large = shell.run("fit @x.npy --budget 50% --out @x.npz").out();
    assertTrue(large.contains("against 23,040") && large.contains("--compact"), large);
    assertFalse(shell.run("fit @x.npy --shape 1x1x1 --out @x.npz").out().contains("--compact"));
    String compact = shell.run("fit @x.npy --max-rre 0.01 --compact").out();
    assertTrue(compact.contains("after decoding") && !compact.contains("can be below"), compact);
    for (String options :
        new String[] {
          "--max-rre 0.1 --out @a.csz",
          "--max-rre 0.1 --compact --out @a.npz",
          "--budget 100 --compact",
          "--max-bytes 1kB --max-rre 0.1",
          "--max-bytes 10",
          "--max-bytes 1kB --format ht"
        }) {
      Shell.Run run = shell.run("fit @x.npy " + options);
      assertEquals(2, run.exit(), options);
      assertEquals(1, run.err().lines().count(), run.err());
    }
  }
}
