package io.github.coreshape;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.cli.Shell;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Synthetic;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A verdict names each condition without which another fit of the same size could beat its bound.
 */
class VerdictTest {
  private final Tensor x = Synthetic.of(1, 0.75, 0.01, 40, 30, 20);

  @TempDir Path folder;

  @Test
  void rankLimitsAreNamedAlsoInTheShellAndInASavedFit() {
    TensorFiles.write(x, folder.resolve("x.npy"));
    String out =
        new Shell(folder).run("fit @x.npy --budget 900 --max-rank 0=1 --out @fit.npz").out();
    Fit limited = FitFiles.read(folder.resolve("fit.npz"));
    assertTrue(CoreShape.fit(x, Budget.of(900)).rre() < limited.rreLowerBound().orElseThrow());
    assertTrue(
        limited.verdict().contains("of this size within these rank limits"), limited.verdict());
    assertTrue(out.contains(limited.verdict()), out);
  }

  @Property(seed = "1", tries = 120)
  void aBoundWithNoConditionHoldsForWholeModesToo(@ForAll long seed) {
    Random random = new Random(seed);
    Tensor small = Synthetic.of(seed, 1, 0.01, random.longs(random.nextInt(2, 4), 2, 14).toArray());
    long budget = 45L + random.nextInt(120);
    Fit fit = CoreShape.fit(small, Budget.of(budget));
    int mode = random.nextInt(small.order());
    Fit whole = CoreShape.on(small).limits(RankLimits.none().whole(mode)).fit(Budget.of(budget));
    assertTrue(
        whole.rre() >= fit.rreLowerBound().orElseThrow()
            || fit.verdict().contains("with a factor for each mode"),
        fit + " against " + whole);
    assertTrue(
        whole.verdict().matches(".*(mode " + mode + " kept whole.*|rounding)"), whole.verdict());
  }

  @Property(seed = "2", tries = 120)
  void soDoesTheBoundOnTheSize(@ForAll long seed) {
    Random random = new Random(seed);
    Tensor small = Synthetic.of(seed, 1, 0.01, random.longs(random.nextInt(2, 4), 2, 14).toArray());
    double maxRre = Math.pow(10, -1 - 2 * random.nextDouble());
    Fit fit = CoreShape.fitMaxRre(small, maxRre);
    long fewest = fit.parametersLowerBound().orElseThrow();
    RankLimits oneWhole = RankLimits.none().whole(random.nextInt(small.order()));
    Fit whole = CoreShape.on(small).limits(oneWhole).fitMaxRre(maxRre);
    assertTrue(
        whole.parameters() >= fewest || fit.verdict().matches(".*(for each mode.*|rounding)"),
        fit + " against " + whole);
  }

  @Test
  void theGapIsRoundedUp() {
    Fit fit = CoreShape.fit(x, Budget.of(900));
    String verdict = withBound(fit, 0.8849 * fit.rre()).verdict();
    assertTrue(verdict.endsWith("choice of ranks lowers the error by more than 12%"), verdict);
    assertTrue(withBound(fit, fit.rre()).verdict().endsWith("more than 1%"));
    assertTrue(withBound(fit, 0).verdict().endsWith("can be below 0"));
  }

  @Test
  void zerosForGapsAndTheOrderOfATrainAreNamed() {
    double[] values = x.toArray();
    values[3] = Double.NaN;
    String zero =
        CoreShape.on(Tensor.of(values, x.dims()))
            .missing(Missing.ZERO)
            .fit(Budget.of(900))
            .verdict();
    assertTrue(zero.contains("on the zero-filled tensor; on that tensor, no Tucker"), zero);
    for (String format : List.of("tt", "ht")) {
      assertTrue(
          CoreShape.on(x)
              .format(format)
              .fit(Budget.of(900))
              .verdict()
              .contains("in this order of the modes"));
    }
  }

  @Test
  void idleRanksAreKeptAndNoted() {
    Tensor tall = Synthetic.of(2, 1, 0.01, 300, 6);
    Fit fit = CoreShape.fit(tall, Shape.of(150, 3));
    assertEquals(Shape.of(150, 3), fit.shape());
    assertEquals(Plain.of(tall).tail(1, 3), Plain.of(tall).rre(Plain.of(fit.reconstruct())), 1e-12);
    Tensor factor = fit.tucker().factor(0);
    Tensor gram = ModeProducts.project(factor, Map.of(0, factor));
    assertEquals(150, IntStream.range(0, 150).mapToDouble(i -> gram.get(i, i)).sum(), 1e-10);
    assertEquals(Math.sqrt(150), gram.norm(), 1e-10);
    TensorFiles.write(tall, folder.resolve("tall.npy"));
    List<String> notes =
        new Shell(folder).run("fit @tall.npy --shape 150x3").err().lines().toList();
    assertTrue(
        notes.get(0).contains("3x3 has the same error") && notes.size() == 2, notes.toString());
  }

  private static Fit withBound(Fit fit, double bound) {
    return new Fit(fit.result().with(fit.result().bound().withRre(bound)));
  }

  @Test
  void aBoundAboveTheErrorIsAFailureAndNoProof() {
    Fit fit = CoreShape.fit(Synthetic.of(1, 1, 0.1, 6, 5, 4), Shape.of(2, 2, 2));
    assertThrows(IllegalStateException.class, () -> withBound(fit, 1.001 * fit.rre()));
  }
}
