package io.github.coreshape.result;

import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.packing.Shape;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NoiseVerdictTest {
  @ParameterizedTest
  @CsvSource({
    "SIGNAL, 3, the rank 3 stands above",
    "SIGNAL, 3x2, the ranks 3x2 stand above",
    "DEPENDENT_NOISE, 3, the rank 3 is likely",
    "DEPENDENT_NOISE, 3x2, the ranks 3x2 are likely",
    "ONLY_NOISE, 1, at the rank 1 is likely"
  })
  void oneRankIsSingular(Noise.Finding finding, String ranks, String words) {
    String verdict = Noise.of(finding, 0.5, 0.1, List.of()).verdict(Shape.parse(ranks));
    assertTrue(verdict.contains(words), verdict);
  }
}
