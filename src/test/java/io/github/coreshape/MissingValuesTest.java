package io.github.coreshape;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Fit;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MissingValuesTest {
  private static final long[] DIMS = {20, 16, 12};

  private final Random random = new Random(1);
  private final Plain truth = Plain.ofRank(random, DIMS, 4, 3, 2);
  private final Plain mask = Plain.of(DIMS, index -> random.nextDouble() < 0.2 ? 0 : 1);

  private Plain hidden(Plain x, double filler) {
    return Plain.of(DIMS, index -> mask.get(index) == 0 ? filler : x.get(index));
  }

  private Fitter imputing(Plain x) {
    return CoreShape.on(hidden(x, Double.NaN).tensor()).missing(Missing.IMPUTE);
  }

  @Property(seed = "1", tries = 4)
  void aFifthOfALowRankTensorIsRecovered(@ForAll long seed) {
    Plain x = Plain.ofRank(new Random(seed), DIMS, 4, 3, 2);
    for (Fit fit :
        List.of(
            imputing(x).fit(Budget.of(176)),
            imputing(x).fit(Budget.of(1000)),
            imputing(x).fit(Shape.of(4, 3, 2)),
            imputing(x).fitMaxRre(1e-9))) {
      assertTrue(x.rre(Plain.of(fit.reconstruct())) < 1e-7, fit.toString());
      assertTrue(fit.rreLowerBound().isEmpty() && fit.verdict().contains("no lower bound"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"tucker", "tt", "best"})
  void theErrorIsThatOfTheObservedEntries(String format) {
    Plain noisy = Plain.of(DIMS, index -> truth.get(index) + random.nextGaussian());
    Fitter fitter = imputing(noisy).format(format);
    Fit fit = fitter.fit(Budget.of(260));
    assertEquals(hidden(noisy, 0).rre(hidden(Plain.of(fit.reconstruct()), 0)), fit.rre(), 1e-12);
    assertTrue(fit.parameters() <= 260);
    assertTrue(truth.rre(Plain.of(fit.reconstruct())) < truth.rre(noisy) / 3, "it removes noise");
    assertTrue(fitter.fitMaxRre(0.1).rre() <= 0.1);
  }

  @Test
  void aMaskHidesWhateverLiesUnderIt() {
    Tensor wrong = hidden(truth, Double.POSITIVE_INFINITY).tensor();
    Fit fit = CoreShape.on(wrong).mask(mask.tensor()).missing(Missing.IMPUTE).fit(Budget.of(176));
    assertTrue(truth.rre(Plain.of(fit.reconstruct())) < 1e-7);
  }

  @Test
  void zeroFitsTheTensorWithZeros() {
    Fit zero = imputing(truth).missing(Missing.ZERO).fit(Budget.of(300));
    assertEquals(CoreShape.fit(hidden(truth, 0).tensor(), Budget.of(300)).rre(), zero.rre(), 1e-12);
    assertTrue(zero.notes().get(0).contains("count as 0"));
  }

  @Test
  void byDefaultTheyAreRefusedWithTheirCount() {
    long count = Arrays.stream(mask.values).filter(flag -> flag == 0).count();
    for (Fitter fitter :
        List.of(
            CoreShape.on(hidden(truth, Double.NaN).tensor()),
            CoreShape.on(truth.tensor()).mask(mask.tensor()))) {
      String message =
          assertThrows(BadInputException.class, () -> fitter.fit(Budget.of(200))).getMessage();
      assertTrue(message.contains(count + " entries") && message.contains("--missing"), message);
    }
  }
}
