package io.github.coreshape.fit.compact;

import static io.github.coreshape.codec.Specimens.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.coreshape.ByteBudget;
import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.FitFiles;
import io.github.coreshape.FitPart;
import io.github.coreshape.Fitter;
import io.github.coreshape.Missing;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.cli.Shell;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.tensor.Layouts;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compact fits with {@link Missing#KEEP}. */
class KeptGapsTest {
  @TempDir Path folder;

  /** Returns the RRE at the observed entries, and checks that exactly the others are NaN. */
  private static double observedRre(Plain x, Fit fit) {
    double[] rebuilt = fit.reconstruct().toArray();
    double[] sums = {0, 0};
    for (int i = 0; i < rebuilt.length; i++) {
      assertEquals(Double.isNaN(x.values[i]), Double.isNaN(rebuilt[i]));
      if (!Double.isNaN(rebuilt[i])) {
        sums[0] += Math.pow(x.values[i] - rebuilt[i], 2);
        sums[1] += Math.pow(x.values[i], 2);
      }
    }
    return sums[0] / sums[1];
  }

  /** Returns warm and cold waves over time on a map, with a round island. */
  private static Plain ocean(double offset, long... dims) {
    return Plain.of(
        dims,
        at ->
            Math.hypot(at[1] - dims[1] / 3.0, at[2] - dims[2] / 2.0) < dims[1] / 4.0
                ? Double.NaN
                : offset + Math.cos(at[1] / 9.0) + Math.sin(at[2] / 5.0 - at[0] / 3.0));
  }

  @Property(tries = 25, seed = "11")
  void anyGapsComeBackAndCountInNoError(@ForAll long seed) {
    Random random = new Random(seed);
    Plain x = Layouts.wholeNumbers(random, Plain.dims(random, 1, 5, 5));
    // Some patterns repeat along the first modes.
    int period = random.nextBoolean() ? x.values.length : (int) x.dims[x.dims.length - 1];
    double[] flags = random.doubles(period).map(draw -> draw < 0.3 ? 0 : 1).toArray();
    flags[0] = 1;
    x.values[0] = 51;
    Tensor mask =
        Tensor.of(
            IntStream.range(0, x.values.length).mapToDouble(i -> flags[i % period]).toArray(),
            x.dims);
    Fitter fitter = CoreShape.on(Layouts.any(random, x)).mask(mask).missing(Missing.KEEP);
    fitter = random.nextBoolean() ? fitter : fitter.scale(0);
    Arrays.setAll(x.values, i -> flags[i % period] == 0 ? Double.NaN : x.values[i]);
    double maxRre = Math.pow(10, -1 - 5 * random.nextDouble());
    boolean ofBytes = random.nextBoolean();
    Fit fit = ofBytes ? fitter.fit(ByteBudget.of(500)) : fitter.fitCompact(maxRre);
    assertEquals(observedRre(x, fit), fit.rreOriginal(), 1e-13);
    assertTrue(ofBytes ? fit.bytes().orElseThrow() <= 500 : fit.rre() <= maxRre, fit.toString());
  }

  @ParameterizedTest
  @CsvSource({"0, 0.05", "0, 1e-4", "280, 1e-7"})
  void theFileIsSmallerThanWithZerosAtEqualObservedError(double offset, double maxRre) {
    Plain x = ocean(offset, 12, 24, 30);
    Fit zero = CoreShape.on(x.tensor()).missing(Missing.ZERO).fitCompact(maxRre);
    assertTrue(zero.verdict().contains("on the zero-filled tensor"), zero.verdict());
    double[] rebuilt = zero.reconstruct().toArray();
    double error =
        IntStream.range(0, rebuilt.length)
            .mapToDouble(i -> Math.pow(x.values[i] - rebuilt[i], 2))
            .filter(Double::isFinite)
            .sum();
    double ofZero = error / Arrays.stream(x.values).map(v -> v * v).filter(Double::isFinite).sum();
    Fit kept = CoreShape.on(x.tensor()).missing(Missing.KEEP).fitCompact(ofZero);
    assertTrue(observedRre(x, kept) <= ofZero);
    assertTrue(kept.bytes().orElseThrow() < zero.bytes().orElseThrow(), kept + " against " + zero);
  }

  @Test
  void aStreamedTensorKeepsItsGapsInLessMemoryThanItTakes() {
    Plain x = ocean(3, 130, 120, 140);
    Tensor onDisk = Layouts.onDisk(x, ElementType.FLOAT64, true, ByteOrder.LITTLE_ENDIAN);
    Memory.setLimit(Ledger.used() + (16 << 20));
    Fit fit;
    try {
      fit = CoreShape.on(onDisk).missing(Missing.KEEP).fitCompact(0.02);
    } finally {
      Memory.setLimit(0);
    }
    assertEquals(1, observedRre(x, fit) / fit.rre(), 1e-9);
  }

  @Test
  void theShellRestoresGapsFromEitherKindOfFile() {
    Shell shell = new Shell(folder);
    Plain x = ocean(20, 6, 12, 10);
    TensorFiles.write(x.tensor(), folder.resolve("x.npy"));
    JsonNode answer =
        shell
            .run("fit @x.npy --missing keep --center 0 --max-bytes 400 --out @x.csz --json")
            .json();
    assertEquals(0, shell.run("restore @x.csz --out @x.npz").exit());
    for (String name : List.of("x.csz", "x.npz")) {
      Fit fit = FitFiles.read(folder.resolve(name));
      assertEquals(1, observedRre(x, fit) / answer.get("rre_original").doubleValue(), 1e-9);
      assertTrue(fit.verdict().contains("observed entries"), fit.verdict());
      assertTrue(Double.isNaN(FitPart.of(fit).at(1, 4).range(2, 5, 7).reconstruct().get(3, 0)));
    }
    assertTrue(
        shell.run("restore @x.csz --dtype uint8 --out @y.npy").err().contains("cannot hold NaN"));
    assertEquals(
        0, shell.run("restore @x.csz --dtype uint8 --missing-value 20 --out @y.npy").exit());
    double[] marked = TensorFiles.read(folder.resolve("y.npy")).toArray();
    for (int i = 0; i < marked.length; i++) {
      assertEquals(Double.isNaN(x.values[i]), marked[i] == 20);
    }
  }

  @Test
  void whatCannotBeKeptIsRefusedByCause() {
    Fitter fitter = CoreShape.on(ocean(0, 3, 8, 8).tensor()).missing(Missing.KEEP);
    assertRefused(() -> fitter.missing(Missing.REFUSE).fitCompact(0.1), "--missing keep");
    assertRefused(() -> fitter.fit(Budget.of(50)), "Only a compact fit");
    assertRefused(() -> fitter.fit(ByteBudget.of(30)), "for the gaps");
    assertRefused(
        () -> fitter.mask(Tensor.of(new double[192], 3, 8, 8)).fitCompact(0.1), "nothing to fit");
    Tensor infinite = Tensor.of(new double[] {1, Double.NaN, Double.POSITIVE_INFINITY}, 3);
    assertRefused(() -> CoreShape.on(infinite).missing(Missing.KEEP).fitCompact(0.1), "infinit");
  }
}
