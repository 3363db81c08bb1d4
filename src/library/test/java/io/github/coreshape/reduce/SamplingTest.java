package io.github.coreshape.reduce;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.Layouts;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class SamplingTest {
  @Property(seed = "2", tries = 40)
  void theSquaresOfColumnsAreThoseOfPlainSums(@ForAll long seed) {
    Random random = new Random(seed);
    Plain plain = Layouts.wholeNumbers(random, random.nextInt(1, 280), random.nextInt(1, 700));
    try (Tensor x = plain.tensor()) {
      for (Matrix a : List.of(Tensors.matrix(x), Tensors.matrix(x).transposed())) {
        double[] squares = new double[a.columns()];
        Sampling.addColumnSquares(a, squares);
        double[][] columns = a.transposed().toArray();
        for (int j = 0; j < squares.length; j++) {
          assertEquals(Arrays.stream(columns[j]).map(v -> v * v).sum(), squares[j]);
        }
      }
    }
  }
}
